using System.Text.Json.Nodes;
using LensScanner.Acquisition.Jobs;
using LensScanner.Acquisition.Storage;
using LensScanner.Documents.Json;
using LensScanner.Metrology.LensPower;
using LensScanner.Service.Hosting;

namespace LensScanner.Service.Api;

/// <summary>The keys that the queue adds to the JSON of a run or a recording.</summary>
internal static class JobJson
{
    /// <summary>As it is now. Null for what was made from the terminal.</summary>
    public static Job? FindJob(this Station station, JobStore store, string id) => store.Find(id) is { } job ? station.Queue.Present(job) : null;

    public static JsonObject ToJson(this Job? job, Station station)
    {
        var use = station.Queue.Gate.Active is { } active && active.Job!.Id == job?.Id ? active : null;
        return new JsonObject
        {
            ["progress"] = ResultJson.Number(use?.Progress),
            ["suspended"] = use?.Suspension,
            ["waiting"] = job?.State == RunState.Queued ? station.Obstacle() : null,
            ["commands"] = (job?.State.Commands() ?? []).Select(command => (JsonNode)command.Name()).ToJsonArray(),
            ["job"] = job is null ? null : new JsonObject
            {
                ["series"] = job.Series,
                ["repeat"] = job.Repeat,
                ["repeats"] = job.Order.Repeats,
                ["interval"] = job.Order.Interval,
                ["due"] = job.Due,
                ["started"] = job.Started,
                ["nominal"] = job.Order.Nominal,
                ["tolerance"] = job.Order.Tolerance,
                ["guardBand"] = job.Order.GuardBand,
            },
        };
    }

    public static JsonObject Summary(this Job job, Station station) => new JsonObject
    {
        ["id"] = job.Id,
        ["kind"] = job.Order.Scan is null ? "monitor" : "scan",
        ["lens"] = job.Order.Lens,
        ["state"] = job.State.Name(),
        ["reason"] = job.Reason,
    }.With(job.ToJson(station));

    public static JsonObject ToJson(this Finding? finding) => new()
    {
        ["verdict"] = finding?.Decision.Verdict.Word(),
        ["probabilityOfConformity"] = ResultJson.Number(finding?.Decision.Probability),
        ["explanation"] = finding?.Explanation(),
    };

    /// <summary>What keeps every job from beginning, and how to clear it.</summary>
    public static string? Obstacle(this Station station) =>
        station.Queue.Gate.Hold is { } hold ? $"{hold.Reason} Nothing moves until the rig is resumed (POST /api/rig/resume)."
        : station.Queue.Gate.IsInHand ? "The rig is being aligned; jobs go on when the laser is off."
        : station.Queue.PausedOnRig is { } id ? $"Job {id} is paused and keeps the rig; resume or cancel it."
        : null;
}
