using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Reflection;

/// <summary>A reference surface, and the run that scanned it.</summary>
/// <param name="Curvature">In 1/mm, positive if convex and zero for a flat.</param>
internal sealed record ReferenceSurface(string RunId, string? Name, double Curvature, double UCurvature)
{
    /// <param name="radius">Infinite for a flat.</param>
    /// <param name="uncertainty">Of the radius; for a flat, of the curvature.</param>
    public static ReferenceSurface Of(string runId, string? name, double radius, double uncertainty) =>
        double.IsInfinity(radius) ? new(runId, name, 0, uncertainty) : new(runId, name, 1 / radius, uncertainty / (radius * radius));

    public string Shape() => Curvature == 0 ? "flat" : "sphere";

    /// <summary>Its certified figure, as in "R = 50 mm, u = 0.001 mm".</summary>
    public string Figure() => Curvature == 0
        ? $"curvature 0, u = {Rounding.Trimmed(UCurvature)} 1/mm"
        : $"R = {Rounding.Trimmed(1 / Curvature)} mm, u = {Rounding.Trimmed(UCurvature / (Curvature * Curvature))} mm";
}

/// <summary>What scans of reference surfaces showed of the bench. It is stored as JSON, so its names are part of the store's format.</summary>
/// <param name="Values">Of the terms, and then of the coefficients of the <see cref="Maps"/>. So is the covariance.</param>
internal sealed record RigCalibration(string Id, Term[] Terms, double[] Values, double[][] Covariance)
{
    /// <summary>Null where the bench's repeating errors were not stated.</summary>
    public ErrorMap[]? Maps { get; init; }

    /// <summary>The oldest first. Null in a calibration of release 0.1.0, which had one.</summary>
    public ReferenceSurface[]? References { get; init; }

    /// <summary>The angle of the detector's line to the stage's travel. Null where no reference showed it.</summary>
    public Stated? Roll { get; init; }

    /// <summary>How many of the values are the maps'.</summary>
    internal int Coefficients => Values.Length - Terms.Length;

    /// <summary>Some terms of a fit, and all its maps.</summary>
    public static RigCalibration Of(string id, FitResult fit, Term[] terms, IReadOnlyList<ErrorMap> maps)
    {
        int[] places = [.. terms.Select(term => (int)term), .. Enumerable.Range(Reflection.Terms.Count, maps.Sum(map => map.Count))];
        var covariance = Array.ConvertAll(places, a => Array.ConvertAll(places, b => fit.Covariance(a, b)));
        return new(id, terms, Array.ConvertAll(places, place => fit.Values[place]), covariance) { Maps = maps.Count == 0 ? null : [.. maps] };
    }

    public Stated? Find(Term term) => Array.IndexOf(Terms, term) is >= 0 and var i ? new Stated(Values[i], Math.Sqrt(Covariance[i][i])) : null;

    public IEnumerable<(Term Term, Quantity Quantity)> Quantities() =>
        Terms.Select((term, i) => (term, Quantity.Of(Values[i], Math.Sqrt(Covariance[i][i]), term.Unit())));

    /// <summary>That of the terms alone.</summary>
    public double[][] TermCovariance() => Array.ConvertAll(Covariance[..Terms.Length], row => row[..Terms.Length]);

    public IEnumerable<Parameter> MapCoefficients() => (Maps ?? []).SelectMany(map => Enumerable.Repeat(map.Name, map.Count))
        .Select((name, k) => Parameter.Known(name, Values[Terms.Length + k], Math.Sqrt(Covariance[Terms.Length + k][Terms.Length + k])));

    /// <summary>One of the maps at some places: the error, its standard uncertainty, and that before the calibration.</summary>
    public (double Error, double U, double UBefore)[] Read(ErrorMap map, double[] places)
    {
        var first = Terms.Length + Maps!.TakeWhile(other => other != map).Sum(other => other.Count);
        var shapes = map.Shapes(places);
        var all = Enumerable.Range(0, map.Count).ToList();
        return
        [
            .. places.Select((_, i) => (
                all.Sum(k => Values[first + k] * shapes[k][i]),
                Math.Sqrt(all.Sum(a => all.Sum(b => shapes[a][i] * Covariance[first + a][first + b] * shapes[b][i]))),
                Math.Sqrt(all.Sum(k => shapes[k][i] * shapes[k][i])))),
        ];
    }

    /// <summary>With a row and a column for every parameter of a model.</summary>
    /// <param name="parameters">How many the model has, if more than its terms and these maps' coefficients.</param>
    public double[,] Correlation(int parameters = 0)
    {
        var size = Math.Max(parameters, Reflection.Terms.Count + Coefficients);
        var correlation = new double[size, size];
        for (var a = 0; a < Values.Length; a++)
        {
            for (var b = 0; b < Values.Length; b++)
            {
                correlation[PlaceOf(a), PlaceOf(b)] = Covariance[a][b] / Math.Sqrt(Covariance[a][a] * Covariance[b][b]);
            }
        }

        return correlation;
    }

    /// <summary>The covariance that the calibration gives two results, from their sensitivities to every parameter.</summary>
    public double Propagate(IReadOnlyList<double> first, IReadOnlyList<double> second) =>
        Covariance.Select((row, a) => first[PlaceOf(a)] * row.Select((covariance, b) => covariance * second[PlaceOf(b)]).Sum()).Sum();

    private int PlaceOf(int value) => value < Terms.Length ? (int)Terms[value] : Reflection.Terms.Count + value - Terms.Length;
}
