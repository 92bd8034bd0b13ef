using LensScanner.Acquisition.Engine;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace LensScanner.Service.Api;

/// <summary>What scans and recordings have in common.</summary>
internal static class JobRoutes
{
    private static readonly Dictionary<JobCommand, string> Summaries = new()
    {
        [JobCommand.Pause] = "Pause a job. For a running job, the response comes when the rig is safe, and the job keeps the rig.",
        [JobCommand.Resume] = "Resume a paused job. For the job that a stop interrupted, this resumes the rig too.",
        [JobCommand.Cancel] = "End a job, and any repeats still to come. What it has measured is kept.",
    };

    /// <param name="kind">For the operations' names.</param>
    /// <param name="status">The job without its result. It throws for an id that is not of this kind.</param>
    public static void MapCommands<T>(this RouteGroupBuilder routes, RigEngine engine, string kind, Func<string, Task<T>> status)
        where T : JobStatus
    {
        foreach (var (command, summary) in Summaries)
        {
            routes.MapPost($"/{{id}}/{command.Word()}", async (string id) =>
            {
                var job = await status(id);
                await engine.ApplyAsync(job.Id, command);
                return TypedResults.Ok(await status(job.Id));
            }).Describe($"{command.Word()}{kind}", summary);
        }
    }
}
