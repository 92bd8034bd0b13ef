using System.ComponentModel;
using System.Text.Json.Serialization;
using LensScanner.Metrology;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Contracts;

[Description("A recording of R(t), with no pass over its samples.")]
internal record RecordingStatus : JobStatus
{
    public RecordingStatus(JobStatus status, RecordingPlanAnswer plan)
        : base(status) => Plan = plan;

    public bool Simulated { get; init; }

    public DateTimeOffset Created { get; init; }

    [Description("The zero of the samples' time: the end of the alignment.")]
    public DateTimeOffset? Started { get; init; }

    public DateTimeOffset? Ended { get; init; }

    [Description("Gaps included.")]
    public long SampleCount { get; init; }

    public RecordingPlanAnswer Plan { get; }

    public AlignmentAnswer? Alignment { get; init; }

    [JsonIgnore]
    public DateTimeOffset Time => Started ?? Created;
}

internal sealed record RecordingPlanAnswer(double? At, double? Seconds, double? Rate, double Place, double? Conic, string? AlignWith);

internal enum AlignmentMethod
{
    /// <summary>A short scan of a lens that held still.</summary>
    Scan,

    /// <summary>The place where the spot of a changing lens stands still.</summary>
    StillPoint,

    StoredRun,
}

internal sealed record AlignmentAnswer(AlignmentMethod Method, double H, QuantityAnswer Centre, QuantityAnswer Zero, string? Calibration);

[Description("Newest first.")]
internal sealed record MonitorList(IReadOnlyList<RecordingStatus> Monitors);

/// <summary>The answer of <c>monitor list</c>.</summary>
internal sealed record RecordingList(IReadOnlyList<RecordingStatus> Recordings);

[Description("A recording, with enough of its samples to draw it.")]
internal sealed record RecordingAnswer : RecordingStatus
{
    public RecordingAnswer(RecordingStatus status)
        : base(status)
    {
    }

    [Description("How many samples have a value.")]
    public long Readings { get; init; }

    public double Seconds { get; init; }

    [Description("Readings a second, outside the gaps.")]
    public double? Rate { get; init; }

    [Description("Of the last reading.")]
    public QuantityAnswer? Radius => Last?.Sample.Value!.Radius;

    public QuantityAnswer? Curvature => Last?.Sample.Value!.Curvature;

    public SampleAnswer? Last { get; init; }

    public SampleAnswer? LeastConvex { get; init; }

    public SampleAnswer? MostConvex { get; init; }

    public IReadOnlyList<GapAnswer> Gaps { get; init; } = [];

    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    [Description("Whether samples were left out. Every peak and gap is kept.")]
    public bool Thinned { get; init; }

    public IReadOnlyList<SampleAnswer> Samples { get; init; } = [];

    [Description("The path of the HTML report, if the command wrote one.")]
    public string? Report { get; init; }
}

internal sealed record GapAnswer(Gap Cause, int Count, double Seconds);

[Description("A gap has neither quantity, and a flat has no radius.")]
internal sealed record SampleAnswer
{
    public SampleAnswer(Sample sample) => Sample = sample;

    [JsonIgnore]
    public Sample Sample { get; }

    public long Index => Sample.Index;

    public double T => Sample.Seconds;

    public Gap? Gap => Sample.Gap;

    public SampledQuantity? Radius => Sample.Value?.Radius is { } radius ? new(radius, Sample.Value.URandomOfRadius) : null;

    public SampledQuantity? Curvature => Sample.Value is { } value ? new(value.Curvature, value.URandom) : null;

    public static SampleAnswer? Of(Sample? sample) => sample is { } one ? new(one) : null;
}

internal sealed record SampledQuantity : QuantityAnswer
{
    public SampledQuantity(Quantity quantity, double random)
        : base(quantity) => URandom = random;

    [Description("The part of u that is new in each reading.")]
    [JsonPropertyOrder(1)]
    public double? URandom { get; }
}

internal static class Gaps
{
    public static string InWords(this Gap gap) => gap switch
    {
        Gap.Dark => "no beam",
        Gap.Saturated => "the detector is saturated",
        Gap.Edge => "the spot is on the detector's edge",
        Gap.Ghost => "the back face's ghost is in the way",
        Gap.Following => "the carriage is following the spot",
        Gap.Searching => "the carriage is searching for the spot",
        Gap.Ambient => "a sensor is out of its band",
        Gap.Interrupted => "interrupted",
        _ => "no curvature would send the spot there",
    };
}
