using LensScanner.Acquisition.Scanning;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Acquisition.Storage;

/// <summary>A stored scan, without its points.</summary>
/// <param name="RigJson">The rig's settings when the scan began, as the text of a rig file.</param>
internal sealed record Run(string Id, DateTimeOffset Created, RunState State, bool IsSimulated, ScanPlan Plan, string RigJson)
{
    /// <summary>When it first had the rig. Like its state, reason and end, this is its job's.</summary>
    public DateTimeOffset? Started { get; init; }

    public DateTimeOffset? Ended { get; init; }

    /// <summary>Why it stopped short.</summary>
    public string? Reason { get; init; }

    /// <summary>The rig calibration that it uses.</summary>
    public string? CalibrationId { get; init; }

    /// <summary>What was noticed while scanning, which the points do not show.</summary>
    public IReadOnlyList<Warning> Remarks { get; init; } = [];

    public int PointCount { get; init; }

    /// <summary>The result when it ended, for lists. The points give the whole of it.</summary>
    public Quantity? Radius { get; init; }

    /// <summary>For lists, like <see cref="Radius"/>.</summary>
    public Verdict? Verdict { get; init; }

    /// <summary>Null until it has been worked out, and again after each new note.</summary>
    public RunSummary? Summary { get; init; }

    public string? Batch { get; init; }

    public string? Operator { get; init; }

    /// <summary>The oldest first.</summary>
    public IReadOnlyList<RunNote> Notes { get; init; } = [];

    public RigSettings ReadRig() => RigFile.FromJson(RigJson);
}

/// <summary>What a list shows of a fit, besides its radius and verdict.</summary>
internal sealed record RunSummary(IReadOnlyList<Warning> Warnings, QuantityAnswer? BackRadius, QuantityAnswer? Power);

/// <summary>A rig calibration, and what it is traceable to.</summary>
/// <param name="Fingerprint">Of the rig file that it holds for.</param>
/// <param name="Reference">The reference sphere's name or certificate.</param>
internal sealed record StoredCalibration(
    RigCalibration Terms, DateTimeOffset Created, string Fingerprint, bool IsSimulated, string RunId, string? Reference, double Radius, double URadius)
{
    public string Id => Terms.Id;

    public DateTimeOffset? Expires { get; init; }

    public RunNote? Withdrawal { get; init; }

    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    /// <summary>Which further reference would help most.</summary>
    public string? Advice { get; init; }
}
