using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Scanning;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;

namespace LensScanner.Acquisition.Jobs;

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

    /// <summary>The radius that the lens should have, in mm.</summary>
    public double? Nominal { get; init; }

    /// <summary>How far the radius may lie from the nominal one, either way.</summary>
    public double? Tolerance { get; init; }

    public double GuardBand { get; init; } = 1;

    /// <summary>How many times it is run in all.</summary>
    public int Repeats { get; init; } = 1;

    /// <summary>From the start of one repeat to the start of the next, in s.</summary>
    public double Interval { get; init; }

    /// <summary>Only for the scans of a guided certification.</summary>
    public LensSide? Side { get; init; }

    internal string? Lens => Scan?.Lens ?? Monitor?.Lens;

    private DecisionRule Rule => new(GuardBand);

    /// <summary>By the same rule as a certificate. Only a complete scan is judged.</summary>
    public Finding? Judge(FittedRun scan) =>
        scan is { Run.State: Storage.RunState.Completed, Result: { } result } ? SurfaceAssessor.Judge(result, Nominal, Tolerance, Rule) : null;

    /// <summary>Refuses now what would otherwise be found wanting in the morning.</summary>
    public void Check(RigSettings rig)
    {
        Scan?.Check(rig);
        Monitor?.Check(rig);
        _ = Rule;
        var problem = Repeats is < 1 or > MaxRepeats ? Invariant($"A job is run from 1 to {MaxRepeats} times, not {Repeats}.")
            : Interval is not (>= 0 and <= MaxInterval) ? Invariant($"The interval must be from 0 to {MaxInterval} s.")
            : Tolerance is not null && !(Tolerance > 0 && Math.Abs(Nominal ?? 0) > Tolerance)
                ? "A tolerance needs the nominal radius that it lies about, and must be above zero and less than that radius."
            : Repeats > 1 && Monitor is { Seconds: null } ? "A recording that is to be repeated needs its length in seconds."
            : Nominal + Tolerance == Nominal && Tolerance is not null ? "The tolerance is too small to tell from zero."
            : null;
        if (problem is not null)
        {
            throw new BadInputException(problem);
        }
    }
}
