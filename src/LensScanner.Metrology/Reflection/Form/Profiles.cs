namespace LensScanner.Metrology.Reflection;

/// <summary>
/// Arithmetic on the values along a scan. These are plain loops because they can be compiled ahead of time: the vector libraries take
/// 0.1 s to start, which is far longer than the form of an ordinary scan takes to work out.
/// </summary>
internal static class Profiles
{
    /// <summary>target += factor · values.</summary>
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> values)
    {
        for (var i = 0; i < target.Length; i++)
        {
            target[i] += factor * values[i];
        }
    }

    public static double Mean(ReadOnlySpan<double> values)
    {
        var sum = 0.0;
        foreach (var value in values)
        {
            sum += value;
        }

        return sum / values.Length;
    }

    public static double Rms(ReadOnlySpan<double> values) => Math.Sqrt(Dot(values, values) / values.Length);

    public static double PeakToValley(ReadOnlySpan<double> values)
    {
        var least = values[0];
        var greatest = values[0];
        foreach (var value in values)
        {
            least = value < least ? value : least;
            greatest = value > greatest ? value : greatest;
        }

        return greatest - least;
    }

    /// <summary>Makes independent directions orthonormal, in place. Gram–Schmidt is applied twice, which keeps it accurate.</summary>
    public static double[][] Orthonormalise(double[][] directions)
    {
        for (var k = 0; k < directions.Length; k++)
        {
            var direction = directions[k];
            TakeOut(directions.AsSpan(0, k), direction);
            TakeOut(directions.AsSpan(0, k), direction);
            var length = Math.Sqrt(Dot(direction, direction));
            directions[k] = Array.ConvertAll(direction, value => length > 0 ? value / length : 0);
        }

        return directions;
    }

    /// <summary>Subtracts the best fit by an orthonormal basis.</summary>
    public static void TakeOut(ReadOnlySpan<double[]> basis, Span<double> values)
    {
        foreach (var direction in basis)
        {
            AddScaled(values, -Dot(direction, values), direction);
        }
    }

    public static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        var sum = 0.0;
        for (var i = 0; i < first.Length; i++)
        {
            sum += first[i] * second[i];
        }

        return sum;
    }
}
