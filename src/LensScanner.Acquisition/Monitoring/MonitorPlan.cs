using LensScanner.Acquisition.Scanning;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>What to record, in mm and s. It is stored with its recording as JSON, so its names are part of the store's format.</summary>
internal sealed record MonitorPlan
{
    public const double MaxSeconds = 31 * 24 * 3600;
    public const double MaxRate = 1000;
    public const double LeastOffset = 0.1;

    /// <summary>The lens's name.</summary>
    public string? Lens { get; init; }

    /// <summary>Where the beam is parked, from <see cref="Place"/>. If null, it is chosen so that the spot has room to move.</summary>
    public double? At { get; init; }

    /// <summary>If null, it records until it is stopped.</summary>
    public double? Seconds { get; init; }

    /// <summary>The most readings a second. If null, as fast as the detector answers, up to <see cref="MaxRate"/>.</summary>
    public double? Rate { get; init; }

    /// <summary>About where the lens's axis is on the stage's scale.</summary>
    public double Place { get; init; }

    /// <summary>How well <see cref="Place"/> is known; 1 mm if null. It counts only for a lens too flat to show its axis.</summary>
    public double? UPlace { get; init; }

    /// <summary>The conic constant, which is taken to stay as it is while R changes. Null for a sphere.</summary>
    public double? Conic { get; init; }

    public double VertexShift { get; init; }

    public double? UVertexShift { get; init; }

    /// <summary>A stored scan of this lens as it is mounted now. It stands in for the alignment, and gives the place and the shape.</summary>
    public string? AlignWith { get; init; }

    /// <summary>Whether to go by the rig file alone, and not by the rig's latest calibration.</summary>
    public bool Uncalibrated { get; init; }

    /// <summary>If null, it is the rig file's.</summary>
    public BackFace? BackFace { get; init; }

    /// <summary>The scan within which the back face's reflection is searched for: as far as the beam is parked, or half a usual scan.</summary>
    /// <param name="place">The lens's.</param>
    public ScanPlan AsSurvey(RigSettings rig, double place)
    {
        var usual = ScanPlan.For(rig, place: place);
        var room = Math.Min(rig.Stage.Max - place, place - rig.Stage.LowestTarget);
        var reach = At ?? Math.Min(room, Math.Max(Math.Abs(usual.From), Math.Abs(usual.To)) / 2);
        return AsScan(reach) with { Place = place, FindsFrom = true, FindsTo = true, BackFace = BackFace ?? usual.BackFace };
    }

    /// <summary>The scan that the alignment amounts to.</summary>
    public ScanPlan AsScan(double reach) => new()
    {
        From = -Math.Abs(reach),
        To = Math.Abs(reach),
        Points = 9,
        Lens = Lens,
        Place = Place,
        Model = Conic is null ? SurfaceModel.Sphere : SurfaceModel.Conic,
        Conic = Conic,
        VertexShift = VertexShift,
        UVertexShift = UVertexShift,
    };

    /// <summary>Refuses a plan that the rig cannot follow. Nothing has moved yet.</summary>
    public void Check(RigSettings rig)
    {
        var reach = Math.Abs(At ?? LeastOffset);
        var problem = !(rig.Detector.U > 0) ? "A recording cannot estimate the noise from its readings, so the rig file must give the detector's \"u\"."
            : !(reach >= LeastOffset) ? $"The beam must be parked at least {Trimmed(LeastOffset)} mm off the axis, where the spot does not depend on R."
            : Place - reach < rig.Stage.LowestTarget || Place + reach > rig.Stage.Max
                ? $"The alignment goes to both sides of the axis, from {Trimmed(Place - reach)} to {Trimmed(Place + reach)} mm, "
                    + $"which is outside the stage's travel of {Trimmed(rig.Stage.LowestTarget)} to {Trimmed(rig.Stage.Max)} mm."
            : Seconds is not (null or (> 0 and <= MaxSeconds)) ? $"A recording lasts for more than 0 and at most {Trimmed(MaxSeconds)} s (31 days)."
            : Rate is not (null or (>= 0.001 and <= MaxRate)) ? $"The rate must be from 0.001 to {Trimmed(MaxRate)} readings a second."
            : UPlace is not (null or (>= 0 and < double.PositiveInfinity)) ? "The uncertainty of the lens's place cannot be negative."
            : AlignWith is not null && (Place != 0 || VertexShift != 0 || (UPlace ?? Conic ?? UVertexShift) is not null || Uncalibrated)
                ? "A stored scan supplies the place, shape, vertex shift and calibration, so they cannot be given with it."
            : null;
        if (problem is not null)
        {
            throw new BadInputException(problem);
        }

        AsScan(reach).Check(rig);
    }
}
