using LensScanner.Acquisition.Scanning;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>The curvature from one spot: the scan's own model and fitter, with the alignment's terms as correlated priors.</summary>
internal sealed class CurvatureGauge
{
    private readonly RigSettings _rig;
    private readonly RigCalibration _bench;
    private readonly SpotModel _plain;

    // Null on a bench with no repeating errors.
    private readonly MappedModel? _mapped;

    public CurvatureGauge(RigSettings rig, Alignment alignment)
    {
        _rig = rig;
        _bench = alignment.Terms;
        _plain = BenchOf.Model(rig, _bench);
        _mapped = _bench.Maps is { } maps ? new MappedModel(_plain, maps, rig.Screen.Distance) : null;
    }

    /// <param name="x">The detector's reading.</param>
    public SpotPosition SpotAt(double? carriage, double x) => new(
        (carriage ?? 0) + x,
        double.Hypot(_rig.Detector.U!.Value, carriage is null ? 0 : double.Hypot(_rig.Carriage!.U ?? 0, x * (_rig.Detector.UScale ?? 0))))
    {
        Carriage = carriage,
    };

    /// <summary>Null where no curvature would send the spot there.</summary>
    public (Quantity Curvature, double URandom)? Read(double h, SpotPosition spot)
    {
        // A recording takes many readings a second, which a fit with every map's coefficients could not keep up with.
        var canFold = _mapped is not null && _bench.Terms.Contains(Term.Centre) && _bench.Terms.Contains(Term.Zero);
        var (model, bench) = canFold ? (_plain, _mapped!.Folded(_bench, h, spot.Carriage ?? 0, spot.B)) : (_mapped ?? _plain, _bench);
        if (Fit(model, bench, [h], [spot]) is not { } fit)
        {
            return null;
        }

        // The stage does not move, so the error of h is the same in every reading and is no part of the random one.
        var shares = fit.Examine((int)Term.Curvature);
        return (
            Quantity.Of(fit.Values[(int)Term.Curvature], fit.Uncertainty((int)Term.Curvature), "1/mm"),
            Math.Sqrt(shares.OutputVariances[0] + shares.InputVariances[ReflectionModel.AngleInput]));
    }

    /// <summary>By how many standard uncertainties some spots disagree with the alignment, at the curvature that suits them best.</summary>
    public double Misfit(params (double H, SpotPosition Spot)[] points) =>
        Fit(_mapped ?? _plain, _bench, [.. points.Select(point => point.H)], [.. points.Select(point => point.Spot)]) is { } fit
            ? Math.Sqrt(fit.ChiSquared)
            : double.PositiveInfinity;

    private FitResult? Fit(SpotModel model, RigCalibration bench, double[] h, SpotPosition[] spots)
    {
        var readings = new Readings(h, Array.ConvertAll(spots, spot => spot.B))
        {
            UH = _rig.Stage.U,
            UB = Array.ConvertAll(spots, spot => spot.U!.Value),
            UAngle = _rig.Beam.UAngle,
            Details = new SpotDetails { Carriage = Array.ConvertAll(spots, spot => spot.Carriage ?? double.NaN) },
        };
        var terms = Terms.All.Select(term => bench.Find(term) is { } known ? new Parameter(term.Name(), known.Value, known.Uncertainty ?? 0) : Parameter.Fixed(term.Name(), 0));
        var problem = new SurfaceProblem(model, model.WithPlaces(SurfaceProblem.DataOf(readings), readings), [.. terms, .. bench.MapCoefficients()], bench.Correlation());
        return problem.With(Term.Curvature, StartingValues.Curvature(problem, 0, from: null), double.PositiveInfinity).TrySolve();
    }
}
