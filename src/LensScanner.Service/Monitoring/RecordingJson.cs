using System.Text.Json;
using System.Text.Json.Nodes;
using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Storage;
using LensScanner.Documents.Json;
using LensScanner.Metrology;
using LensScanner.Service.Runs;

namespace LensScanner.Service.Monitoring;

internal static class RecordingJson
{
    /// <summary>The JSON of <c>monitor</c>.</summary>
    public static JsonObject ToJson(this RecordingSummary summary)
    {
        var json = summary.Recording.ToJson();
        IEnumerable<Warning> notice = summary.Recording.IsSimulated ? [new("simulated", RunText.SimulatedNotice)] : [];
        (json["readings"], json["seconds"], json["rate"]) = (summary.Readings, summary.Seconds, ResultJson.Number(summary.Rate));
        (json["radius"], json["curvature"]) = (summary.Last?.Value!.Radius?.ToJson(), summary.Last?.Value!.Curvature.ToJson());
        (json["leastConvex"], json["mostConvex"]) = (summary.Least?.ToJson(), summary.Greatest?.ToJson());
        json["gaps"] = summary.Gaps
            .Select(gap => new JsonObject { ["cause"] = gap.Key.Name(), ["count"] = gap.Value.Count, ["seconds"] = gap.Value.Seconds }).ToJsonArray();
        json["warnings"] = notice.Concat(summary.Warnings()).ToJson();
        (json["thinned"], json["samples"]) = (summary.IsThinned, summary.Trace.Select(sample => sample.ToJson()).ToJsonArray());
        return json;
    }

    /// <summary>What a list shows of a recording, with no pass over its samples.</summary>
    public static JsonObject ToJson(this Recording recording) => new()
    {
        ["id"] = recording.Id,
        ["state"] = recording.State.Name(),
        ["reason"] = recording.Reason,
        ["simulated"] = recording.IsSimulated,
        ["lens"] = recording.Plan.Lens,
        ["created"] = recording.Created,
        ["started"] = recording.Started,
        ["ended"] = recording.Ended,
        ["sampleCount"] = recording.SampleCount,
        ["plan"] = new JsonObject
        {
            ["at"] = recording.Plan.At,
            ["seconds"] = recording.Plan.Seconds,
            ["rate"] = recording.Plan.Rate,
            ["place"] = recording.Plan.Place,
            ["conic"] = recording.Plan.Conic,
            ["alignWith"] = recording.Plan.AlignWith,
        },
        ["alignment"] = recording.Alignment is not { } alignment ? null : new JsonObject
        {
            ["method"] = JsonNamingPolicy.KebabCaseLower.ConvertName(alignment.Method.ToString()),
            ["h"] = alignment.H,
            ["centre"] = alignment.Centre.ToJson(),
            ["zero"] = alignment.Zero.ToJson(),
            ["calibration"] = alignment.CalibrationId,
        },
    };

    /// <summary>Its quantities have one more key, <c>uRandom</c>. A gap has neither quantity, and a flat has no radius.</summary>
    public static JsonObject ToJson(this Sample sample) => new()
    {
        ["index"] = sample.Index,
        ["t"] = sample.Seconds,
        ["gap"] = sample.Gap?.Name(),
        ["radius"] = WithRandomPart(sample.Value?.Radius?.ToJson(), sample.Value?.URandomOfRadius),
        ["curvature"] = WithRandomPart(sample.Value?.Curvature.ToJson(), sample.Value?.URandom),
    };

    private static JsonObject? WithRandomPart(JsonObject? quantity, double? random)
    {
        quantity?.Add("uRandom", ResultJson.Number(random));
        return quantity;
    }
}
