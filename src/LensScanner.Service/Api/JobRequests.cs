using System.ComponentModel;
using LensScanner.Acquisition.Jobs;
using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Scanning;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Service.Api;

// Each property is a key of a request's JSON, and so a promise. The descriptions go into the OpenAPI document.

internal abstract record PlacedRequest
{
    [Description("The lens's name.")]
    public string? Lens { get; init; }

    [Description("About where the lens's axis is on the stage, in mm. Default: 0.")]
    public double Place { get; init; }

    [Description("How much farther from the screen this lens's vertex is than the rig's distance, in mm.")]
    public double VertexShift { get; init; }

    [Description("The standard uncertainty of that, remounting included.")]
    public double? UVertexShift { get; init; }
}

internal abstract record JobRequest : PlacedRequest
{
    [Description("The conic constant, where it is known and is to be held.")]
    public double? Conic { get; init; }

    [Description("Go by the rig file alone, and not by the latest calibration.")]
    public bool Uncalibrated { get; init; }

    [Description("How many times the job is run in all. Default: 1.")]
    public int Repeats { get; init; } = 1;

    [Description("From the start of one repeat to the start of the next, in s. Default: 0.")]
    public double Interval { get; init; }
}

internal sealed record ScanRequest : JobRequest
{
    [Description("The first offset from the lens's axis, in mm. Default: the rig file's.")]
    public double? From { get; init; }

    [Description("The last offset, in mm.")]
    public double? To { get; init; }

    [Description("How many points; with targetU, the most.")]
    public int? Points { get; init; }

    public SurfaceModel Model { get; init; }

    [Description("Choose the points, and stop at this standard uncertainty of R, in mm.")]
    public double? TargetU { get; init; }

    [Description("How many of an asphere's A4, A6, … to fit.")]
    public int? Coefficients { get; init; }

    [Description("The radius that the lens should have, in mm. Convex is positive.")]
    public double? Nominal { get; init; }

    [Description("How far the radius may lie from the nominal one, either way, in mm.")]
    public double? Tolerance { get; init; }

    [Description("The guard band, as a multiple of U. Default: 1.")]
    public double? GuardBand { get; init; }

    public JobOrder ToOrder(RigSettings rig, double usualGuardBand) => new()
    {
        Scan = ScanPlan.For(rig, From, To, Points, TargetU, Place) with
        {
            Model = Model,
            Conic = Conic,
            Coefficients = Coefficients,
            Lens = Lens is "" ? null : Lens,
            VertexShift = VertexShift,
            UVertexShift = UVertexShift,
            Uncalibrated = Uncalibrated,
        },
        Nominal = Nominal,
        Tolerance = Tolerance,
        GuardBand = GuardBand ?? usualGuardBand,
        Repeats = Repeats,
        Interval = Interval,
    };
}

internal sealed record MonitorRequest : JobRequest
{
    [Description("Where the beam is parked, from the lens's axis, in mm. Default: chosen so that the spot has room to move.")]
    public double? At { get; init; }

    [Description("How long to record. Default: until it is cancelled, which then completes it.")]
    public double? Seconds { get; init; }

    [Description("The most readings a second. Default: as fast as the detector answers.")]
    public double? Rate { get; init; }

    [Description("How well the place is known, in mm.")]
    public double? UPlace { get; init; }

    [Description("The id of a scan of this lens as it is mounted now, to stand in for the alignment.")]
    public string? AlignWith { get; init; }

    public JobOrder ToOrder() => new()
    {
        Monitor = new MonitorPlan
        {
            Lens = Lens is "" ? null : Lens,
            At = At,
            Seconds = Seconds,
            Rate = Rate,
            Place = Place,
            UPlace = UPlace,
            Conic = Conic,
            VertexShift = VertexShift,
            UVertexShift = UVertexShift,
            AlignWith = AlignWith,
            Uncalibrated = Uncalibrated,
        },
        Repeats = Repeats,
        Interval = Interval,
    };
}
