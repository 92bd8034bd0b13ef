using LensScanner.Acquisition.Certifying;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Documents.Scans;
using LensScanner.Service.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace LensScanner.Service.Api;

internal sealed class ScanRoutes(
    RigEngine engine, StoreReader reader, EventStreams streams, CertificateSettings settings, [FromKeyedServices(JobKind.Scan)] ResultCache fits)
{
    public void Map(RouteGroupBuilder routes)
    {
        routes.MapPost("", SubmitAsync).Describe("queueScan", "Queue a scan.");
        routes.MapGet("/{id}", GetAsync).Describe("getScan", "A scan with its fit, its job and its verdict, as `scan --json` gives it.");
        routes.MapGet("/{id}/points", PointsAsync).Describe("listPoints", "A list of the points, in the order they were taken.").Produces<PointAnswer[]>();
        routes.MapGet("/{id}/events", EventsAsync).Describe("watchScan", "Events 'point' and 'state', from Last-Event-ID on.").ProducesEvents();
        routes.MapGet("/{id}/plot", PlotAsync).Produces<PlotAnswer>()
            .Describe("plotScan", "The scan, with a sample of its points, the fitted curve, residuals and R ± U on the way.");
        routes.MapGet("/{id}/report", ReportAsync).Describe("reportScan", "The scan's report.").ProducesPage();
        routes.MapGet("/{id}/export", ExportAsync).Describe("exportScan", "A row for each point, or with raw=true for each reading.").ProducesCsv();
        routes.MapCommands(engine, "Scan", SummaryAsync);
    }

    /// <summary>A note may change the warnings and the verdict.</summary>
    private static string KeyOf(ScanJob scan) => Invariant($"{scan.Run.Id} {scan.Run.Notes.Count}");

    private async Task<Created<ScanSummary>> SubmitAsync(RequestBody<ScanRequest> request)
    {
        var job = await engine.SubmitAsync(request.Value.ToOrder(engine.Rig.Settings, settings.Tolerances.Rule.GuardBand));
        return TypedResults.Created($"/api/scans/{job.Id}", await SummaryAsync(job.Id));
    }

    private async Task<Ok<ScanAnswer>> GetAsync(string id)
    {
        var scan = await FindAsync(id);
        var answer = await fits.GetAsync<ScanAnswer>(
            KeyOf(scan), scan.Run.State, scan.Run.PointCount, (store, _) => FittedRun.ForDisplay(store.Runs, scan.Run).ToAnswer(scan.Job, engine.Status));
        return TypedResults.Ok(UpToDate(answer, scan));
    }

    private async Task<JsonHttpResult<PlotAnswer>> PlotAsync(string id)
    {
        var scan = await FindAsync(id);
        var plot = await fits.GetAsync<ScanPlot>($"plot {KeyOf(scan)}", scan.Run.State, scan.Run.PointCount, (store, earlier) =>
        {
            var fitted = FittedRun.ForDisplay(store.Runs, scan.Run);
            return new ScanPlot(fitted, fitted.ToAnswer(scan.Job, engine.Status), earlier);
        });
        return TypedResults.Json(plot.Answer with { Scan = UpToDate(plot.Answer.Scan, scan) }, AnswerJson.Compact);
    }

    private Task<JsonHttpResult<IAsyncEnumerable<PointAnswer>>> PointsAsync(string id, long? after, int? limit) =>
        EventStreams.ListAsync(after, RequestLimits.Limit(limit, int.MaxValue, int.MaxValue), last => PageAsync(id, last));

    private Task<ServerSentEventsResult<string>> EventsAsync(HttpContext context, string id, long? after) =>
        streams.StreamAsync(context, "point", after, last => PageAsync(id, last));

    private async Task<HtmlPage> ReportAsync(string id)
    {
        var scan = await FindAsync(id);
        return new(await fits.OnceAsync(store =>
        {
            var fitted = FittedRun.Of(store.Runs, scan.Run);
            return fitted.ToDetails(fitted.ToAnswer(scan.Job, engine.Status), store.Runs).ToHtml();
        }));
    }

    private async Task<CsvDownload> ExportAsync(string id, bool? raw)
    {
        var run = (await FindAsync(id)).Run;
        var name = raw == true ? $"{run.Id}-raw.csv" : $"{run.Id}.csv";
        return CsvDownload.FromStore(name, engine.Store.Folder, (store, output) => RunCsv.Write(store.Runs.PointTable(run), raw == true, output));
    }

    private Task<JobPage<PointAnswer>> PageAsync(string id, long after) => reader.ReadAsync(store =>
    {
        var scan = Find(store, id);
        var status = engine.Status;
        id = scan.Run.Id;
        var state = scan.ToSummary(status) with { Radius = status.RunOf(id)?.LastPoint?.Radius ?? scan.Run.Radius };
        var points = store.Runs.Points(id, (int)Math.Clamp(after, -1, int.MaxValue), EventStreams.PageSize);
        return new JobPage<PointAnswer>(points.ConvertAll(point => ((long)point.Index, point.ToAnswer())), AnswerJson.WriteCompact(state), state.State.HasEnded());
    });

    /// <summary>The fit of a long scan may have only some of its points, as <c>fittedPoints</c> says. The rest is never behind.</summary>
    private ScanAnswer UpToDate(ScanAnswer fit, ScanJob scan) => fit with { Summary = scan.ToSummary(engine.Status) };

    private Task<ScanSummary> SummaryAsync(string id) => reader.ReadAsync(store => new RunCatalogue(store, engine.Status).Summary(id));

    private Task<ScanJob> FindAsync(string id) => reader.ReadAsync(store => Find(store, id));

    private ScanJob Find(JobStore store, string id) => ScanJob.Find(store, id, engine.Status) ?? throw new NotFoundException($"There is no scan '{id}'.");
}
