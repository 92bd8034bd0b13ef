using System.Text.Json.Nodes;
using LensScanner.Acquisition.Jobs;
using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Storage;
using LensScanner.Documents.Json;
using LensScanner.Service.Hosting;
using LensScanner.Service.Monitoring;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace LensScanner.Service.Api;

internal sealed class MonitorRoutes(Station station, Traffic traffic)
{
    private const int MostShown = 1500;

    public void Map(RouteGroupBuilder routes)
    {
        routes.MapPost("", SubmitAsync).Describe<MonitorRequest>("Queue a recording of R(t).", StatusCodes.Status201Created);
        routes.MapGet("", ListAsync).Describe("The recordings, newest first, with those made from the terminal.");
        routes.MapGet("/{id}", GetAsync).Describe("A recording as `monitor --json` gives it, with enough samples to draw it, and its job.");
        routes.MapGet("/{id}/state", async (string id) => Answer.Json(await SummaryAsync(id))).Describe("A recording and its job, with no samples.");
        routes.MapGet("/{id}/samples", SamplesAsync).Describe("A list of the samples, in order.");
        routes.MapGet("/{id}/events", EventsAsync).Describe("Events 'sample' and 'state', from Last-Event-ID on.", type: "text/event-stream");
        routes.MapGet("/{id}/report", ReportAsync).Describe("The recording's report.", type: "text/html");
        routes.MapGet("/{id}/export", ExportAsync).Describe("A row for each sample.", type: "text/csv");
        routes.MapCommands(station, SummaryAsync);
    }

    private async Task<IResult> SubmitAsync(HttpRequest request) =>
        Answer.Created(request, "/api/monitors", await SummaryAsync(station.Queue.Submit((await request.ReadAsync<MonitorRequest>()).ToOrder()).Id));

    private async Task<IResult> ListAsync(string? lens, int? limit)
    {
        var most = RequestBody.Limit(limit, JobRoutes.UsualListed, JobRoutes.MostListed);
        var all = await station.Reader.ReadAsync(store => store.Recordings.List(most, lens).Select(one => Summary(Find(store, one.Id))).ToJsonArray());
        return Answer.Json(new JsonObject { ["monitors"] = all });
    }

    private async Task<IResult> GetAsync(string id)
    {
        var (recording, job) = await FindAsync(id);
        var json = await station.Summaries.GetAsync<string>(
            id, recording.State, recording.SampleCount, (store, _) => new RecordingSummary(store.Recordings, recording, MostShown).ToJson().ToJsonString());
        return Answer.CompactJson(JsonNode.Parse(json)!.AsObject().With(Summary((recording, job))));
    }

    private async Task SamplesAsync(HttpContext context, string id, long? after, int? limit) =>
        await JobRoutes.WriteListAsync(context, after ?? -1, RequestBody.Limit(limit, int.MaxValue, int.MaxValue), last => LookAsync(id, last));

    private Task EventsAsync(HttpContext context, string id, long? after) => traffic.StreamAsync(context, "sample", after, last => LookAsync(id, last));

    private async Task<IResult> ReportAsync(HttpResponse response, string id)
    {
        var (recording, _) = await FindAsync(id);
        return Answer.Page(response, await station.Summaries.OnceAsync(store =>
            new RecordingSummary(store.Recordings, recording, RecordingReport.MostPoints).ToHtml()));
    }

    private async Task ExportAsync(HttpContext context, string id)
    {
        var (recording, _) = await FindAsync(id);

        // Read again, as a recording that begins meanwhile gets the time that its samples count from.
        await traffic.DownloadAsync(
            context, $"{recording.Id}.csv", (store, output) => RecordingCsv.Write(store.Recordings, store.Recordings.Get(id), output));
    }

    private Task<Glance> LookAsync(string id, long after) => station.Reader.ReadAsync(store =>
    {
        var found = Find(store, id);
        var samples = store.Recordings.Samples(id, after, Traffic.Page).ConvertAll(sample => (sample.Index, sample.ToJson().ToJsonString()));
        return new Glance(samples, Summary(found).ToJsonString(), found.Recording.State.HasEnded());
    });

    private async Task<JsonObject> SummaryAsync(string id) => Summary(await FindAsync(id));

    private JsonObject Summary((Recording Recording, Job? Job) found) => found.Recording.ToJson().With(found.Job.ToJson(station));

    private Task<(Recording Recording, Job? Job)> FindAsync(string id) => station.Reader.ReadAsync(store => Find(store, id));

    private (Recording Recording, Job? Job) Find(JobStore store, string id)
    {
        var job = station.FindJob(store, id);
        var recording = store.Recordings.Find(id) ?? throw new NotFoundException($"There is no recording '{id}'.");
        return (job is null ? recording : recording with { State = job.State, Reason = job.Reason }, job);
    }
}
