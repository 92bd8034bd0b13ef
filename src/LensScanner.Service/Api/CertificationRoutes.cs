using LensScanner.Acquisition.Certifying;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Metrology.LensPower;
using LensScanner.Service.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace LensScanner.Service.Api;

/// <summary>The guided certification, step by step.</summary>
internal sealed class CertificationRoutes(RigEngine engine, CertificationWorkflow workflow, CertificateDesk desk, StoreReader reader, ServiceParts parts)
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
        guided.MapPost("/{id}/cancel", AbandonAsync).Describe("abandonCertification", "Abandon the certification, and free the rig. The scans are kept.");
        new CertificateRoutes(engine, reader, desk, parts.Certificates).Map(routes);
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

    private Certification Find(string id) => workflow.Store.Get(id);

    private Ok<CertificationAnswer> Answer(Certification certification) => TypedResults.Ok(certification.ToAnswer(engine));
}
