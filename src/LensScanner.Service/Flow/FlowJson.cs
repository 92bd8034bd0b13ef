using System.Text.Json;
using System.Text.Json.Nodes;
using LensScanner.Acquisition.Flow;
using LensScanner.Devices.Sensors;
using LensScanner.Documents.Json;
using static LensScanner.Documents.Json.ResultJson;

namespace LensScanner.Service.Flow;

/// <summary>Sensors and flow as the commands and the API give them. Scripts rely on these keys.</summary>
internal static class FlowJson
{
    /// <summary>The present: every reading, the flow and the volume.</summary>
    public static JsonObject ToJson(this FlowMeter meter)
    {
        var json = meter.Latest?.ToJson() ?? [];
        json["sensors"] = meter.Readings.Select(ToJson).ToJsonArray();
        (json["simulated"], json["storageProblem"]) = (meter.IsSimulated, meter.StorageProblem);
        return json;
    }

    public static JsonObject ToJson(this SensorReading reading) => new()
    {
        ["name"] = reading.Name,
        ["value"] = Number(reading.Value),
        ["u"] = Number(reading.StandardUncertainty),
        ["unit"] = reading.Unit,
        ["status"] = StatusName(reading.Status),
        ["problem"] = reading.Problem,
        ["outOfBand"] = reading.IsOutOfBand,
        ["time"] = reading.Time,
        ["sensor"] = reading.Sensor.Description,
        ["simulated"] = reading.Sensor.IsSimulated,
    };

    public static JsonObject ToJson(this FlowSample sample) => new()
    {
        ["time"] = sample.Time,
        ["flow"] = sample.Flow.Rate?.ToJson(),
        ["state"] = StatusName(sample.Flow.State),
        ["problem"] = sample.Flow.Problem,
        ["volume"] = sample.Totals.Volume.ToJson(),
        ["since"] = sample.Totals.Since,
        ["gapSeconds"] = sample.Totals.GapSeconds,
        ["extrapolatedSeconds"] = sample.Totals.ExtrapolatedSeconds,
    };

    public static JsonObject ToJson(this CapturedPoint point) => new()
    {
        ["time"] = point.Time,
        ["reference"] = point.Reference,
        ["readings"] = point.Readings.Select(reading => new JsonObject
        {
            ["name"] = reading.Label,
            ["mean"] = Number(reading.Mean),
            ["deviation"] = Number(reading.Deviation),
            ["count"] = reading.Count,
        }).ToJsonArray(),
        ["warnings"] = point.Warnings.ToJson(),
    };

    /// <summary>"out-of-range".</summary>
    public static string StatusName(Enum status) => JsonNamingPolicy.KebabCaseLower.ConvertName(status.ToString());
}
