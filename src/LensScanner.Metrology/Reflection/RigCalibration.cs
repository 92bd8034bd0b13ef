using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Reflection;

/// <summary>What a scan of a reference sphere showed of some of the bench's terms.</summary>
internal sealed record RigCalibration(string Id, Term[] Terms, double[] Values, double[][] Covariance)
{
    /// <summary>The angle of the detector's line to the stage's travel. Null where the reference did not show it.</summary>
    public Stated? Roll { get; init; }

    public Stated? Find(Term term) => Array.IndexOf(Terms, term) is >= 0 and var i ? new Stated(Values[i], Math.Sqrt(Covariance[i][i])) : null;

    public IEnumerable<(Term Term, Quantity Quantity)> Quantities() =>
        Terms.Select((term, i) => (term, Quantity.Of(Values[i], Math.Sqrt(Covariance[i][i]), term.Unit())));

    /// <summary>With a row and a column for every term of the model.</summary>
    public double[,] Correlation()
    {
        var correlation = new double[Reflection.Terms.Count, Reflection.Terms.Count];
        foreach (var (a, b) in Pairs())
        {
            correlation[(int)Terms[a], (int)Terms[b]] = Covariance[a][b] / Math.Sqrt(Covariance[a][a] * Covariance[b][b]);
        }

        return correlation;
    }

    /// <summary>The covariance that the calibration gives two results, from their sensitivities to every term.</summary>
    public double Propagate(IReadOnlyList<double> first, IReadOnlyList<double> second) =>
        Pairs().Sum(pair => first[(int)Terms[pair.A]] * Covariance[pair.A][pair.B] * second[(int)Terms[pair.B]]);

    private IEnumerable<(int A, int B)> Pairs() => Terms.SelectMany((_, a) => Terms.Select((_, b) => (a, b)));
}
