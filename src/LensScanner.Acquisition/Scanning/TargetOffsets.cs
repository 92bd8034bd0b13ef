using LensScanner.Acquisition.Scanning.Surveying;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Scanning;

/// <summary>
/// Puts each point where it lowers u(R) most, and stops at the target. Both choices follow from the stated uncertainties
/// and not from the residuals, so stopping early does not favour a lucky run, and the interval keeps its coverage.
/// </summary>
internal sealed class TargetOffsets(ScanPlan plan, RigSettings rig, Geometry geometry, TakenPoints points, RunningFit fit) : IOffsets
{
    private const int Candidates = 21;

    /// <summary>One point in so many goes inside the range, where it checks the shape.</summary>
    private const int ShapeCheckEvery = 12;

    /// <summary>Where the target is out of reach, the scan stops this near to what all its points would have given.</summary>
    private const double NearEnough = 1.1;

    private const double GoldenRatio = 0.6180339887498949;

    // The first points, as parts of the range. Halfway out is where a wrong shape shows most. A richer model needs more of them to stand at all.
    private readonly double[] _opening = plan.Model >= SurfaceModel.Conic
        ? [0.56, 0.67, 0.78, 0.89, 0.95, 1, 0.44, 0.33, 0.22, 0.11, 0.05, 0]
        : [0.75, 1, 0.25, 0];

    /// <summary>A side whose spot is out of reach is drawn in to this part of its distance, until so little of the range is left.</summary>
    private const double DrawnIn = 0.85, LeastRange = 0.05;

    /// <summary>An uncertainty that is estimated from the scatter is believed only from a dozen points on, and fewer than six check nothing.</summary>
    private const int PointsForScatter = 12, LeastPoints = 6;

    private Extent _extent = new(plan.Low, plan.High);

    // The parts of the extent between which the spot is in reach.
    private double _low;
    private double _high = 1;
    private (int Points, double Uncertainty, string Cause)? _forecast;

    public double Progress => Math.Clamp(Math.Max((double)points.Count / plan.Points, Math.Pow(Goal / Reached, 2) * Math.Min(1, points.Count / 12.0)), 0, 1);

    public Warning? Remark => Reached <= Target ? null : new(
        "target-missed",
        $"The target u(R) = {Trimmed(Target)} mm was not met: " + (_forecast is { } forecast && forecast.Uncertainty > Target
            ? Invariant($"even {plan.Points} points would give only {Significant(forecast.Uncertainty)} mm. {forecast.Cause}")
            : Invariant($"the scan may take only {plan.Points} points.")));

    private double Target => plan.TargetU!.Value;

    private double Reached => fit.Radius?.StandardUncertainty ?? double.PositiveInfinity;

    private double Goal => _forecast is { } forecast && forecast.Uncertainty > Target ? NearEnough * forecast.Uncertainty : Target;

    public bool PassesFirstPoint => false;

    public void SpreadOver(Extent extent) => _extent = extent;

    public void Add(ScanPoint point)
    {
        // The running fit and the condensed points say all that is needed.
    }

    public double? Next()
    {
        var index = points.Count;
        if (index < Math.Min(_opening.Length, plan.Points))
        {
            return At(_opening[index]);
        }

        if (fit.Latest is not null && index >= 2 * (_forecast?.Points ?? 0))
        {
            _forecast = Forecast();
        }

        var isDone = Reached <= Goal && index >= (points.Last.Near.U is null ? PointsForScatter : LeastPoints);
        if (isDone || index >= plan.Points)
        {
            return null;
        }

        var scattered = index * GoldenRatio % 1;
        var checksShape = fit.Latest is null || index % ShapeCheckEvery == 0;
        return At(checksShape ? scattered : MostInformative(scattered));
    }

    public bool GiveUpFrom(double h)
    {
        var span = plan.High - plan.Low;
        var inward = (plan.Place + (DrawnIn * (h - plan.Place)) - plan.Low) / span;
        if (h > plan.Place)
        {
            _high = Math.Min(inward, _high - (LeastRange / 10));
        }
        else
        {
            _low = Math.Max(inward, _low + (LeastRange / 10));
        }

        return _high - _low > LeastRange;
    }

    private double At(double part) => _extent.At(Math.Clamp(_low + (part * (_high - _low)), 0, 1));

    /// <summary>The places shift a little each time, so that a speck on the lens or a fault of the screw is not met again and again.</summary>
    private double MostInformative(double scattered)
    {
        var inset = 0.01 * scattered;
        return Enumerable.Range(0, Candidates).Select(i => inset + ((1 - (2 * inset)) * i / (Candidates - 1))).MinBy(part =>
        {
            var last = points.Last;
            var spots = fit.Predict(At(part))!;
            var imagined = last with { H = At(part), Near = last.Near with { B = spots[0] }, Far = last.Far is { } far ? far with { B = spots[1] } : null };
            return fit.With(BenchOf.Readings(rig, [imagined]))?.Uncertainty((int)Term.Curvature) ?? double.PositiveInfinity;
        });
    }

    /// <summary>What all the points allowed would give: the fit so far, with every random error shrunk as if it were repeated.</summary>
    private (int Points, double Uncertainty, string Cause)? Forecast()
    {
        var shrink = Math.Sqrt((double)points.Count / plan.Points);
        var readings = points.ToReadings();
        var spots = Array.ConvertAll(readings.H, h => fit.Predict(h)!);
        try
        {
            var spotU = SurfaceAnalysis.Prepare(readings, geometry, plan.Surface).Used.UB!.Value;
            var result = SurfaceAnalysis.Fit(
                readings with
                {
                    B = [.. spots.Select(spot => spot[0])],
                    Second = readings.Second is null ? null : [.. spots.Select(spot => spot[1])],
                    UH = readings.UH?.Times(shrink),
                    UB = spotU.Times(shrink),
                    USecond = readings.USecond?.Times(shrink),
                    UAngle = readings.UAngle?.Times(shrink),
                },
                geometry,
                plan.Surface);
            var variance = result.Budget.Sum(line => line.Variance);
            var fixedErrors = result.Budget.Skip(result.Estimate.PointLines.Count).Where(line => line.Variance > 0.1 * variance)
                .OrderByDescending(line => line.Variance).Select(line => $"{line.Name} ({Significant(line.Contribution)} {result.BudgetUnit})").ToList();
            var cause = fixedErrors.Count > 0 ? $"These errors do not average out: {string.Join(", ", fixedErrors)}." : "Allow more points, or scan a wider range.";
            return (points.Count, result.Radius.StandardUncertainty, cause);
        }
        catch (BadInputException)
        {
            // The points so far do not carry the model. More will.
            return null;
        }
    }
}
