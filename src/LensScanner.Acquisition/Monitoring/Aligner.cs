using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Reflection;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>Finds the lens's axis and the detector's zero, whether or not the lens holds still meanwhile.</summary>
internal sealed class Aligner(RigContext context, MonitorPlan plan, Prober prober)
{
    private const double UsualUPlace = 1;
    private const int MostScans = 3;

    /// <summary>As parts of the reach. The sides take turns, so a slow change does not pass for a decentre; the repeats show any change.</summary>
    private static readonly double[] Offsets = [0.25, -0.25, 0.5, -0.5, 0.75, -0.75, 1, -1, -0.25, 0.25, -0.5, 0.75, -1, 1];

    public List<Warning> Remarks { get; } = [];

    public async Task<Alignment> AlignAsync(StoredCalibration? calibration, CancellationToken cancellation)
    {
        var at = plan.At ?? await ChooseOffsetAsync(plan.Place, cancellation);
        for (var scans = 1; scans <= MostScans; scans++)
        {
            var restlessBefore = prober.RestlessVisits;
            var points = new List<ScanPoint>();
            foreach (var part in Offsets)
            {
                points.Add(await prober.VisitAsync(part * at, cancellation));
            }

            var isSteady = prober.RestlessVisits == restlessBefore && points.Zip(Offsets).GroupBy(pair => pair.Second, pair => pair.First)
                .All(same => Math.Abs(same.First().Near.B - same.Last().Near.B) <= 3.5 * Math.Sqrt(2) * prober.Noise(same.First()));

            // A misfit that comes again while the repeats agree is the lens's shape, and no change.
            if (isSteady && Fit(points, new(plan.Place, plan.UPlace ?? UsualUPlace)) is var fit && (scans > 1 || !Misfits(fit)))
            {
                return Conclude(AlignmentMethod.Scan, plan.Place, at, fit, calibration?.Id);
            }

            if (await StillPoint.FindAsync(context, prober, Math.Abs(at), cancellation) is { } still)
            {
                Remarks.Add(new("changing", "The lens was changing during the alignment, so its axis was found as the place where the spot stands still. "
                    + "A lens held steady at the start gives a smaller U."));
                return Conclude(AlignmentMethod.StillPoint, plan.Place, at, Fit(still.Points, new(plan.Place + still.Offset, still.Uncertainty)), calibration?.Id);
            }
        }

        throw new RigFaultException("The lens's axis cannot be found, as the spot neither repeats nor stands still anywhere: "
            + "hold the lens steady at the start, see that it is firmly mounted, or align with a stored scan.");

        FitResult Fit(IReadOnlyList<ScanPoint> points, Stated centre)
        {
            var (rig, scan) = (context.Rig.Settings, plan.AsScan(at));
            var geometry = BenchOf.Geometry(rig, scan, calibration?.Terms, points) with { Centre = centre };
            var result = SurfaceAnalysis.Fit(BenchOf.Readings(rig, points), geometry, scan.Surface);
            Remarks.RemoveAll(IsAssumption);
            Remarks.AddRange(result.Warnings.Where(IsAssumption));
            return result.Problem.Solve();
        }
    }

    public async Task<Alignment> AdoptAsync(FittedRun scan, CancellationToken cancellation)
    {
        Remarks.AddRange(scan.Warnings.Where(warning => IsAssumption(warning) || warning.Code is "drift" or "one-sided"));
        var at = plan.At ?? await ChooseOffsetAsync(scan.Run.Plan.Place, cancellation);
        return Conclude(AlignmentMethod.StoredRun, scan.Run.Plan.Place, at, scan.Result!.Problem.Solve(), scan.Run.CalibrationId);
    }

    private static bool IsAssumption(Warning warning) => warning.Code == "assumed";

    private static bool Misfits(FitResult fit) => Residuals.ScatterIsTooLarge(fit.ChiSquared, fit.DegreesOfFreedom);

    private Alignment Conclude(AlignmentMethod method, double place, double at, FitResult fit, string? calibrationId)
    {
        var alignment = new Alignment(method, place, at, Alignment.TermsOf(fit, Misfits(fit) ? fit.ScatterRatio : 1), calibrationId);
        if (Misfits(fit))
        {
            Remarks.Add(new("scatter", $"The alignment's points lie {Significant(fit.ScatterRatio)} times as far from the model as they should, and the "
                + "fixed part of U is widened by as much. If the surface is not a sphere, state its conic constant, or R is not the vertex's."));
        }

        if (alignment.Centre.ExpandedUncertainty / Math.Abs(alignment.H - alignment.Centre.Value) is > 0.05 and var part)
        {
            Remarks.Add(new("weak-axis", $"The lens's axis is known only to {Significant(alignment.Centre.ExpandedUncertainty)} mm, so changes of curvature are "
                + $"uncertain by {Significant(100 * part)} % of themselves, which U includes. Align while the lens is more curved, or park farther out."));
        }

        return alignment;
    }

    /// <summary>Half of a usual scan's reach, or less where the spot would be more than half way to the end of the detector's.</summary>
    private async Task<double> ChooseOffsetAsync(double place, CancellationToken cancellation)
    {
        // A PSD keeps the spot only over a small step. A camera keeps it anywhere, but not where the ghost overlaps it on the axis.
        var rig = context.Rig.Settings;
        var step = rig.Detector.Driver == Drivers.Camera ? 1 : MonitorPlan.LeastOffset / 2;
        var (below, above) = (await prober.VisitAsync(-step, cancellation), await prober.VisitAsync(step, cancellation));
        var (slope, middle) = (Math.Abs((above.Near.B - below.Near.B) / (above.H - below.H)), (above.Near.B + below.Near.B) / 2);
        var room = context.Rig.Detector.HalfWidth + Math.Min((rig.Carriage?.Max ?? 0) - middle, middle - (rig.Carriage?.LowestTarget ?? 0));
        var usual = ScanPlan.For(rig, place: place);
        double[] limits =
        [
            Math.Max(Math.Abs(usual.From), Math.Abs(usual.To)) / 2, Math.Min(room, rig.Screen.Distance) / 2 / slope,
            rig.Stage.Max - place, place - rig.Stage.LowestTarget,
        ];
        return Math.Max(MonitorPlan.LeastOffset, Math.Floor((10 * limits.Min()) + 1e-9) / 10);
    }
}
