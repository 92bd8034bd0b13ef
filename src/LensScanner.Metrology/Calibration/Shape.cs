namespace LensScanner.Metrology.Calibration;

/// <summary>Which terms a polynomial has.</summary>
/// <param name="Degrees">The highest degree of each input.</param>
/// <param name="CrossDegree">The highest total degree of a term that mixes inputs. The sum of the degrees gives every product.</param>
internal sealed record Shape(int[] Degrees, int CrossDegree)
{
    /// <summary>Janiczek's form: a polynomial whose coefficients are polynomials in the next input, and so on.</summary>
    public static Shape Nested(int[] degrees) => new(degrees, degrees.Sum());

    public bool IsNested => CrossDegree >= Degrees.Sum() || Degrees.Count(degree => degree > 0) < 2;

    public override string ToString() => Invariant($"{string.Join(", ", Degrees)}{(IsNested ? "" : $" (cross terms to {CrossDegree})")}");

    /// <summary>The same shape, with one input's degree and the cross degree moved.</summary>
    public Shape Moved(int input, int step, int crossStep) =>
        new([.. Degrees.Select((degree, other) => other == input ? degree + step : degree)], Math.Min(CrossDegree, Degrees.Sum()) + crossStep);

    /// <summary>The terms, with the last input's degree running fastest; null if there are more than the limit.</summary>
    public int[][]? Terms(int limit)
    {
        List<int[]> terms = [[]];
        foreach (var highest in Degrees)
        {
            terms = [.. terms.SelectMany(term => Enumerable.Range(0, highest + 1).Select(degree => (int[])[.. term, degree])).Where(Belongs)];
            if (terms.Count > limit)
            {
                return null;
            }
        }

        return [.. terms];
    }

    private bool Belongs(int[] term) => term.Sum() <= CrossDegree || term.Count(degree => degree > 0) < 2;
}
