using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Storage;
using LensScanner.Documents.Recordings;
using LensScanner.Service.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace LensScanner.Service.Api;

internal sealed class MonitorRoutes(RigEngine engine, StoreReader reader, EventStreams streams, [FromKeyedServices(JobKind.Monitor)] ResultCache summaries)
{
    /// <summary>About as many samples as a screen has pixels across.</summary>
    private const int MostShown = 1500;

    public void Map(RouteGroupBuilder routes)
    {
        routes.MapPost("", SubmitAsync).Describe("queueRecording", "Queue a recording of R(t).");
        routes.MapGet("", ListAsync).Describe("listRecordings", "The recordings, newest first, with those made from the terminal.");
        routes.MapGet("/{id}", GetAsync).Produces<RecordingAnswer>()
            .Describe("getRecording", "A recording as `monitor --json` gives it, with enough samples to draw it, and its job.");
        routes.MapGet("/{id}/state", StatusAsync).Describe("getRecordingState", "A recording and its job, with no samples.");
        routes.MapGet("/{id}/samples", SamplesAsync).Describe("listSamples", "A list of the samples, in order.").Produces<SampleAnswer[]>();
        routes.MapGet("/{id}/events", EventsAsync).Describe("watchRecording", "Events 'sample' and 'state', from Last-Event-ID on.").ProducesEvents();
        routes.MapGet("/{id}/report", ReportAsync).Describe("reportRecording", "The recording's report.").ProducesPage();
        routes.MapGet("/{id}/export", ExportAsync).Describe("exportRecording", "A row for each sample.").ProducesCsv();
        routes.MapPost("/{id}/prune", PruneAsync).Describe("pruneRecording", "Permanently delete a recording's samples. Its entry is kept.");
        routes.MapCommands(engine, "Recording", StatusAsync);
    }

    private async Task<Created<RecordingStatus>> SubmitAsync(RequestBody<MonitorRequest> request)
    {
        var job = await engine.SubmitAsync(request.Value.ToOrder());
        return TypedResults.Created($"/api/monitors/{job.Id}", await StatusAsync(job.Id));
    }

    private async Task<Ok<MonitorList>> ListAsync(string? lens, int? limit)
    {
        var most = RequestLimits.Limit(limit);
        return TypedResults.Ok(new MonitorList(await reader.ReadAsync(store => RecordingJob.List(store, most, lens, engine.Status))));
    }

    private async Task<JsonHttpResult<RecordingAnswer>> GetAsync(string id)
    {
        var found = await FindAsync(id);
        var recording = found.Recording;

        // Pruning adds a remark.
        var key = Invariant($"{recording.Id} {recording.Remarks.Count} {recording.SampleCount == 0}");
        var summary = await summaries.GetAsync<RecordingSummary>(key, recording.State, recording.SampleCount, (store, _) => new(store.Recordings, recording, MostShown));
        return TypedResults.Json(found.ToAnswer(summary, engine.Status), AnswerJson.Compact);
    }

    private Task<JsonHttpResult<IAsyncEnumerable<SampleAnswer>>> SamplesAsync(string id, long? after, int? limit) =>
        EventStreams.ListAsync(after, RequestLimits.Limit(limit, int.MaxValue, int.MaxValue), last => PageAsync(id, last));

    private Task<ServerSentEventsResult<string>> EventsAsync(HttpContext context, string id, long? after) =>
        streams.StreamAsync(context, "sample", after, last => PageAsync(id, last));

    private async Task<HtmlPage> ReportAsync(string id)
    {
        var found = await FindAsync(id);
        return new(await summaries.OnceAsync(store =>
            found.ToAnswer(new(store.Recordings, found.Recording, RecordingReport.MostPoints), engine.Status).ToHtml(found.Recording.RigJson)));
    }

    private async Task<CsvDownload> ExportAsync(string id)
    {
        var recording = await StatusAsync(id);
        return CsvDownload.FromStore($"{recording.Id}.csv", engine.Store.Folder, (store, output) => RecordingCsv.Write(recording, store.Recordings.AllSamples(recording.Id), output));
    }

    private async Task<Ok<PruneAnswer>> PruneAsync(string id) =>
        TypedResults.Ok(await summaries.OnceAsync(store => store.Recordings.Prune([Find(store, id).Recording], engine.Clock.GetUtcNow())));

    private Task<JobPage<SampleAnswer>> PageAsync(string id, long after) => reader.ReadAsync(store =>
    {
        var state = Find(store, id).ToStatus(engine.Status);
        var samples = store.Recordings.Samples(state.Id, after, EventStreams.PageSize).ConvertAll(sample => (sample.Index, new SampleAnswer(sample)));
        return new JobPage<SampleAnswer>(samples, AnswerJson.WriteCompact(state), state.State.HasEnded());
    });

    private async Task<RecordingStatus> StatusAsync(string id) => (await FindAsync(id)).ToStatus(engine.Status);

    private Task<RecordingJob> FindAsync(string id) => reader.ReadAsync(store => Find(store, id));

    private RecordingJob Find(JobStore store, string id) =>
        RecordingJob.Find(store, JobStore.HasRecordings(store.Folder) ? store.Recordings.Resolve(id) : id, engine.Status) ?? throw new NotFoundException($"There is no recording '{id}'.");
}
