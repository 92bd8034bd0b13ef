using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace LensScanner.Service.Dashboard;

/// <summary>The dashboard's files, which the assembly carries. They hold no data, so they need no token.</summary>
internal static class DashboardFiles
{
    private const string Prefix = "www/";

    public static void Map(IEndpointRouteBuilder routes)
    {
        var assembly = typeof(DashboardFiles).Assembly;
        foreach (var resource in assembly.GetManifestResourceNames().Where(name => name.StartsWith(Prefix, StringComparison.Ordinal)))
        {
            var name = resource[Prefix.Length..].Replace('\\', '/');
            var type = Path.GetExtension(name) switch
            {
                ".html" => "text/html",
                ".css" => "text/css",
                ".js" => "text/javascript",
                ".svg" => "image/svg+xml",
                _ => "text/plain",
            };
            routes.MapGet(name == "index.html" ? "/" : $"/{name}", async context =>
            {
                context.Response.ContentType = $"{type}; charset=utf-8";
                await using var file = assembly.GetManifestResourceStream(resource)!;
                await file.CopyToAsync(context.Response.Body, context.RequestAborted);
            }).AllowAnonymous().ExcludeFromDescription();
        }
    }
}
