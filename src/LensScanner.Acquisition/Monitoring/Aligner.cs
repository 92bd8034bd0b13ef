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

    /// <summary>Repeats of a steady lens agree within this many standard uncertainties of their difference: all six do in 997 scans of 1000.</summary>
    private const double MostChange = 3.5;

    /// <summary>As parts of the reach. The sides take turns, so a slow change does not pass for a decentre; the repeats show any change.</summary>
    private static readonly double[] Offsets = [0.25, -0.25, 0.5, -0.5, 0.75, -0.75, 1, -1, -0.25, 0.25, -0.5, 0.75, -1, 1];

    public List<Warning> Remarks { get; } = [];

    public async Task<Alignment> AlignAsync(StoredCalibration? calibration, CancellationToken cancellation)
    {
        var at = await ParkingOffsetAsync(plan.Place, calibration?.Terms, cancellation);
        for (var scans = 1; scans <= MostScans; scans++)
        {
            var restlessBefore = prober.RestlessVisits;
            var points = new List<ScanPoint>();
            foreach (var part in Offsets)
            {
                points.Add(await prober.VisitAsync(part * at, cancellation));
            }

            var isSteady = prober.RestlessVisits == restlessBefore && points.Zip(Offsets).GroupBy(pair => pair.Second, pair => pair.First)
                .All(same => Math.Abs(same.First().Near.B - same.Last().Near.B) <= MostChange * Math.Sqrt(2) * prober.Noise(same.First()));

            // A misfit that comes again while the repeats agree is the lens's shape, and no change.
            if (isSteady && Fit(points, new(plan.Place, plan.UPlace ?? UsualUPlace)) is var fit && (scans > 1 || !Misfits(fit)))
            {
                return Conclude(AlignmentMethod.Scan, plan.Place, at, fit, calibration?.Id);
            }

            if (await StillPoint.FindAsync(context, prober, Math.Abs(at), cancellation) is { } still)
            {
                Remarks.Add(new("changing", "The lens was changing during the alignment, so its axis was found from where the spot stands still. "
                    + "A lens held steady at the start gives a smaller U."));
                return Conclude(AlignmentMethod.StillPoint, plan.Place, at, Fit(still.Points, new(plan.Place + still.Offset, still.Uncertainty)), calibration?.Id);
            }
        }

        throw new RigFaultException("The lens's axis cannot be found, because the spot neither repeats nor stands still anywhere: "
            + "hold the lens steady at the start, check that it is firmly mounted, or align with a stored scan.");

        FitResult Fit(IReadOnlyList<ScanPoint> points, Stated centre)
        {
            var rig = context.Rig.Settings;
            var scan = plan.AsScan(at);
            var ofFront = BenchOf.Scan(rig, scan, calibration?.Terms, [.. points.Select(point => point with { Other = null, OtherFar = null })]);
            var result = (ofFront with { Geometry = ofFront.Geometry with { Centre = centre } }).Fit();
            Remarks.RemoveAll(IsAssumption);
            Remarks.AddRange(result.Warnings.Where(IsAssumption));
            return result.Problem.Solve();
        }
    }

    public async Task<Alignment> AdoptAsync(FittedRun scan, CancellationToken cancellation)
    {
        Remarks.AddRange(scan.Warnings.Where(warning => IsAssumption(warning) || warning.Code is "drift" or "one-sided"));
        var at = await ParkingOffsetAsync(scan.Run.Plan.Place, scan.Calibration?.Terms, cancellation);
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
                + "fixed part of U is increased by that factor. If the surface is not a sphere, state its conic constant, or R will not be the vertex radius."));
        }

        if (alignment.Centre.ExpandedUncertainty / Math.Abs(alignment.H - alignment.Centre.Value) is > 0.05 and var part)
        {
            Remarks.Add(new("weak-axis", $"The lens's axis is known only to {Significant(alignment.Centre.ExpandedUncertainty)} mm, so changes of curvature are "
                + $"uncertain by {Significant(100 * part)} %, which U includes. Align while the lens is more curved, or park farther out."));
        }

        return alignment;
    }

    /// <summary>Surveys the lens, and says where the beam is to be parked.</summary>
    private async Task<double> ParkingOffsetAsync(double place, RigCalibration? calibration, CancellationToken cancellation)
    {
        var survey = plan.AsSurvey(context.Rig.Settings, place);
        Remarks.AddRange(await prober.SurveyAsync(survey, calibration, cancellation));
        var at = plan.At ?? await ChooseOffsetAsync(Math.Min(survey.To, prober.Reach ?? survey.To), cancellation);
        if (!prober.IsClearOfBackAt(at))
        {
            Remarks.Add(new(
                "back-face",
                $"At {Trimmed(at)} mm from the axis the back face's spot is too near the front spot to be kept off the detector, so R may belong to "
                + "neither face. Park the beam farther out with --at."));
        }

        return at;
    }

    /// <summary>As far as the lens allows, or less where the spot would be more than half way to the end of the detector's reach.</summary>
    private async Task<double> ChooseOffsetAsync(double farthest, CancellationToken cancellation)
    {
        // A PSD keeps the spot only over a small step. A camera keeps it anywhere, but not where a ghost overlaps it on the axis.
        var rig = context.Rig.Settings;
        var step = rig.Detector.Driver == Drivers.Camera ? 1 : MonitorPlan.LeastOffset / 2;
        var below = await prober.VisitAsync(-step, cancellation);
        var above = await prober.VisitAsync(step, cancellation);
        var slope = Math.Abs((above.Near.B - below.Near.B) / (above.H - below.H));
        var middle = (above.Near.B + below.Near.B) / 2;
        var room = context.Rig.Detector.HalfWidth + Math.Min((rig.Carriage?.Max ?? 0) - middle, middle - (rig.Carriage?.LowestTarget ?? 0));
        var limit = Math.Min(farthest, Math.Min(room, rig.Screen.Distance) / 2 / slope);
        return Math.Max(MonitorPlan.LeastOffset, Math.Floor((10 * limit) + 1e-9) / 10);
    }
}
