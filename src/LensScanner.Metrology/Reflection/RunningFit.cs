using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Reflection;

/// <summary>
/// A fit that keeps up with a scan at a steady cost for each point. All the points are fitted again whenever they have
/// grown by a quarter; in between, the last solution stands for the earlier points as parameters known with a covariance.
/// </summary>
internal sealed class RunningFit(Geometry geometry, SurfaceOptions options)
{
    private const int AlwaysInFull = 64;

    /// <summary>Until there are this many points, a richer model is followed as a sphere.</summary>
    private const int PointsForRicherModel = 10;

    private SurfaceProblem? _problem;
    private int _fittedInFull;

    // A fit's correlations, kept while several next points are tried on it.
    private FitResult? _correlated;
    private double[,]? _correlation;

    // Estimated from the scatter, for points that state none.
    private Series? _spotUncertainty;

    /// <summary>Null while the points so far determine nothing.</summary>
    public FitResult? Latest { get; private set; }

    public Quantity? Curvature => Latest is null ? null : Quantity.Of(Latest.Values[(int)Term.Curvature], Latest.Uncertainty((int)Term.Curvature), "1/mm");

    public Quantity? Radius => Curvature is { } curvature ? SurfaceResult.RadiusOf(curvature) : null;

    /// <param name="count">How many points there now are.</param>
    /// <param name="newest">The point that has been added since the last call.</param>
    /// <param name="all">Called only when all the points are needed. Neighbours may come averaged.</param>
    public void Update(int count, Readings newest, Func<Readings> all)
    {
        var isDue = Latest is null || count <= AlwaysInFull || count >= 1.25 * _fittedInFull;

        // With error maps, carrying the covariance from point to point costs more than fitting again after every 2 %.
        if (!isDue && _problem!.Model.Maps.Count == 0 && With(newest) is { } extended)
        {
            Latest = extended;
        }
        else if (count <= AlwaysInFull || count >= 1.02 * _fittedInFull)
        {
            Refit(all());
            _fittedInFull = count;
        }
    }

    public void Refit(Readings readings)
    {
        _fittedInFull = readings.Count;
        var early = options.Model >= SurfaceModel.Conic && readings.Count < PointsForRicherModel;
        try
        {
            (var used, _problem) = SurfaceAnalysis.Prepare(readings, geometry, early ? new SurfaceOptions() : options);
            _spotUncertainty = readings.UB is null ? used.UB : null;
            Latest = _problem.Solve();
        }
        catch (BadInputException)
        {
            // The first few points often determine nothing. The final fit reports what is still wrong at the end.
            Latest = null;
        }
    }

    /// <summary>Where the spot is expected on each screen. Null with no fit, and NaN where the beam would not return.</summary>
    public double[]? Predict(double h) => Latest is null ? null : Array.ConvertAll(_problem!.Model.Predict([.. Latest.Values], [h], _problem.Screens), b => b[0]);

    /// <summary>The fit as it would be with one more point, or null if it cannot take it.</summary>
    public FitResult? With(Readings point)
    {
        var fit = Latest!;
        Parameter[] known = [.. fit.Parameters.Select((term, i) => Parameter.Known(term.Name, fit.Values[i], fit.Uncertainty(i)))];
        if (!ReferenceEquals(_correlated, fit))
        {
            _correlation = fit.Correlations();
            _correlated = fit;
        }

        return new SurfaceProblem(_problem!.Model, _problem.Data, known, _correlation).For(point with { UB = point.UB ?? _spotUncertainty }).TrySolve();
    }
}
