using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Flow;
using LensScanner.Documents.Flow;
using LensScanner.Service.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace LensScanner.Service.Api;

internal sealed class FlowRoutes(ServiceParts parts)
{
    private const int UsualSamples = 500;
    private const int MostSamples = 10_000;

    private bool _isCapturing;

    private FlowMeter Meter => MeterOf(parts);

    public static FlowMeter MeterOf(ServiceParts parts) =>
        parts.Meter ?? throw new NotFoundException("This rig has no sensors; a rig file names them under \"sensors\".");

    public void Map(RouteGroupBuilder routes)
    {
        routes.MapGet("/sensors", Present).Describe("getSensors", "Every sensor's reading and status, the flow and the volume.");
        routes.MapGet("/flow", History).Describe("getFlow", "The flow between two times, thinned evenly to the limit.").Produces<FlowHistory>();
        routes.MapGet("/flow/export", Export).Describe("exportFlow", "Every sample between two times.").ProducesCsv();
        routes.MapPost("/flow/reset", Reset).Describe("resetVolume", "Start the volume again from zero. The history stays.");
        routes.MapPost("/flow/captures", CaptureAsync).Describe("capturePoint", "Average the sensors, and store them beside a reference flow.");
        routes.MapGet("/flow/captures", Captures).Describe("listCaptures", "The captured points.");
        routes.MapDelete("/flow/captures", Clear).Describe("clearCaptures", "Discard the captured points.");
        routes.MapDelete("/flow/captures/{id}", Remove).Describe("removeCapture", "Discard one captured point.");
        routes.MapGet("/flow/captures/export", ExportCaptures).Describe("exportCaptures", "The captured points, for `transducer fit` or `adjust`.").ProducesCsv();
        new FlowModelRoutes(parts).Map(routes.MapGroup("/flow"));
    }

    private Ok<SensorsAnswer> Present() => TypedResults.Ok(parts.Meter?.ToAnswer() ?? new SensorsAnswer(new FlowSampleAnswer()));

    private JsonHttpResult<FlowHistory> History(DateTimeOffset? from, DateTimeOffset? to, int? limit)
    {
        var samples = Meter.History(from, to, RequestLimits.Limit(limit, UsualSamples, MostSamples)).ToAnswers();
        return TypedResults.Json(new FlowHistory(Meter.IsSimulated, [.. samples]), AnswerJson.Compact);
    }

    private CsvDownload Export(DateTimeOffset? from, DateTimeOffset? to)
    {
        var samples = Meter.History(from, to).ToAnswers();
        return new("flow.csv", output => FlowCsv.WriteHistory(output, samples, Meter.IsSimulated));
    }

    private Ok<SensorsAnswer> Reset()
    {
        Meter.ResetVolume();
        return Present();
    }

    private async Task<Created<CapturedPointAnswer>> CaptureAsync(RequestBody<CaptureRequest> capture, CancellationToken cancellation)
    {
        if (Interlocked.Exchange(ref _isCapturing, true))
        {
            throw new ConflictException("Another point is being captured, and the duct has only one flow at a time.");
        }

        try
        {
            var point = await Meter.CaptureAsync(capture.Value.Reference, capture.Value.Seconds, cancellation);
            return TypedResults.Created("/api/flow/captures", point.ToAnswer());
        }
        finally
        {
            _isCapturing = false;
        }
    }

    private Ok<CaptureList> Captures() => TypedResults.Ok(new CaptureList(Meter.IsSimulated, CapturedPoints()));

    private Ok<CaptureList> Clear()
    {
        Meter.ClearCaptures();
        return Captures();
    }

    private Ok<CaptureList> Remove(string id)
    {
        var point = id == "last" ? Meter.Captures().LastOrDefault() : Meter.Captures().Find(one => Invariant($"{one.Id}") == id);
        if (point?.Id is not { } number || !Meter.RemoveCapture(number))
        {
            throw new NotFoundException($"There is no captured point '{id}'.");
        }

        return Captures();
    }

    private CsvDownload ExportCaptures()
    {
        var points = CapturedPoints();
        return new("calibration-points.csv", output => FlowCsv.WriteCaptures(output, points, Meter.IsSimulated));
    }

    private List<CapturedPointAnswer> CapturedPoints() => Meter.Captures().ConvertAll(point => point.ToAnswer());
}
