using LensScanner.Acquisition.Storage;
using LensScanner.Service.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace LensScanner.Service.Api;

/// <summary>A report or a certificate, which carries its own styles and may run no script.</summary>
internal sealed class HtmlPage(string html) : IResult
{
    public Task ExecuteAsync(HttpContext httpContext)
    {
        httpContext.Response.Headers.ContentSecurityPolicy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; frame-ancestors 'none'";
        return TypedResults.Text(html, "text/html; charset=utf-8").ExecuteAsync(httpContext);
    }
}

/// <summary>A table, sent as it is written from a thread of its own, so that one of any length takes little memory and holds up nothing.</summary>
internal sealed class CsvDownload(string fileName, Action<TextWriter> write) : IResult
{
    private const int BufferSize = 1 << 14;

    /// <summary>It reads through a connection of its own too.</summary>
    public static CsvDownload FromStore(string fileName, string dataFolder, Action<JobStore, TextWriter> write) => new(fileName, output =>
    {
        using var store = new JobStore(dataFolder);
        write(store, output);
    });

    public Task ExecuteAsync(HttpContext httpContext)
    {
        httpContext.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        httpContext.Response.ContentType = "text/csv; charset=utf-8";
        httpContext.Response.Headers.ContentDisposition = $"attachment; filename=\"{fileName}\"";
        return Task.Factory.StartNew(Write, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        void Write()
        {
            var output = new StreamWriter(httpContext.Response.Body, bufferSize: BufferSize);
            write(output);
            output.Flush();
        }
    }
}

internal static class FileRoutes
{
    public static RouteHandlerBuilder ProducesPage(this RouteHandlerBuilder route) => route.ProducesFile("text/html");

    public static RouteHandlerBuilder ProducesCsv(this RouteHandlerBuilder route) => route.ProducesFile("text/csv").RequireRateLimiting(RequestLimits.Downloads);

    public static RouteHandlerBuilder ProducesEvents(this RouteHandlerBuilder route) => route.RequireRateLimiting(RequestLimits.Streams);
}
