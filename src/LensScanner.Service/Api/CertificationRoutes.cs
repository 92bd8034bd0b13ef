using System.Text;
using System.Text.Json.Nodes;
using LensScanner.Acquisition.Certifying;
using LensScanner.Acquisition.Jobs;
using LensScanner.Acquisition.Storage;
using LensScanner.Documents.Certificates;
using LensScanner.Documents.Json;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;
using LensScanner.Service.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace LensScanner.Service.Api;

/// <summary>The guided job, step by step, and the certificates that have been issued.</summary>
internal sealed class CertificationRoutes(Station station)
{
    private readonly CertificateDesk _desk = new(station.Parts.DataFolder, station.Clock, CertificateDocuments.Render);
    private readonly Certifications _jobs = station.Certifications;

    public void Map(RouteGroupBuilder routes)
    {
        var guided = routes.MapGroup("/certifications");
        guided.MapGet("", Overview).Describe("The latest guided certification, and the glasses that are known by name.");
        guided.MapPost("", BeginAsync).Describe<CertificationRequest>("Begin: scan the front of the lens that is on the rig.", StatusCodes.Status201Created);
        guided.MapGet("/{id}", (string id) => Answer.Json(ToJson(_jobs.Get(id)))).Describe("A guided certification, and the step that it is at.");
        guided.MapPost("/{id}/back", ScanBack).Describe("The lens has been turned: scan its back.");
        guided.MapPost("/{id}/assess", AssessAsync).Describe<LensDetails>("The power and verdict, as `power --json` gives them. Nothing is stored.");
        guided.MapPost("/{id}/issue", IssueAsync).Describe<LensDetails>("Issue the certificate.");
        guided.MapPost("/{id}/cancel", AbandonAsync).Describe("Give up, and free the rig. The scans are kept.");

        routes.MapGet("/certificates", () => Answer.Json(_desk.List().ToNode())).Describe("The issued certificates.");
        routes.MapGet("/certificates/{number}", (string number) => Answer.Json(Read(number).Record.ToNode())).Describe("A certificate's results.");
        routes.MapGet("/certificates/{number}/page", (HttpResponse response, string number) => Answer.Page(response, Read(number).Files.Html))
            .Describe("A certificate, to print.", type: "text/html");
        routes.MapGet("/certificates/{number}/xml", Xml).Describe("A certificate as a PTB Digital Calibration Certificate.", type: "application/xml");
    }

    private IResult Overview() => Answer.Json(new JsonObject
    {
        ["latest"] = _jobs.Latest is { } latest ? ToJson(latest) : null,
        ["glasses"] = Glass.Names.Select(name => (JsonNode)name).ToJsonArray(),
        ["simulatedLens"] = station.Parts.SimulatedLens,
    });

    private async Task<IResult> BeginAsync(HttpRequest request)
    {
        var asked = await request.ReadAsync<CertificationRequest>();
        var (front, back) = asked.ToPlans(station.Rig.Settings);
        return Answer.Created(request, "/api/certifications", ToJson(_jobs.Begin(asked.Lens ?? "", front, back)));
    }

    private IResult ScanBack(string id) => Answer.Json(ToJson(_jobs.ScanBack(id)));

    private async Task<IResult> AssessAsync(HttpRequest request, string id)
    {
        var (certification, details) = (_jobs.Get(id), await request.ReadAsync<LensDetails>());
        certification.Require(CertificationStep.Details, "and is not waiting for the thickness and the glass");
        return Answer.Json(PowerAnswer.Of([Assess(certification, details)], station.Parts.Tolerances).ToNode());
    }

    private async Task<IResult> IssueAsync(HttpRequest request, string id)
    {
        var details = await request.ReadAsync<LensDetails>();

        // The certificate's files and the record of its number are stored apart, so a crash or a full disk may have left only the first.
        string? earlier = null;
        var concluded = _jobs.Conclude(id, open => (earlier = _desk.IssuedFrom(open.Front.Id, open.Back!.Id)) ?? Issue(open, details));
        return earlier is null
            ? Answer.Json(ToJson(concluded))
            : throw new ConflictException($"Certificate {earlier} has already been issued from these two scans, and does not change.");
    }

    private string Issue(Certification certification, LensDetails details)
    {
        try
        {
            return _desk.Issue([Assess(certification, details)], station.Parts.Tolerances, station.Parts.Laboratory, details.ToOrder()).Number;
        }
        catch (Exception error) when (error is (IOException and not StorageException) or UnauthorizedAccessException)
        {
            throw new StorageException($"The certificate cannot be stored: {error.Message.TrimEnd('.')}.", error);
        }
    }

    private async Task<IResult> AbandonAsync(string id)
    {
        await _jobs.Abandon(id);
        return Answer.Json(ToJson(_jobs.Get(id)));
    }

    private IResult Xml(string number)
    {
        var certificate = Read(number);
        return Results.File(Encoding.UTF8.GetBytes(certificate.Files.Xml), "application/xml", $"{certificate.Number}.xml");
    }

    private Assessment Assess(Certification certification, LensDetails details) =>
        _desk.Assess(certification.Front.Id, certification.Back!.Id, details.Describe(certification.Name), station.Parts.Tolerances);

    private IssuedCertificate Read(string number)
    {
        try
        {
            return _desk.Read(number);
        }
        catch (BadInputException error)
        {
            var isThere = _desk.Has(number);
            throw isThere ? new ConflictException(error.Message) : new NotFoundException($"There is no certificate '{number}'.");
        }
    }

    private JsonObject ToJson(Certification certification)
    {
        return new JsonObject
        {
            ["id"] = certification.Id,
            ["lens"] = certification.Name,
            ["step"] = certification.Step.ToString().ToLowerInvariant(),
            ["front"] = Face(certification.Front),
            ["back"] = Face(certification.Back),
            ["backDistance"] = station.Rig.Settings.Screen.Distance + certification.BackPlan.VertexShift,
            ["certificate"] = certification.Certificate,
        };

        JsonObject? Face(Job? job) => job?.Summary(station).With(new() { ["radius"] = station.Store.Runs.Get(job.Id).Radius?.ToJson() });
    }
}
