using LensScanner.Acquisition.Flow;
using LensScanner.Acquisition.Jobs;
using LensScanner.Documents.Flow;
using LensScanner.Documents.Json;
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

    private IResult Present() => Answer.Json((meter?.ToAnswer() ?? new SensorsAnswer(new FlowSampleAnswer())).ToNode());

    private IResult History(DateTimeOffset? from, DateTimeOffset? to, int? limit) =>
        Answer.CompactJson(new FlowHistory(Meter.IsSimulated, Meter.History(from, to, RequestBody.Limit(limit, UsualSamples, MostSamples)).ToAnswers()).ToNode());

    private Task ExportAsync(HttpContext context, DateTimeOffset? from, DateTimeOffset? to)
    {
        var samples = Meter.History(from, to).ToAnswers();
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
            return Answer.Json(point.ToAnswer().ToNode(), StatusCodes.Status201Created);
        }
        finally
        {
            _capturing = 0;
        }
    }

    private IResult Captures() =>
        Answer.Json(new CaptureList(Meter.IsSimulated, Meter.Captures().ConvertAll(point => point.ToAnswer())).ToNode());

    private IResult Clear()
    {
        Meter.ClearCaptures();
        return Captures();
    }

    private Task ExportCapturesAsync(HttpResponse response)
    {
        var points = Meter.Captures().ConvertAll(point => point.ToAnswer());
        return traffic.DownloadAsync(response.HttpContext, "calibration-points.csv", (_, output) => FlowCsv.WriteCaptures(output, points, Meter.IsSimulated));
    }
}
