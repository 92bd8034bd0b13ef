using System.Text.Json;
using System.Text.Json.Nodes;
using LensScanner.Acquisition.Jobs;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Documents.Json;
using LensScanner.Service.Hosting;
using LensScanner.Service.Runs;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace LensScanner.Service.Api;

internal sealed class ScanRoutes(Station station, Traffic traffic)
{
    public void Map(RouteGroupBuilder routes)
    {
        routes.MapPost("", SubmitAsync).Describe<ScanRequest>("Queue a scan.", StatusCodes.Status201Created).Answers(ResultSchemas.ScanSummary);
        routes.MapGet("", ListAsync).Describe("The scans, newest first, with those made from the terminal.").Answers(ResultSchemas.Scans);
        routes.MapGet("/{id}", GetAsync).Describe("A scan with its fit, as `scan --json` gives it, and its job and verdict.")
            .Answers(ResultSchemas.Scan);
        routes.MapGet("/{id}/points", PointsAsync).Describe("A list of the points, in the order they were taken.").Answers(ResultSchemas.Points);
        routes.MapGet("/{id}/events", EventsAsync).Describe("Events 'point' and 'state', from Last-Event-ID on.", type: "text/event-stream");
        routes.MapGet("/{id}/plot", PlotAsync).Describe("The scan, with a sample of its points, the fitted curve, residuals and R ± U on the way.");
        routes.MapGet("/{id}/report", ReportAsync).Describe("The scan's report.", type: "text/html");
        routes.MapGet("/{id}/export", ExportAsync).Describe("A row for each point, or with raw=true for each reading.", type: "text/csv");
        routes.MapCommands(station, SummaryAsync);
    }

    private static string ToJson(ScanPoint point) => JsonSerializer.Serialize(
        new PointJson(point.Index, point.H, point.Near.B, point.Near.U, point.Far?.B, point.Far?.U, point.Time), JsonSerializerOptions.Web);

    private static JsonObject Fitted(FittedRun fitted, Job? job) =>
        fitted.ToJson().With((job?.Order.Judge(fitted)).ToJson()).With(new() { ["fittedPoints"] = fitted.Points.Count });

    private async Task<IResult> SubmitAsync(HttpRequest request)
    {
        var order = (await request.ReadAsync<ScanRequest>()).ToOrder(station.Rig.Settings, station.Parts.Tolerances.Rule.GuardBand);
        return Answer.Created(request, "/api/scans", await SummaryAsync(station.Queue.Submit(order).Id));
    }

    private async Task<IResult> ListAsync(string? lens, int? limit)
    {
        var most = RequestBody.Limit(limit, JobRoutes.UsualListed, JobRoutes.MostListed);
        var scans = await station.Reader.ReadAsync(store => store.Runs.List(most, lens).Select(run => Summary(Present(store, run))).ToJsonArray());
        return Answer.Json(new JsonObject { ["scans"] = scans });
    }

    private async Task<IResult> GetAsync(string id)
    {
        var (run, job) = await FindAsync(id);
        var fit = await station.Fits.GetAsync<string>(
            id, run.State, run.PointCount, (store, _) => Fitted(FittedRun.Glimpse(store.Runs, run), job).ToJsonString());
        return Answer.Json(UpToDate(JsonNode.Parse(fit)!.AsObject(), run, job));
    }

    private async Task<IResult> PlotAsync(string id)
    {
        var (run, job) = await FindAsync(id);
        var plot = await station.Fits.GetAsync<ScanPlot>($"plot {id}", run.State, run.PointCount, (store, earlier) =>
        {
            var fitted = FittedRun.Glimpse(store.Runs, run);
            return new ScanPlot(fitted, Fitted(fitted, job), earlier);
        });
        var json = JsonNode.Parse(plot.Json)!;
        UpToDate(json["scan"]!.AsObject(), run, job);
        return Answer.CompactJson(json);
    }

    private async Task PointsAsync(HttpContext context, string id, long? after, int? limit) =>
        await JobRoutes.WriteListAsync(context, after ?? -1, RequestBody.Limit(limit, int.MaxValue, int.MaxValue), last => LookAsync(id, last));

    private Task EventsAsync(HttpContext context, string id, long? after) => traffic.StreamAsync(context, "point", after, last => LookAsync(id, last));

    private async Task<IResult> ReportAsync(HttpResponse response, string id)
    {
        var (run, _) = await FindAsync(id);
        return Answer.Page(response, await station.Fits.OnceAsync(store => FittedRun.Of(store.Runs, run).ToHtml(store.Runs)));
    }

    private async Task ExportAsync(HttpContext context, string id, bool? raw)
    {
        var (run, _) = await FindAsync(id);
        Action<RunStore, Run, TextWriter> write = raw == true ? RunCsv.WriteReadings : RunCsv.WritePoints;
        await traffic.DownloadAsync(context, $"{run.Id}{(raw == true ? "-raw" : "")}.csv", (store, output) => write(store.Runs, run, output));
    }

    private Task<Glance> LookAsync(string id, long after) => station.Reader.ReadAsync(store =>
    {
        var (run, job) = Find(store, id);
        var use = station.Queue.Gate.Active is { } active && active.Job!.Id == id ? active : null;
        var state = Summary((run, job)).With(new() { ["radius"] = (use?.LastPoint?.Radius ?? run.Radius)?.ToJson() });
        var points = store.Runs.Points(id, (int)Math.Clamp(after, -1, int.MaxValue), Traffic.Page);
        return new Glance(points.ConvertAll(point => ((long)point.Index, ToJson(point))), state.ToJsonString(), run.State.HasEnded());
    });

    private async Task<JsonObject> SummaryAsync(string id) => Summary(await FindAsync(id));

    private JsonObject Summary((Run Run, Job? Job) scan) =>
        scan.Run.ToJson().With(scan.Job.ToJson(station)).With(new() { ["verdict"] = scan.Job?.Verdict?.Word() });

    /// <summary>The fit of a long scan may have only some of its points, as <c>fittedPoints</c> says. The rest is never behind.</summary>
    private JsonObject UpToDate(JsonObject fit, Run run, Job? job) => fit.With(job.ToJson(station))
        .With(new() { ["reason"] = run.Reason, ["points"] = Math.Max(run.PointCount, (int)fit["fittedPoints"]!) });

    private Task<(Run Run, Job? Job)> FindAsync(string id) => station.Reader.ReadAsync(store => Find(store, id));

    private (Run Run, Job? Job) Find(JobStore store, string id) =>
        Present(store, store.Runs.Find(id) ?? throw new NotFoundException($"There is no scan '{id}'."));

    /// <summary>The run is read again after its job, so that one which is said to have ended has all its points.</summary>
    private (Run Run, Job? Job) Present(JobStore store, Run run) => station.FindJob(store, run.Id) is not { } job ? (run, null)
        : ((job.State == run.State ? run : store.Runs.Get(run.Id)) with { State = job.State, Reason = job.Reason }, job);

    private sealed record PointJson(int Index, double H, double B, double? U, double? BFar, double? UFar, DateTimeOffset Time);
}
