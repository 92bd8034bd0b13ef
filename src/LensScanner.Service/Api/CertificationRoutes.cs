using System.Text;
using LensScanner.Acquisition.Certifying;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;
using LensScanner.Service.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace LensScanner.Service.Api;

/// <summary>The guided certification, step by step, and the certificates that have been issued.</summary>
internal sealed class CertificationRoutes(RigEngine engine, CertificationWorkflow workflow, CertificateDesk desk, ServiceParts parts)
{
    public void Map(RouteGroupBuilder routes)
    {
        var guided = routes.MapGroup("/certifications");
        guided.MapGet("", Overview).Describe("getLatestCertification", "The latest guided certification, and the glasses that are known by name.");
        guided.MapPost("", BeginAsync).Describe("beginCertification", "Begin: scan the front of the lens that is on the rig.");
        guided.MapGet("/{id}", (string id) => Answer(Find(id))).Describe("getCertification", "A guided certification, and the step that it is at.");
        guided.MapPost("/{id}/back", ScanBackAsync).Describe("scanBack", "The lens has been turned: scan its back.");
        guided.MapPost("/{id}/assess", Assess).Describe("assessLens", "The power and verdict, as `power --json` gives them. Nothing is stored.");
        guided.MapPost("/{id}/issue", IssueAsync).Describe("issueCertificate", "Issue the certificate.");
        guided.MapPost("/{id}/cancel", AbandonAsync).Describe("abandonCertification", "Give up, and free the rig. The scans are kept.");

        var issued = routes.MapGroup("/certificates");
        issued.MapGet("", () => TypedResults.Ok(desk.List())).Describe("listCertificates", "The issued certificates.");
        issued.MapGet("/{number}", (string number) => TypedResults.Ok(Read(number).Record)).Describe("getCertificate", "A certificate's results.");
        issued.MapGet("/{number}/page", (string number) => new HtmlPage(Read(number).Files.Html)).Describe("printCertificate", "A certificate, to print.").ProducesPage();
        issued.MapGet("/{number}/xml", Xml).Describe("exportCertificate", "A certificate as a PTB Digital Calibration Certificate.").ProducesFile("application/xml");
    }

    private Ok<CertificationOverview> Overview() => TypedResults.Ok(
        new CertificationOverview(workflow.Store.Latest?.ToAnswer(engine), [.. Glass.Names], parts.SimulatedLens) { Seat = BenchOf.Seat(engine.Rig.Settings) });

    private async Task<Created<CertificationAnswer>> BeginAsync(RequestBody<CertificationRequest> request)
    {
        var certification = await workflow.BeginAsync(request.Value.ToPlan(engine.Rig.Settings));
        return TypedResults.Created($"/api/certifications/{certification.Id}", certification.ToAnswer(engine));
    }

    private async Task<Ok<CertificationAnswer>> ScanBackAsync(string id) => Answer(await workflow.ScanBackAsync(Find(id)));

    private Ok<PowerAnswer> Assess(string id, RequestBody<LensDetails> details)
    {
        var certification = Find(id);
        var lens = workflow.Assess(certification, details.Value.Describe(certification.Name));
        return TypedResults.Ok(PowerAnswer.Of([lens], parts.Certificates.Tolerances));
    }

    private async Task<Ok<CertificationAnswer>> IssueAsync(string id, RequestBody<LensDetails> details)
    {
        var certification = Find(id);
        return Answer(await workflow.IssueAsync(certification, details.Value.Describe(certification.Name), details.Value.ToOrder()));
    }

    private async Task<Ok<CertificationAnswer>> AbandonAsync(string id) => Answer(await workflow.AbandonAsync(Find(id)));

    private FileContentHttpResult Xml(string number)
    {
        var certificate = Read(number);
        return TypedResults.File(Encoding.UTF8.GetBytes(certificate.Files.Xml), "application/xml", $"{certificate.Number}.xml");
    }

    private Certification Find(string id) => workflow.Store.Get(id);

    private Ok<CertificationAnswer> Answer(Certification certification) => TypedResults.Ok(certification.ToAnswer(engine));

    private IssuedCertificate Read(string number)
    {
        if (!desk.Has(number.Trim()))
        {
            throw new NotFoundException($"There is no certificate '{number}'.");
        }

        try
        {
            return desk.Read(number);
        }
        catch (BadInputException damaged)
        {
            throw new ConflictException(damaged.Message);
        }
    }
}
