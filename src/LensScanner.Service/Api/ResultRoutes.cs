using System.ComponentModel;
using LensScanner.Acquisition.Certifying;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Documents.Scans;
using LensScanner.Metrology;
using LensScanner.Service.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;

namespace LensScanner.Service.Api;

/// <summary>Scans by the many: finding them, their record, and trays.</summary>
internal sealed class ResultRoutes(RigEngine engine, StoreReader reader, CertificateSettings settings)
{
    /// <summary>Room for a full tray as a workbook.</summary>
    private const int MaxTableBytes = 1 << 20;

    private const int MostBatches = 200;

    private static readonly (string Path, NoteKind Kind, string Summary)[] Notes =
    [
        ("note", NoteKind.Note, "Add a note to a scan."),
        ("void", NoteKind.Void, "Strike a scan out, with a reason. It is kept, but gets no verdict and no certificate."),
        ("accept", NoteKind.Accept, "Let a scan pass or fail although its warnings put it in doubt, with a reason."),
    ];

    public void Map(RouteGroupBuilder routes)
    {
        routes.MapGet("/scans", ListAsync).Describe("listScans", "A page of the scans that match, newest first, with those made from the terminal.").TakesSelection();
        routes.MapGet("/scans/export", Export).Describe("exportResults", "A row for each scan that matches, oldest first.").ProducesCsv().TakesSelection();
        routes.MapGet("/scans/report", ReportAsync).Describe("reportResults", "The same, as one printable page.").ProducesPage().TakesSelection();
        foreach (var (path, kind, summary) in Notes)
        {
            routes.MapPost($"/scans/{{id}}/{path}", (string id, RequestBody<NoteRequest> note) => AnnotateAsync(id, kind, note.Value)).Describe($"{path}Scan", summary);
        }

        routes.MapPost("/batches", SubmitBatchAsync).Accepts<Stream>("text/csv", "*/*").WithMetadata(new RequestSizeLimitAttribute(MaxTableBytes))
            .Describe("queueBatch", "Queue a tray. The body is its table, as `scan --batch` reads it. Every row is queued, or none.");
        routes.MapGet("/batches", ListBatchesAsync).Describe("listBatches", "The names of the newest batches.");
    }

    private async Task<Ok<ScanList>> ListAsync(ScanSelection selection, int? limit, int? offset)
    {
        var query = selection.Query;
        var most = RequestLimits.Limit(limit);
        var skipped = offset < 0 ? throw new BadInputException("\"offset\" cannot be negative.") : offset ?? 0;
        return TypedResults.Ok(await reader.ReadAsync(store => new RunCatalogue(store, engine.Status).Search(query, skipped, most)));
    }

    private CsvDownload Export(ScanSelection selection)
    {
        var query = selection.Query;
        return CsvDownload.FromStore("results.csv", engine.Store.Folder, (store, output) => ResultsTable.WriteCsv(new RunCatalogue(store, engine.Status).InOrder(query), output));
    }

    private async Task<HtmlPage> ReportAsync(ScanSelection selection)
    {
        var query = selection.Query;
        var scans = await reader.ReadAtLengthAsync(store => new RunCatalogue(store, engine.Status).ForPage(query, offset: 0, limit: null, ResultsTable.MostOnPage));
        return new(ResultsTable.ToHtml(scans, query.Batch ?? "Results", engine.Clock.GetUtcNow()));
    }

    private async Task<Ok<ScanSummary>> AnnotateAsync(string id, NoteKind kind, NoteRequest note) =>
        TypedResults.Ok(await reader.ReadAsync(store => new RunCatalogue(store, engine.Status).Annotate(id, kind, note, engine.Clock.GetUtcNow())));

    private async Task<Created<BatchAnswer>> SubmitBatchAsync(
        HttpContext context,
        [Description("The batch's name. Default: the file's.")] string? name,
        [Description("The name of the file that the body holds.")] string? file,
        [FromQuery(Name = "operator")] string? operatorName)
    {
        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body, context.RequestAborted);
        body.Position = 0;
        var table = BatchReader.Read(body, string.IsNullOrWhiteSpace(file) ? "tray" : file, new() { Operator = operatorName });
        var batch = await engine.SubmitBatchAsync(table, name is "" ? null : name, settings.Tolerances.Rule.GuardBand);
        var scans = await reader.ReadAsync(store => new RunCatalogue(store, engine.Status).InOrder(new() { Batch = batch }).ToList());
        return TypedResults.Created($"/api/scans?batch={Uri.EscapeDataString(batch)}", new BatchAnswer(batch, scans) { Columns = table.Columns, Warnings = table.Warnings });
    }

    private async Task<Ok<BatchList>> ListBatchesAsync() => TypedResults.Ok(new BatchList(await reader.ReadAsync(store => store.Runs.Index.Batches(MostBatches))));
}
