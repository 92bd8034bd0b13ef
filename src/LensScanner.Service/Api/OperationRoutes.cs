using LensScanner.Acquisition.Engine;
using LensScanner.Service.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace LensScanner.Service.Api;

internal sealed class OperationRoutes(RigEngine engine, HealthCheckService health, RigMetrics metrics, Guard guard)
{
    public void Map(RouteGroupBuilder routes)
    {
        routes.MapGet("/health", HealthAsync).Produces<HealthAnswer>().Produces<HealthAnswer>(StatusCodes.Status503ServiceUnavailable)
            .Describe("getHealth", "'healthy'; 'degraded' if a device or sensor has failed; or 'unhealthy', with status 503, if an operator must act.");
        routes.MapMethods("/health", [HttpMethods.Head], HealthAsync).ExcludeFromDescription();
        routes.MapGet("/metrics", Metrics).Describe("getMetrics", "Metrics for Prometheus.").ProducesFile("text/plain");
        routes.MapPost("/api/session", BeginSession).Describe("beginSession", "Exchange the token for a cookie, as the dashboard does.");
        routes.MapGet("/api/backup", () => new BackupDownload(engine.Store.Folder, engine.Clock.GetUtcNow()))
            .Describe("getBackup", "A snapshot of the data folder, as a zip archive.").ProducesFile("application/zip").RequireRateLimiting(RequestLimits.Downloads);
        routes.MapOpenApi("/openapi.json");
        routes.MapOpenApi();
    }

    private async Task<JsonHttpResult<HealthAnswer>> HealthAsync(CancellationToken cancellation)
    {
        var report = await health.CheckHealthAsync(cancellation);
        var status = report.Status switch
        {
            HealthStatus.Healthy => ServiceHealth.Healthy,
            HealthStatus.Degraded => ServiceHealth.Degraded,
            _ => ServiceHealth.Unhealthy,
        };
        return TypedResults.Json(
            new HealthAnswer(status, engine.Status.State, engine.Rig.IsSimulated, report.Problems(), ApiDescription.Version),
            statusCode: status == ServiceHealth.Unhealthy ? StatusCodes.Status503ServiceUnavailable : StatusCodes.Status200OK);
    }

    private PushStreamHttpResult Metrics(CancellationToken cancellation) =>
        TypedResults.Stream(output => metrics.WriteAsync(output, cancellation), "text/plain; version=0.0.4; charset=utf-8");

    private Ok<SessionAnswer> BeginSession(HttpResponse response)
    {
        guard.BeginSession(response.HttpContext);
        return TypedResults.Ok(new SessionAnswer());
    }
}
