using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Scanning;

/// <summary>What to scan, in mm. It is stored with its run as JSON, so its names are part of the store's format.</summary>
internal sealed record ScanPlan
{
    public const int MinPoints = 3;
    public const int MaxPoints = 1_000_000;
    public const int MaxNameLength = 200;

    /// <summary>The most that a scan to a target takes, unless it is told otherwise.</summary>
    private const int PointsForTarget = 1000;

    /// <summary>Suits a one-inch lens.</summary>
    private const double UsualReach = 12;

    /// <summary>The ends of the scan, from <see cref="Place"/>.</summary>
    public required double From { get; init; }

    public required double To { get; init; }

    /// <summary>Whether <see cref="From"/> is only an outer bound, within which the scan finds how far it can measure.</summary>
    public bool FindsFrom { get; init; }

    public bool FindsTo { get; init; }

    /// <summary>Null in a plan of release 0.1.0, which took the back for dead.</summary>
    public BackFace? BackFace { get; init; }

    /// <summary>Whether the inner points are shifted a little, so that they cannot keep step with a screw's periodic error.</summary>
    public bool IsStaggered { get; init; }

    /// <summary>With a target, the most that may be taken.</summary>
    public required int Points { get; init; }

    public SurfaceModel Model { get; init; }

    public double? Conic { get; init; }

    public int? Coefficients { get; init; }

    /// <summary>The standard uncertainty of R at which to stop.</summary>
    public double? TargetU { get; init; }

    /// <summary>The lens's name.</summary>
    public string? Lens { get; init; }

    /// <summary>About where the lens's axis is on the stage's scale.</summary>
    public double Place { get; init; }

    /// <summary>How much farther from the screen this lens's vertex is than the rig's distance says.</summary>
    public double VertexShift { get; init; }

    public double? UVertexShift { get; init; }

    /// <summary>Whether to go by the rig file alone, and not by the rig's latest calibration.</summary>
    public bool Uncalibrated { get; init; }

    /// <summary>The lens's diameter, as a hint of where its edges are.</summary>
    public double? Diameter { get; init; }

    /// <summary>At the lens's centre. With it and the index or the glass, the fit gives the back radius and the power.</summary>
    public double? Thickness { get; init; }

    public double? UThickness { get; init; }

    /// <summary>The refractive index at the laser's wavelength.</summary>
    public double? Index { get; init; }

    public double? UIndex { get; init; }

    public string? Glass { get; init; }

    /// <summary>In nm: that for which a named glass's power is given.</summary>
    public double? Wavelength { get; init; }

    /// <summary>The front radius that the lens should have.</summary>
    public double? Nominal { get; init; }

    /// <summary>How far the front radius may be from <see cref="Nominal"/>, either way.</summary>
    public double? Tolerance { get; init; }

    /// <summary>In dioptres.</summary>
    public double? NominalPower { get; init; }

    /// <summary>The lens's drawing, with the face toward the beam first. It stands in for whatever else is not given.</summary>
    public LensDesign? Design { get; init; }

    internal double Low => Place + Math.Min(From, To);

    internal bool FindsLow => From <= To ? FindsFrom : FindsTo;

    internal bool FindsHigh => From <= To ? FindsTo : FindsFrom;

    internal double High => Place + Math.Max(From, To);

    internal SurfaceOptions Surface
    {
        get
        {
            var asked = new SurfaceOptions { Model = Model, Conic = Conic, Coefficients = Coefficients ?? new SurfaceOptions().Coefficients };
            return Design?.Complete(asked) ?? asked;
        }
    }

    /// <summary>An end that is not given is found by the scan, within the rig file's plan or else the usual reach.</summary>
    public static ScanPlan For(RigSettings rig, double? from = null, double? to = null, int? points = null, double? targetU = null, double place = 0)
    {
        var (low, high) = UsualBounds(rig.Stage, place);
        return new ScanPlan
        {
            From = from ?? rig.Scan.From ?? low,
            To = to ?? rig.Scan.To ?? high,
            FindsFrom = from is null,
            FindsTo = to is null,
            BackFace = rig.Scan.BackFace ?? Devices.Rigs.BackFace.Bare,
            Points = points ?? (targetU is null ? rig.Scan.Points : PointsForTarget),
            TargetU = targetU,
            Place = place,
        };
    }

    /// <summary>Refuses a plan that the rig cannot follow, or that could give no result. Nothing has moved yet.</summary>
    public void Check(RigSettings rig)
    {
        if (Objections(rig).FirstOrDefault() is { } problem)
        {
            throw new BadInputException(problem);
        }

        BenchOf.CheckLens(rig, this);
    }

    /// <summary>Both sides alike, unless the lens lies near one end of the travel or beyond it.</summary>
    private static (double Low, double High) UsualBounds(AxisSettings stage, double place)
    {
        const double UsedTravel = 0.8, LeastSymmetry = 0.25;
        double ReachInto(double room) => room < 0 ? room : Math.Min(UsualReach, UsedTravel * room);
        var below = ReachInto(place - stage.LowestTarget);
        var above = ReachInto(stage.Max - place);
        var reach = Math.Min(below, above);
        return reach > LeastSymmetry * Math.Max(below, above) ? (-reach, reach) : (-below, above);
    }

    /// <summary>Only the first counts, so each may rely on those before it.</summary>
    private IEnumerable<string> Objections(RigSettings rig)
    {
        const double Rounding = 1e-9;
        var stage = rig.Stage;
        if (!double.IsFinite(From + To + Place + VertexShift + (Conic ?? 0)))
        {
            yield return "The plan's lengths must be finite numbers.";
        }

        if (From == To)
        {
            yield return $"The scan must span some distance, but it is from {Trimmed(From)} to {Trimmed(To)} mm.";
        }

        if (Low < stage.LowestTarget - Rounding || High > stage.Max + Rounding)
        {
            yield return $"The scan from {Trimmed(Low)} to {Trimmed(High)} mm is outside the stage's travel of {Trimmed(stage.LowestTarget)} to {Trimmed(stage.Max)} mm.";
        }

        if (SurfaceChecks.Objection(Surface, Points) is { } objection)
        {
            yield return objection;
        }

        var least = Model switch
        {
            SurfaceModel.Asphere => MinPoints + 1 + Surface.Coefficients,
            SurfaceModel.Conic => MinPoints + 1,
            _ => MinPoints,
        };
        if (Points < least || Points > MaxPoints)
        {
            yield return Invariant($"A scan of this model takes from {least} to {MaxPoints} points, not {Points}.");
        }

        if (TargetU is not (null or (> 0 and < double.PositiveInfinity)))
        {
            yield return "The target uncertainty must be above zero.";
        }

        if (UVertexShift is not (null or (>= 0 and < double.PositiveInfinity)))
        {
            yield return "The uncertainty of the vertex shift cannot be negative.";
        }

        if (rig.Screen.Distance + VertexShift <= 0)
        {
            yield return "The vertex shift puts the lens on the wrong side of the screen.";
        }

        if (Lens?.Length > MaxNameLength)
        {
            yield return Invariant($"A lens's name may have at most {MaxNameLength} characters.");
        }

        var separation = BenchOf.Separation(rig);
        if (rig.ScreenAxis is { } shift && (shift.LowestTarget > 0 || !(separation > 0) || separation > shift.Max))
        {
            yield return $"The screen axis must reach from 0 to the screen's separation, but its travel is {Trimmed(shift.LowestTarget)} to {Trimmed(shift.Max)} mm.";
        }
    }
}
