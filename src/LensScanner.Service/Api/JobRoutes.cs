using System.Text.Json.Nodes;
using LensScanner.Acquisition.Jobs;
using LensScanner.Service.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace LensScanner.Service.Api;

/// <summary>What scans and recordings have in common.</summary>
internal static class JobRoutes
{
    public const int UsualListed = 100;
    public const int MostListed = 1000;

    /// <param name="summary">The job's JSON with no fit. It throws for an id that is not of this kind.</param>
    public static void MapCommands(this RouteGroupBuilder routes, Station station, Func<string, Task<JsonObject>> summary)
    {
        (JobCommand Command, string Summary)[] commands =
        [
            (JobCommand.Pause, "Pause a job. One that was running is answered for once the rig is safe, and keeps the rig."),
            (JobCommand.Resume, "Let a paused job go on. For the job that a stop interrupted, this resumes the rig too."),
            (JobCommand.Cancel, "End a job, and any repeats still to come. What it has measured is kept."),
        ];
        foreach (var (command, words) in commands)
        {
            routes.MapPost($"/{{id}}/{command.Name()}", async (string id) =>
            {
                await summary(id);
                await station.Queue.Apply(id, command);
                return Answer.Json(await summary(id));
            }).Describe(words);
        }
    }

    /// <summary>Sends a JSON list a page at a time, so that one of any length takes little memory.</summary>
    public static async Task WriteListAsync(HttpContext context, long after, int limit, Func<long, Task<Glance>> look)
    {
        context.Response.ContentType = Answer.JsonType;
        var separator = "[\n";
        for (var left = limit; left > 0 && (await look(after)).Items is [.., var last] items; (after, left) = (last.Index, left - items.Count))
        {
            await context.Response.WriteAsync(separator + string.Join(",\n", items.Take(left).Select(item => item.Json)), context.RequestAborted);
            separator = ",\n";
        }

        await context.Response.WriteAsync(separator == "[\n" ? "[]\n" : "\n]\n", context.RequestAborted);
    }
}
