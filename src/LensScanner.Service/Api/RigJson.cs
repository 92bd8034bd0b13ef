using System.Text.Json.Nodes;
using LensScanner.Acquisition.Jobs;
using LensScanner.Acquisition.Scanning;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Documents.Json;
using LensScanner.Service.Hosting;
using static LensScanner.Documents.Json.ResultJson;

namespace LensScanner.Service.Api;

/// <summary>The rig as it is now. All of it is in memory, so it waits on no device and no disk.</summary>
internal static class RigJson
{
    public static IReadOnlyList<string> States { get; } = ["idle", "scanning", "monitoring", "suspended", "paused", "aligning", "stopped"];

    public static string StateName(this Station station) => station.Queue.Gate switch
    {
        { Hold: not null } => "stopped",
        { Active: { } use } => use.Suspension is not null ? "suspended" : use.Job!.Order.Scan is null ? "monitoring" : "scanning",
        { IsInHand: true } => "aligning",
        _ => station.Queue.PausedOnRig is null ? "idle" : "paused",
    };

    /// <summary>What is wrong with the devices, each in a sentence.</summary>
    public static IEnumerable<string> Problems(this WatchedRig rig) =>
        rig.Dangers.Append(rig.Problem).Concat(rig.Settings.Devices.Select(device => rig[device.Role].Problem)).OfType<string>().Distinct();

    public static JsonObject RigToJson(this Station station)
    {
        var (rig, gate, plan) = (station.Rig, station.Queue.Gate, ScanPlan.For(station.Rig.Settings));
        return new JsonObject
        {
            ["name"] = rig.Settings.Name,
            ["simulated"] = rig.IsSimulated,
            ["state"] = station.StateName(),
            ["hold"] = gate.Hold is not { } hold ? null : new JsonObject
            {
                ["since"] = hold.Since,
                ["reason"] = hold.Reason,
                ["job"] = hold.JobId,
                ["resume"] = "POST /api/rig/resume",
            },
            ["job"] = gate.Active?.Job is { } job ? (job with { State = Acquisition.Storage.RunState.Running, Reason = null }).Summary(station) : null,
            ["laserOffIn"] = Number((station.Manual.LaserOffAt - station.Clock.GetUtcNow())?.TotalSeconds is { } left ? Math.Max(left, 0) : null),
            ["unsafe"] = rig.Dangers.Select(danger => (JsonNode)danger).ToJsonArray(),
            ["problems"] = rig.Problems().Select(problem => (JsonNode)problem).ToJsonArray(),
            ["devices"] = rig.Settings.Devices.Select(device => ToJson(rig, device.Role, device.Settings)).ToJsonArray(),
            ["distance"] = rig.Settings.Screen.Distance,
            ["plan"] = new JsonObject { ["from"] = plan.From, ["to"] = plan.To, ["points"] = plan.Points },
            ["revision"] = station.Queue.Revision,
        };
    }

    private static JsonObject ToJson(WatchedRig rig, Role role, DeviceSettings settings)
    {
        var state = rig[role];
        var json = new JsonObject
        {
            ["role"] = role.Key(),
            ["driver"] = settings.Driver,
            ["port"] = settings.Port,
            ["identity"] = state.Identity,
            ["state"] = state.Condition.ToString().ToLowerInvariant(),
            ["problem"] = state.Problem,
        };
        return settings switch
        {
            AxisSettings axis => json.With(new() { ["position"] = Number(state.Position), ["min"] = axis.LowestTarget, ["max"] = axis.Max }),
            DetectorSettings => json.With(new()
            {
                ["halfWidth"] = Number((role == Role.Detector ? rig.Detector : rig.FarDetector!).HalfWidth),
                ["spot"] = state.Reading is not { } spot ? null : new JsonObject
                {
                    ["state"] = spot.State.ToString().ToLowerInvariant(),
                    ["x"] = spot.State == SpotState.Dark ? null : Number(spot.X),
                    ["y"] = spot.State == SpotState.Dark ? null : Number(spot.Y),
                    ["level"] = Number(spot.Level),
                },
            }),
            _ => json,
        };
    }
}
