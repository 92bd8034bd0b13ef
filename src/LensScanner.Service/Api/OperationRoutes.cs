using System.Text.Json.Nodes;
using LensScanner.Documents.Json;
using LensScanner.Service.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace LensScanner.Service.Api;

internal sealed class OperationRoutes(Station station, Guard guard)
{
    public void Map(RouteGroupBuilder routes)
    {
        routes.MapGet("/health", Health).Describe("'healthy'; 'degraded' if a device or sensor has failed; or 'unhealthy', with status 503.");
        routes.MapMethods("/health", [HttpMethods.Head], Health).ExcludeFromDescription();
        routes.MapGet("/metrics", MetricsAsync).Describe("Metrics for Prometheus.", type: "text/plain");
        routes.MapPost("/api/session", BeginSession).Describe("Exchange the token for a cookie, as the dashboard does.");
        routes.MapOpenApi("/openapi.json");
        routes.MapOpenApi();
    }

    /// <summary>Unhealthy is what needs a person now: a store that takes nothing, or a rig that could not be made safe.</summary>
    private IResult Health()
    {
        var meter = station.Parts.Meter;
        string?[] storage = [station.Queue.Gate.Hold is { IsForStorage: true } hold ? hold.Reason : null, meter?.StorageProblem];
        var sensors = (meter?.Readings ?? []).Where(reading => reading.Time is not null || reading.Status != Devices.Sensors.ReadingStatus.Stale);
        var problems = storage.Concat(station.Rig.Problems()).Concat(sensors.Select(reading => reading.Problem)).OfType<string>().Distinct().ToList();
        var isGrave = storage.Any(problem => problem is not null) || station.Rig.Dangers.Count > 0;
        return Answer.Json(
            new JsonObject
            {
                ["status"] = isGrave ? "unhealthy" : problems.Count > 0 ? "degraded" : "healthy",
                ["rig"] = station.StateName(),
                ["simulated"] = station.Rig.IsSimulated,
                ["problems"] = problems.Select(problem => (JsonNode)problem).ToJsonArray(),
                ["version"] = ApiDescription.Version,
            },
            isGrave ? StatusCodes.Status503ServiceUnavailable : StatusCodes.Status200OK);
    }

    private Task MetricsAsync(HttpResponse response)
    {
        response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        return station.Metrics.WriteAsync(response.Body, response.HttpContext.RequestAborted);
    }

    private IResult BeginSession(HttpResponse response)
    {
        guard.BeginSession(response.HttpContext);
        return Answer.Json(new JsonObject());
    }
}
