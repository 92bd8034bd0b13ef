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
    private readonly SpotModel _model;
    private readonly Parameter[] _known;
    private readonly double[,] _correlation;

    public CurvatureGauge(RigSettings rig, Alignment alignment)
    {
        _rig = rig;
        _correlation = alignment.Terms.Correlation();
        _model = BenchOf.Model(rig, alignment.Terms);
        _known = [.. Terms.All.Select(term => alignment.Terms.Find(term) is { } stated
            ? new Parameter(term.Name(), stated.Value, stated.Uncertainty ?? 0)
            : Parameter.Fixed(term.Name(), 0))];
    }

    /// <param name="x">The detector's reading.</param>
    public SpotPosition SpotAt(double? carriage, double x) => new(
        (carriage ?? 0) + x,
        double.Hypot(_rig.Detector.U!.Value, carriage is null ? 0 : double.Hypot(_rig.Carriage!.U ?? 0, x * (_rig.Detector.UScale ?? 0))));

    /// <summary>Null where no curvature would send the spot there.</summary>
    public (Quantity Curvature, double URandom)? Read(double h, SpotPosition spot)
    {
        if (Fit([h], [spot]) is not { } fit)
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
        Fit([.. points.Select(point => point.H)], [.. points.Select(point => point.Spot)]) is { } fit ? Math.Sqrt(fit.ChiSquared) : double.PositiveInfinity;

    private FitResult? Fit(double[] h, SpotPosition[] spots)
    {
        var readings = new Readings(h, Array.ConvertAll(spots, spot => spot.B))
        {
            UH = _rig.Stage.U,
            UB = Array.ConvertAll(spots, spot => spot.U!.Value),
            UAngle = _rig.Beam.UAngle,
        };
        var problem = new SurfaceProblem(_model, SurfaceProblem.DataOf(readings), _known, _correlation);
        return problem.With(Term.Curvature, StartingValues.Curvature(problem, 0, from: null), double.PositiveInfinity).TrySolve();
    }
}
