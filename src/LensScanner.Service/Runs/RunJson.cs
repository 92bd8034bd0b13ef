using System.Text.Json.Nodes;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Documents.Json;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Service.Runs;

internal static class RunJson
{
    /// <summary>The JSON of <c>scan</c>: the run's keys, and then those of <c>fit</c>.</summary>
    public static JsonObject ToJson(this FittedRun fitted)
    {
        IEnumerable<Warning> notice = fitted.Run.IsSimulated ? [new("simulated", RunText.SimulatedNotice)] : [];
        var json = fitted.Run.ToJson().With(SurfaceAnswer.Of(fitted.Result, notice.Concat(fitted.Warnings)).ToNode());
        json["model"] ??= fitted.Run.Plan.Model.Name();
        return json;
    }

    /// <summary>What a list shows of a run, with no fit.</summary>
    public static JsonObject ToJson(this Run run) => new()
    {
        ["id"] = run.Id,
        ["state"] = run.State.Name(),
        ["reason"] = run.Reason,
        ["simulated"] = run.IsSimulated,
        ["lens"] = run.Plan.Lens,
        ["created"] = run.Created,
        ["ended"] = run.Ended,
        ["points"] = run.PointCount,
        ["plan"] = new JsonObject
        {
            ["from"] = run.Plan.From,
            ["to"] = run.Plan.To,
            ["points"] = run.Plan.Points,
            ["model"] = run.Plan.Model.Name(),
            ["targetU"] = run.Plan.TargetU,
            ["place"] = run.Plan.Place,
        },
        ["calibration"] = run.CalibrationId,
        ["radius"] = run.Radius?.ToJson(),
    };

    public static JsonObject ToJson(this StoredCalibration calibration)
    {
        var json = new JsonObject
        {
            ["id"] = calibration.Id,
            ["run"] = calibration.RunId,
            ["created"] = calibration.Created,
            ["simulated"] = calibration.IsSimulated,
            ["reference"] = calibration.Reference,
            ["referenceRadius"] = Quantity.Of(calibration.Radius, calibration.URadius, "mm").ToJson(),
            ["terms"] = calibration.Terms.Terms.Select(term => JsonValue.Create(Key(term))).ToJsonArray(),
            ["covariance"] = calibration.Terms.Covariance.Select(row => row.Select(value => ResultJson.Number(value)).ToJsonArray()).ToJsonArray(),
        };
        foreach (var (term, quantity) in calibration.Terms.Quantities())
        {
            json[Key(term)] = quantity.ToJson();
        }

        return json;

        static string Key(Term term) => System.Text.Json.JsonNamingPolicy.CamelCase.ConvertName(term.ToString());
    }
}
