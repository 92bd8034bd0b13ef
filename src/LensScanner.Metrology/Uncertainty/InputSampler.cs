using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace LensScanner.Metrology.Uncertainty;

/// <summary>
/// Draws inputs from their distributions (JCGM 101, 6.4). Correlated inputs are joined through correlated normal
/// deviates, which is exact for normal and t inputs and within 0.03 of the stated correlation for the other shapes.
/// </summary>
internal sealed class InputSampler(InputSet inputs)
{
    private const int RowsPerTile = 64;

    // The inputs' estimates and uncertainties, repeated for many rows so that whole vectors can be scaled at once.
    private readonly double[] _values = Tile(inputs.Select(input => input.Value));
    private readonly double[] _uncertainties = Tile(inputs.Select(input => input.StandardUncertainty));

    /// <summary>Fills a row of values, one for each input, for each of some trials.</summary>
    public void Fill(RandomStream random, Span<double> rows)
    {
        random.FillNormal(rows);
        foreach (var group in inputs.Groups)
        {
            if (group.Root is not null || inputs[group.Members[0]].Distribution != Distribution.Normal)
            {
                Reshape(group, random, rows);
            }
        }

        for (var start = 0; start < rows.Length; start += _values.Length)
        {
            var tile = rows.Slice(start, Math.Min(_values.Length, rows.Length - start));
            TensorPrimitives.MultiplyAdd(tile, _uncertainties.AsSpan(0, tile.Length), _values.AsSpan(0, tile.Length), tile);
        }
    }

    private static double[] Tile(IEnumerable<double> row) => [.. Enumerable.Repeat(row.ToArray(), RowsPerTile).SelectMany(copy => copy)];

    /// <summary>The deviate of unit variance that has the same probability below it as a normal one.</summary>
    private static double Bounded(Distribution distribution, double normal)
    {
        var centred = (2 * Normal.CDF(0, 1, normal)) - 1;
        return distribution switch
        {
            Distribution.Rectangular => Math.Sqrt(3) * centred,
            Distribution.Triangular => Math.CopySign(Math.Sqrt(6) * (1 - Math.Sqrt(1 - Math.Abs(centred))), centred),
            _ => Math.Sqrt(2) * Math.Sin(Math.PI / 2 * centred),
        };
    }

    private void Reshape(CorrelatedGroup group, RandomStream random, Span<double> rows)
    {
        var members = group.Members;
        var independent = new double[members.Length];
        for (var start = 0; start < rows.Length; start += inputs.Count)
        {
            var row = rows.Slice(start, inputs.Count);
            for (var a = 0; a < members.Length; a++)
            {
                independent[a] = row[members[a]];
            }

            // Inputs from the same repeats share one estimate of the scatter.
            double degrees = 0, widening = 1;
            for (var a = 0; a < members.Length; a++)
            {
                var normal = group.Root is null ? independent[a] : 0;
                for (var b = 0; group.Root is not null && b < members.Length; b++)
                {
                    normal += group.Root[a, b] * independent[b];
                }

                var input = inputs[members[a]];
                if (input.Distribution == Distribution.StudentT && input.DegreesOfFreedom != degrees)
                {
                    degrees = input.DegreesOfFreedom;
                    widening = double.IsFinite(degrees) ? Math.Sqrt(degrees / Gamma.Sample(random, degrees / 2, 0.5)) : 1;
                }

                row[members[a]] = input.Distribution switch
                {
                    Distribution.Normal => normal,
                    Distribution.StudentT => normal * widening,
                    _ => Bounded(input.Distribution, normal),
                };
            }
        }
    }
}
