using System.Text;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Flow;
using LensScanner.Documents.Transducers;
using LensScanner.Metrology.Calibration;
using LensScanner.Metrology.Uncertainty;
using LensScanner.Service.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace LensScanner.Service.Api;

/// <summary>From the captured points to the model that gives the flow. Only the newest fit is kept, until the service ends.</summary>
internal sealed class FlowModelRoutes(ServiceParts parts)
{
    private NamedFit? _newest;
    private bool _isFitting;

    private FlowMeter Meter => FlowRoutes.MeterOf(parts);

    private DateTimeOffset Now => parts.Engine.Clock.GetUtcNow();

    public void Map(RouteGroupBuilder routes)
    {
        routes.MapPost("/fits", FitAsync).Describe("fitFlow", "Fit a new model to the captured points, or adjust the present one. Nothing changes yet.");
        routes.MapGet("/fits/{id}", (string id) => TypedResults.Ok(Answer(Find(id)))).Describe("getFlowFit", "The newest fit, with its residuals.");
        routes.MapGet("/fits/{id}/report", Report).Describe("reportFlowFit", "Its report.").ProducesPage();
        routes.MapPost("/fits/{id}/use", Use).Describe("useFlowFit", "The flow comes from this model from now on, also after a restart.");
        routes.MapGet("/model", Model).Describe("getFlowModel", "The model that gives the flow.");
        routes.MapDelete("/model", Revert).Describe("revertFlowModel", "Go back to the rig file's model.");
        routes.MapGet("/model/export", Export).Describe("exportFlowModel", "The model in use, as a file.").ProducesFile("application/octet-stream");
    }

    private static string Describe(CaptureFit result) => result.Fit is { } fit
        ? Invariant($"Fitted to {result.Points.Count} points: {fit.Headline()}; {fit.Detail()}.")
        : Invariant($"Adjusted to {result.Points.Count} points, which are {Rounding.Significant(100 * result.Adjustment!.Deviation)} % from the type.");

    private static FlowFitAnswer Answer(NamedFit named) => new(
        named.Id,
        named.Result.Fit is null ? FlowFitMethod.Adjust : FlowFitMethod.Fit,
        Describe(named.Result),
        InputAnswer.ListOf(named.Result.Characteristic.Inputs),
        InputAnswer.ListOf(named.Result.Conditions),
        named.Result.Residuals(),
        named.Result.Characteristic.Synthetic,
        named.Result.Warnings);

    private async Task<Created<FlowFitAnswer>> FitAsync(RequestBody<FlowFitRequest> request)
    {
        var fitter = new CaptureFitter(Meter);
        if (Interlocked.Exchange(ref _isFitting, true))
        {
            throw new ConflictException("Another fit is being made; try again in a moment.");
        }

        try
        {
            var result = await Task.Factory.StartNew(() => fitter.Run(request.Value), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            var named = new NamedFit(Guid.NewGuid().ToString("N"), result);
            _newest = named;
            return TypedResults.Created($"/api/flow/fits/{named.Id}", Answer(named));
        }
        finally
        {
            _isFitting = false;
        }
    }

    private HtmlPage Report(string id)
    {
        var result = Find(id).Result;
        return new(result.Fit is { } fit ? TransducerReport.ToHtml(fit, result.Warnings) : TransducerReport.ToHtml(result.Adjustment!, result.Warnings));
    }

    private Ok<FlowModelAnswer> Use(string id)
    {
        var result = Find(id).Result;
        if (!Meter.Captures().Select(point => point.Id).SequenceEqual(result.Points.Select(point => point.Id)))
        {
            throw new ConflictException("The points have changed since this fit; fit them again.");
        }

        Meter.Models.Use(new Transducer(result.Characteristic), result.Conditions, result.Source, Describe(result), Now);
        parts.Log.Information("A new flow model is in use. {Description}", Describe(result));
        return Model();
    }

    private Ok<FlowModelAnswer> Model() => TypedResults.Ok(Meter.Models.ToAnswer());

    private Ok<FlowModelAnswer> Revert()
    {
        Meter.Models.Revert(Now);
        parts.Log.Information("The flow model is the rig file's again");
        return Model();
    }

    private FileContentHttpResult Export()
    {
        var model = Meter.Models.Current ?? throw new NotFoundException("No flow model is in use.");
        return TypedResults.File(Encoding.UTF8.GetBytes(TransducerFile.ToJson(model.Transducer)), "application/octet-stream", "flow-model.json");
    }

    private NamedFit Find(string id) => _newest is { } newest && (id == newest.Id || id == "last")
        ? newest
        : throw new NotFoundException("There is no such fit. Only the newest is kept, until the service ends; fit the points again.");

    private sealed record NamedFit(string Id, CaptureFit Result);
}
