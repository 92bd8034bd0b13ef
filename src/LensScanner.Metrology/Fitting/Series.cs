using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LensScanner.Metrology.Fitting;

/// <summary>A number for each point: either the same for all of them, or a list. The default is zero for all.</summary>
public readonly struct Series
{
    private readonly double _constant;
    private readonly ReadOnlyMemory<double> _values;

    public Series(double constant) => _constant = constant;

    public Series(ReadOnlyMemory<double> values)
    {
        _values = values;
        IsList = true;
    }

    public bool IsList { get; }

    internal bool IsZero => IsList ? !_values.Span.ContainsAnyExcept(0.0) : _constant == 0;

    /// <summary>The number, if it is the same for every point.</summary>
    internal double? Constant => !IsList ? _constant : _values.IsEmpty || _values.Span.ContainsAnyExcept(this[0]) ? null : this[0];

    public double this[int point] => IsList ? _values.Span[point] : _constant;

    public static implicit operator Series(double constant) => new(constant);

    public static implicit operator Series(double[] values) => new(values);

    internal bool Covers(int points) => !IsList || _values.Length == points;

    /// <summary>The places of the least and the greatest of so many points.</summary>
    internal (int Least, int Greatest) Extremes(int points)
    {
        var values = IsList ? _values.Span[..points] : [];
        if (values.IsEmpty)
        {
            return (0, 0);
        }

        var (least, greatest) = Bounds(values);
        return (values.IndexOf(least), values.IndexOf(greatest));
    }

    /// <summary>The first point whose number is NaN or outside a range, or −1.</summary>
    internal int FirstOutside(double least, double greatest)
    {
        var values = IsList ? _values.Span : new ReadOnlySpan<double>(in _constant);
        if (values.IsEmpty || (Bounds(values) is var (low, high) && low >= least && high <= greatest))
        {
            return -1;
        }

        var point = 0;
        while (values[point] >= least && values[point] <= greatest)
        {
            point++;
        }

        return point;
    }

    internal Series Times(double factor) => IsList ? Array.ConvertAll(_values.ToArray(), value => factor * value) : new Series(factor * _constant);

    internal Series Select(IReadOnlyList<int> points)
    {
        var self = this;
        return IsList ? points.Select(point => self[point]).ToArray() : self;
    }

    /// <summary>Copies points into vectors, and fills what is left of the last vector with the last point.</summary>
    internal void CopyTo(Span<Vector<double>> lanes, int start, int count)
    {
        if (!IsList)
        {
            lanes.Fill(new Vector<double>(_constant));
            return;
        }

        var target = MemoryMarshal.Cast<Vector<double>, double>(lanes);
        _values.Span.Slice(start, count).CopyTo(target);
        target[count..].Fill(target[count - 1]);
    }

    /// <summary>Both are NaN if any value is.</summary>
    private static (double Least, double Greatest) Bounds(ReadOnlySpan<double> values)
    {
        // Vector code is compiled when it is first run, which would cost a short table more than it saves.
        const int LeastForVectors = 100;
        if (values.Length >= LeastForVectors)
        {
            return VectorBounds(values);
        }

        var (least, greatest) = (values[0], values[0]);
        foreach (var value in values)
        {
            least = Math.Min(least, value);
            greatest = Math.Max(greatest, value);
        }

        return (least, greatest);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (double Least, double Greatest) VectorBounds(ReadOnlySpan<double> values) => (TensorPrimitives.Min(values), TensorPrimitives.Max(values));
}
