using System.Collections;
using MathNet.Numerics.LinearAlgebra;

namespace LensScanner.Metrology.Uncertainty;

/// <summary>The inputs of a measurement, in the order its function takes them, and their correlations. It never changes.</summary>
public sealed class InputSet : IReadOnlyList<Input>
{
    private readonly Input[] _inputs;
    private readonly double[,]? _correlation;

    /// <param name="correlation">A row and a column for each input. The diagonal is taken to be 1.</param>
    public InputSet(IEnumerable<Input> inputs, double[,]? correlation = null)
    {
        _inputs = [.. inputs];
        _correlation = (double[,]?)correlation?.Clone();
        foreach (var input in _inputs)
        {
            if (double.IsNaN(input.Value) || !double.IsFinite(input.StandardUncertainty) || input.StandardUncertainty < 0)
            {
                throw new BadInputException($"{input.Name} needs a value, and a finite uncertainty that is not negative.");
            }

            if (!(input.DegreesOfFreedom > 0))
            {
                throw new BadInputException($"The degrees of freedom of {input.Name} must be above zero.");
            }
        }

        Groups = FindGroups();
    }

    public int Count => _inputs.Length;

    /// <summary>The inputs, split into sets that are independent of one another.</summary>
    internal IReadOnlyList<CorrelatedGroup> Groups { get; }

    public Input this[int index] => _inputs[index];

    /// <summary>Means of quantities that were read together, with the correlations that the readings show (GUM 5.2.3).</summary>
    public static InputSet FromJointRepeats(IReadOnlyList<(string Name, double[] Readings)> series)
    {
        var correlation = MathNet.Numerics.Statistics.Correlation.PearsonMatrix(series.Select(one => one.Readings));
        return new(series.Select(one => Input.FromRepeats(one.Name, one.Readings)), correlation.Map(r => double.IsNaN(r) ? 0 : r).ToArray());
    }

    public double Correlation(int a, int b) => a == b ? 1 : _correlation?[a, b] ?? 0;

    public IEnumerator<Input> GetEnumerator() => _inputs.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private List<CorrelatedGroup> FindGroups()
    {
        if (_correlation is not null && (_correlation.GetLength(0) != Count || _correlation.GetLength(1) != Count))
        {
            throw new BadInputException($"The correlation matrix needs a row and a column for each of the {Count} inputs.");
        }

        var groups = new List<CorrelatedGroup>();
        var left = Enumerable.Range(0, Count).ToList();
        while (left.Count > 0)
        {
            List<int> members = [left[0]];
            left.RemoveAt(0);
            for (var i = 0; i < members.Count; i++)
            {
                members.AddRange(left.Where(other => Correlation(members[i], other) != 0 || Correlation(other, members[i]) != 0).ToList());
                left.RemoveAll(members.Contains);
            }

            groups.Add(new([.. members], members.Count > 1 ? Root(members) : null, members.Min(i => _inputs[i].DegreesOfFreedom)));
        }

        return groups;
    }

    /// <summary>By eigenvectors, as Cholesky's method fails on inputs that are fully correlated.</summary>
    private double[,] Root(List<int> members)
    {
        var matrix = Matrix<double>.Build.Dense(members.Count, members.Count, (a, b) => Correlation(members[a], members[b]));
        if ((matrix - matrix.Transpose()).FrobeniusNorm() < 1e-9 && matrix.Evd(Symmetricity.Symmetric) is var eigen && eigen.D.Diagonal().Minimum() > -1e-9)
        {
            return (eigen.EigenVectors * eigen.D.Map(value => Math.Sqrt(Math.Max(value, 0)))).ToArray();
        }

        throw new BadInputException($"The correlations among {string.Join(", ", members.Select(i => _inputs[i].Name))} contradict one another.");
    }
}

/// <param name="Root">S with S·Sᵀ = the members' correlation matrix; null for an input on its own.</param>
/// <param name="DegreesOfFreedom">The least of the members'. Correlated inputs count as one part of a variance (Willink 2007).</param>
internal sealed record CorrelatedGroup(int[] Members, double[,]? Root, double DegreesOfFreedom);
