using LensScanner.Acquisition.Scanning;
using LensScanner.Metrology;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>A stored recording of R(t), without its samples.</summary>
/// <param name="RigJson">The rig's settings when it began, as the text of a rig file.</param>
internal sealed record Recording(string Id, DateTimeOffset Created, RunState State, bool IsSimulated, MonitorPlan Plan, string RigJson)
{
    /// <summary>The zero of the samples' time: the end of the alignment.</summary>
    public DateTimeOffset? Started { get; init; }

    public DateTimeOffset? Ended { get; init; }

    /// <summary>Why it stopped short.</summary>
    public string? Reason { get; init; }

    public Alignment? Alignment { get; init; }

    public IReadOnlyList<Warning> Remarks { get; init; } = [];

    /// <summary>Gaps included.</summary>
    public long SampleCount { get; init; }
}

/// <summary>The alignment is stored, and the samples begin.</summary>
internal sealed record Aligned(Recording Recording) : ScanEvent;

/// <summary>Some samples are safely in the store.</summary>
/// <param name="Progress">From 0 to 1; null for a recording with no set end.</param>
internal sealed record SamplesStored(IReadOnlyList<Sample> Samples, double? Progress) : ScanEvent;
