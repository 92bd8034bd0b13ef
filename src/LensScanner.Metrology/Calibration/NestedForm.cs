namespace LensScanner.Metrology.Calibration;

/// <summary>A polynomial in plain powers of its variables, as Janiczek prints it: Q = Σᵢ (Σⱼ (Σₖ cᵢⱼₖ·Pᵏ)·Tʲ)·dPⁱ.</summary>
/// <param name="Powers">For each coefficient, the power of every variable, in rising order.</param>
/// <param name="RoundingError">The most that plain powers were seen to lose, as a part of the polynomial's size.</param>
internal sealed record NestedForm(int[][] Powers, double[] Coefficients, double RoundingError)
{
    /// <summary>The type's polynomial, with no correction.</summary>
    public static NestedForm Of(Characteristic one) => Of(one.Polynomial, one.Inputs);

    /// <summary>What a unit's correction multiplies its type by. Null if there is no correction.</summary>
    public static NestedForm? GainOf(Characteristic one) => one.Correction is { } correction
        ? Of(new Polynomial([.. correction.Terms, new int[one.Inputs.Count]], [.. correction.Coefficients[..^1], 1]), one.Inputs)
        : null;

    public double At(double[] variables) =>
        Powers.Zip(Coefficients, (powers, coefficient) => powers.Index().Aggregate(coefficient, (product, power) =>
            product * Math.Pow(variables[power.Index], power.Item))).Sum();

    private static NestedForm Of(Polynomial polynomial, IReadOnlyList<InputScale> inputs)
    {
        var ordered = Parts(InPowers(polynomial, inputs))
            .OrderBy(part => part.Term, Comparer<int[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b))).ToList();
        var form = new NestedForm([.. ordered.Select(part => part.Term)], [.. ordered.Select(part => part.Coefficient)], 0);
        var lost = Enumerable.Range(-4, 9).Select(step => inputs.Select(input => input.Unscaled(step / 4.0)).ToArray()).Max(point =>
            Math.Abs(form.At([.. inputs.Zip(point, (input, value) => input.VariableAt(value))]) - polynomial.At(Polynomial.Factors(inputs, point))));
        return form with { RoundingError = lost / polynomial.Coefficients.Sum(Math.Abs) };
    }

    private static IEnumerable<(int[] Term, double Coefficient)> Parts(Polynomial polynomial) => polynomial.Terms.Zip(polynomial.Coefficients);

    /// <summary>Expands one input at a time. The terms of the result are powers, not Legendre polynomials.</summary>
    private static Polynomial InPowers(Polynomial polynomial, IReadOnlyList<InputScale> inputs)
    {
        foreach (var (input, scale) in inputs.Index())
        {
            var legendre = LegendreInPowers(scale, polynomial.DegreeIn(input));
            polynomial = Polynomial.Sum(Parts(polynomial).SelectMany(part => legendre[part.Term[input]].Select((factor, power) =>
                ((int[])[.. part.Term[..input], power, .. part.Term[(input + 1)..]], factor * part.Coefficient))));
        }

        return polynomial;
    }

    private static List<double[]> LegendreInPowers(InputScale scale, int degree)
    {
        List<double[]> all = [[1]];
        for (var n = 1; n <= degree; n++)
        {
            var (last, before) = (all[n - 1], n > 1 ? all[n - 2] : []);
            var timesT = Enumerable.Range(0, n + 1)
                .Select(power => (last.ElementAtOrDefault(power - 1) - (scale.Centre * last.ElementAtOrDefault(power))) / scale.HalfWidth);
            all.Add([.. timesT.Select((value, power) => ((((2 * n) - 1) * value) - ((n - 1) * before.ElementAtOrDefault(power))) / n)]);
        }

        return all;
    }
}
