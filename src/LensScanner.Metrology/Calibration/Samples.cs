using MathNet.Numerics.Statistics;

namespace LensScanner.Metrology.Calibration;

internal sealed record SampleColumn(string Name, string Unit, double[] Values)
{
    public string Label => Unit.Length > 0 ? $"{Name} [{Unit}]" : Name;
}

/// <summary>Points at which an output was measured together with its inputs, the signal first.</summary>
/// <param name="Source">What messages call the table.</param>
internal sealed record Samples(string Source, IReadOnlyList<SampleColumn> Inputs, SampleColumn Output)
{
    // An input with less than this part of its own is a mix of the others but for the rounding of the file.
    private const double Collinear = 1e-5;

    public int Count => Output.Values.Length;

    /// <summary>What messages call a point.</summary>
    public Func<int, string> Place { get; init; } = point => Invariant($"point {point + 1}");

    public double[] Point(int point) => [.. Inputs.Select(input => input.Values[point])];

    public Samples Subset(IReadOnlyList<int> points)
    {
        return new(Source, [.. Inputs.Select(Pick)], Pick(Output));

        SampleColumn Pick(SampleColumn column) => column with { Values = [.. points.Select(point => column.Values[point])] };
    }

    /// <summary>Refuses a table that cannot give even a plane with a scatter about it.</summary>
    public void Check(int maxInputs)
    {
        if (Inputs.Count == 0 || Inputs.Count > maxInputs)
        {
            throw new BadInputException(Inputs.Count == 0
                ? $"{Source} has no input column besides {Output.Name}."
                : $"{Source} has {Inputs.Count} input columns, and the limit is {maxInputs}; choose some with --inputs.");
        }

        CheckSize(CalibrationLimits.Points);
        RequirePointsFor(Inputs.Count + 1, $"even a model that is linear in {Listed(Inputs)}");
        foreach (var column in Inputs.Append(Output))
        {
            var (least, most) = (column.Values.Min(), column.Values.Max());
            if (most - least <= Math.Max(1e-12 * Math.Abs(most), 1 / CalibrationLimits.Magnitude))
            {
                var advice = ReferenceEquals(column, Output) ? "there is nothing to fit" : "its effect cannot be found: vary it, or leave it out";
                throw new BadInputException(Invariant($"{Source}: the column {column.Name} is constant at {most:G6}, so {advice}."));
            }
        }

        if (Dependence(Collinear) is { } dependence)
        {
            throw new BadInputException($"{Source}: {dependence} are collinear, so their effects cannot be separated; leave one out.");
        }
    }

    public void CheckSize(int maxPoints)
    {
        if (Count > maxPoints)
        {
            throw new BadInputException(Invariant($"{Source} has {Count:N0} points, and the limit is {maxPoints:N0}."));
        }

        foreach (var column in Inputs.Append(Output))
        {
            if (Array.FindIndex(column.Values, value => !(Math.Abs(value) <= CalibrationLimits.Magnitude)) is >= 0 and var point)
            {
                throw new BadInputException(Invariant($"{Place(point)}: {column.Name} is beyond the limit of ±{CalibrationLimits.Magnitude:0e0}."));
            }
        }
    }

    /// <summary>One point more than there are coefficients is the least that shows a scatter.</summary>
    public void RequirePointsFor(int coefficients, string model)
    {
        if (Count <= coefficients)
        {
            throw new BadInputException(
                $"{Source} has too few points: {model} has {coefficients} coefficients and needs at least {coefficients + 1}, not {Count}.");
        }
    }

    /// <summary>Names the first inputs of which one follows from the others to within this part of its spread.</summary>
    public string? Dependence(double part)
    {
        var standardised = Inputs.Select(input => Standardised(input.Values)).ToArray();
        for (var last = 1; last < Inputs.Count; last++)
        {
            var fit = LeastSquares.Fit(standardised[..last], standardised[last], 1);
            if (fit.ChiSquared < part * part * Count)
            {
                var largest = fit.Values.Max(Math.Abs);
                return Listed([.. Inputs.Take(last).Where((_, input) => Math.Abs(fit.Values[input]) > 1e-3 * largest), Inputs[last]]);
            }
        }

        return null;
    }

    private static string Listed(IReadOnlyList<SampleColumn> columns) =>
        columns is [var only] ? only.Name : $"{string.Join(", ", columns.SkipLast(1).Select(column => column.Name))} and {columns[^1].Name}";

    private static double[] Standardised(double[] values)
    {
        var (mean, deviation) = values.MeanStandardDeviation();
        return Array.ConvertAll(values, value => (value - mean) / deviation);
    }
}
