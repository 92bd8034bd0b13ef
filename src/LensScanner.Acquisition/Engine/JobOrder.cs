using LensScanner.Acquisition.Calibrating;
using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Scanning;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;

namespace LensScanner.Acquisition.Engine;

internal enum LensSide
{
    Front,
    Back,
}

/// <summary>What was asked of a job. It is stored as JSON, so its names are part of the store's format.</summary>
internal sealed record JobOrder
{
    public const int MaxRepeats = 10_000;
    public const double MaxInterval = 30 * 24 * 3600;

    /// <summary>A job has either this or <see cref="Monitor"/>.</summary>
    public ScanPlan? Scan { get; init; }

    public MonitorPlan? Monitor { get; init; }

    /// <summary>Makes the scan a calibration of the rig.</summary>
    public ReferenceSphere? Reference { get; init; }

    /// <summary>Makes the scan a check of the rig.</summary>
    public ReferenceSphere? CheckedAgainst { get; init; }

    public string? Batch { get; init; }

    public string? Operator { get; init; }

    /// <summary>For the verdict, as a multiple of U.</summary>
    public double GuardBand { get; init; } = 1;

    /// <summary>How many times it is run in all.</summary>
    public int Repeats { get; init; } = 1;

    /// <summary>From the start of one repeat to the start of the next, in s.</summary>
    public double Interval { get; init; }

    /// <summary>Only for the scans of a certification.</summary>
    public LensSide? Side { get; init; }

    internal JobKind Kind => this switch
    {
        { Monitor: not null } => JobKind.Monitor,
        { Reference: not null } => JobKind.Calibration,
        { CheckedAgainst: not null } => JobKind.Check,
        _ => JobKind.Scan,
    };

    /// <summary>Such a job may run while a failed check holds the others.</summary>
    internal bool IsOfReference => Kind is JobKind.Calibration or JobKind.Check;

    internal string? Lens => Scan?.Lens ?? Monitor?.Lens;

    internal DecisionRule Rule => new(GuardBand);

    /// <summary>Checks what every kind of job has. The rest is for its procedure.</summary>
    public void Check()
    {
        _ = Rule;
        if (Repeats is < 1 or > MaxRepeats)
        {
            throw new BadInputException(Invariant($"A job is run from 1 to {MaxRepeats} times, not {Repeats}."));
        }

        if (Interval is not (>= 0 and <= MaxInterval))
        {
            throw new BadInputException(Invariant($"The interval must be from 0 to {MaxInterval} s."));
        }
    }
}
