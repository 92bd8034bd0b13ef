using System.ComponentModel;
using System.Text.Json.Nodes;
using LensScanner.Acquisition.Flow;
using LensScanner.Acquisition.Jobs;
using LensScanner.Documents.Json;
using LensScanner.Service.Flow;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace LensScanner.Service.Api;

/// <param name="meter">Null if the rig has no sensors.</param>
internal sealed class FlowRoutes(FlowMeter? meter, Traffic traffic)
{
    private const int UsualSamples = 500;
    private const int MostSamples = 10_000;

    private int _capturing;

    private FlowMeter Meter => meter ?? throw new NotFoundException("This rig has no sensors; a rig file names them under \"sensors\".");

    public void Map(RouteGroupBuilder routes)
    {
        routes.MapGet("/sensors", Present).Describe("Every sensor's reading and status, the flow and the volume.").Answers(ResultSchemas.Sensors);
        routes.MapGet("/flow", History).Describe("The flow between two times, thinned evenly to the limit.");
        routes.MapGet("/flow/export", ExportAsync).Describe("Every sample between two times.", type: "text/csv");
        routes.MapPost("/flow/reset", Reset).Describe("Start the volume again from zero. The history stays.").Answers(ResultSchemas.Sensors);
        routes.MapPost("/flow/captures", CaptureAsync)
            .Describe<CaptureRequest>("Average the sensors, and store them beside a reference flow.", StatusCodes.Status201Created);
        routes.MapGet("/flow/captures", Captures).Describe("The captured points.");
        routes.MapDelete("/flow/captures", Clear).Describe("Discard the captured points.");
        routes.MapGet("/flow/captures/export", ExportCapturesAsync).Describe("The captured points, for `transducer fit` or `adjust`.", type: "text/csv");
    }

    private IResult Present() =>
        Answer.Json(new JsonObject { ["flow"] = null, ["volume"] = null, ["sensors"] = new JsonArray() }.With(meter?.ToJson() ?? []));

    private IResult History(DateTimeOffset? from, DateTimeOffset? to, int? limit) => Answer.CompactJson(new JsonObject
    {
        ["simulated"] = Meter.IsSimulated,
        ["samples"] = Meter.History(from, to, RequestBody.Limit(limit, UsualSamples, MostSamples)).Select(sample => sample.ToJson()).ToJsonArray(),
    });

    private Task ExportAsync(HttpContext context, DateTimeOffset? from, DateTimeOffset? to)
    {
        var samples = Meter.History(from, to);
        return traffic.DownloadAsync(context, "flow.csv", (_, output) => FlowCsv.WriteHistory(output, samples, Meter.IsSimulated));
    }

    private IResult Reset()
    {
        Meter.ResetVolume();
        return Present();
    }

    private async Task<IResult> CaptureAsync(HttpRequest request)
    {
        var capture = await request.ReadAsync<CaptureRequest>();
        if (Interlocked.Exchange(ref _capturing, 1) == 1)
        {
            throw new ConflictException("Another point is being captured, and the duct has only one flow at a time.");
        }

        try
        {
            var point = await Meter.CaptureAsync(capture.Reference, capture.Seconds, request.HttpContext.RequestAborted);
            return Answer.Json(point.ToJson(), StatusCodes.Status201Created);
        }
        finally
        {
            _capturing = 0;
        }
    }

    private IResult Captures() =>
        Answer.Json(new JsonObject { ["simulated"] = Meter.IsSimulated, ["captures"] = Meter.Captures().Select(point => point.ToJson()).ToJsonArray() });

    private IResult Clear()
    {
        Meter.ClearCaptures();
        return Captures();
    }

    private Task ExportCapturesAsync(HttpResponse response)
    {
        var points = Meter.Captures();
        return traffic.DownloadAsync(response.HttpContext, "calibration-points.csv", (_, output) => FlowCsv.WriteCaptures(output, points, Meter.IsSimulated));
    }

    internal sealed record CaptureRequest
    {
        [Description("The flow that the reference meter shows, in m³/s.")]
        public required double Reference { get; init; }

        [Description("How long to average. Default: 5.")]
        public double Seconds { get; init; } = 5;
    }
}
