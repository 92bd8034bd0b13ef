using System.ComponentModel;
using System.Text.Json.Serialization;
using LensScanner.Metrology;

namespace LensScanner.Contracts;

[Description("The mean flow since the last sample, in m³/s, and the volume up to now.")]
internal record FlowSampleAnswer
{
    public DateTimeOffset? Time { get; init; }

    public QuantityAnswer? Flow { get; init; }

    [Description("good, extrapolated, pulsating, below-cutoff or missing.")]
    public string? State { get; init; }

    public string? Problem { get; init; }

    public QuantityAnswer? Volume { get; init; }

    public DateTimeOffset? Since { get; init; }

    public double? GapSeconds { get; init; }

    public double? ExtrapolatedSeconds { get; init; }

    [Description("For how long the flow pulsated faster than its sensor can follow. The volume may then be too high by more than U.")]
    public double? PulsatingSeconds { get; init; }

    /// <summary>For CSV.</summary>
    [JsonIgnore]
    public IEnumerable<LoggedReading> Readings { get; init; } = [];
}

/// <param name="Label">Its name and unit, as in "dP [Pa]".</param>
/// <param name="Flaw">Its status, unless that is good.</param>
internal sealed record LoggedReading(string Label, double? Value, string? Flaw);

[Description("The readings; and on a rig with a flow model, the flow and the volume since it was reset.")]
internal sealed record SensorsAnswer : FlowSampleAnswer
{
    public SensorsAnswer(FlowSampleAnswer latest)
        : base(latest)
    {
    }

    public IReadOnlyList<SensorReadingAnswer> Sensors { get; init; } = [];

    public bool? Simulated { get; init; }

    public string? StorageProblem { get; init; }
}

[Description("A sensor's last reading, which counts only while its status is good.")]
internal sealed record SensorReadingAnswer(
    string Name, double? Value, double? U, string Unit, string Status, string? Problem, bool OutOfBand, DateTimeOffset? Time, string Sensor, bool Simulated);

internal sealed record FlowHistory(bool Simulated, IEnumerable<FlowSampleAnswer> Samples);

[Description("One row of a calibration table: the sensors' means beside a reference flow in m³/s.")]
internal sealed record CapturedPointAnswer(DateTimeOffset Time, double Reference, IReadOnlyList<CapturedReadingAnswer> Readings, IReadOnlyList<Warning> Warnings)
{
    [Description("Only a point that the service keeps has one.")]
    public long? Id { get; init; }
}

internal sealed record CapturedReadingAnswer(string Name, double? Mean, double? Deviation, int Count);

internal sealed record CaptureList(bool Simulated, IReadOnlyList<CapturedPointAnswer> Captures);

/// <summary>The answer of <c>flow capture</c>.</summary>
internal sealed record CapturedTable(IReadOnlyList<CapturedPointAnswer> Points, bool Simulated);

internal sealed record CaptureRequest : IRequest
{
    [Description("The flow that the reference meter shows, in m³/s.")]
    public required double Reference { get; init; }

    [Description("How long to average. Default: 5.")]
    public double Seconds { get; init; } = 5;
}
