using System.Text;
using LensScanner.Acquisition.Certifying;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Documents.Certificates;
using LensScanner.Metrology;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace LensScanner.Service.Api;

/// <summary>The certificates that have been issued, their corrections, and the certificate of a stored scan.</summary>
internal sealed class CertificateRoutes(RigEngine engine, StoreReader reader, CertificateDesk desk, CertificateSettings settings)
{
    private readonly Lock _issuing = new();

    public void Map(RouteGroupBuilder routes)
    {
        routes.MapPost("/scans/{id}/certificate", CertifyAsync).Describe("certifyScan", "Issue the certificate of a completed scan.");

        var issued = routes.MapGroup("/certificates");
        issued.MapGet("", () => TypedResults.Ok(desk.List())).Describe("listCertificates", "The issued certificates.");
        issued.MapGet("/{number}", (string number) => TypedResults.Ok(Read(number).Record)).Describe("getCertificate", "A certificate's results.");
        issued.MapGet("/{number}/page", Page).Describe("printCertificate", "A certificate, to print. A replaced one says so on every sheet.").ProducesPage();
        issued.MapGet("/{number}/xml", Xml).Describe("exportCertificate", "A certificate as a PTB Digital Calibration Certificate.").ProducesFile("application/xml");
        issued.MapPost("/{number}/corrections", CorrectAsync).Describe("correctCertificate", "Replace a certificate with one that states what changed, and why.");
    }

    /// <summary>On a thread of its own, as it fits the scan and may wait for another process.</summary>
    private static async Task<Created<CertificateAnswer>> IssueAsync(Func<IssuedCertificate> issue)
    {
        try
        {
            var certificate = await Task.Factory.StartNew(issue, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            return TypedResults.Created($"/api/certificates/{certificate.Number}", certificate.Record);
        }
        catch (Exception error) when (error is (IOException and not StorageException) or UnauthorizedAccessException)
        {
            throw new StorageException($"The certificate cannot be stored: {error.Message.TrimEnd('.')}.", error);
        }
    }

    private async Task<Created<CertificateAnswer>> CertifyAsync(string id, RequestBody<ScanCertificateRequest> request)
    {
        var run = (await reader.ReadAsync(store => ScanJob.Find(store, id, engine.Status)))?.Run ?? throw new NotFoundException($"There is no scan '{id}'.");
        if (run.State != RunState.Completed)
        {
            throw new ConflictException($"Scan {run.Id} is {run.State.Word()}, and only a completed scan can be certified.");
        }

        return await IssueAsync(() =>
        {
            // A request that is sent twice must not leave two valid certificates.
            lock (_issuing)
            {
                return desk.IssuedFrom(run.Id) is { } earlier
                    ? throw new ConflictException($"Certificate {earlier} has already been issued from this scan; to change it, correct it.")
                    : desk.IssueForScan(run.Id, request.Value, request.Value.ToOrder(), settings).Issued;
            }
        });
    }

    private Task<Created<CertificateAnswer>> CorrectAsync(string number, RequestBody<CorrectionRequest> request)
    {
        var original = Read(number);
        return IssueAsync(() => desk.Correct(original.Number, request.Value, settings, AmendedCertificate.Render));
    }

    private HtmlPage Page(string number)
    {
        var certificate = Read(number);
        return new(certificate.ReplacedBy is { } successor ? CertificatePage.MarkedAsReplaced(certificate.Files.Html, successor) : certificate.Files.Html);
    }

    /// <summary>The XML must match its checksum, so that of a replaced certificate says so in its file's name and in a link (RFC 5829).</summary>
    private FileContentHttpResult Xml(string number, HttpResponse response)
    {
        var certificate = Read(number);
        var name = certificate.Number;
        if (certificate.ReplacedBy is { } successor)
        {
            name += $"-replaced-by-{successor}";
            response.Headers.Link = $"</api/certificates/{successor}/xml>; rel=\"successor-version\"";
        }

        return TypedResults.File(Encoding.UTF8.GetBytes(certificate.Files.Xml), "application/xml", $"{name}.xml");
    }

    private IssuedCertificate Read(string number)
    {
        var known = desk.Find(number) ?? throw new NotFoundException($"There is no certificate '{number}'.");
        try
        {
            return desk.Read(known);
        }
        catch (BadInputException damaged)
        {
            throw new ConflictException(damaged.Message);
        }
    }
}
