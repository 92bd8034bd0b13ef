using System.Numerics;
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
        var (least, greatest) = (0, 0);
        for (var i = 1; i < values.Length; i++)
        {
            (least, greatest) = (values[i] < values[least] ? i : least, values[i] > values[greatest] ? i : greatest);
        }

        return (least, greatest);
    }

    /// <summary>The first point whose number is NaN or outside a range, or −1.</summary>
    internal int FirstOutside(double least, double greatest)
    {
        var values = IsList ? _values.Span : new ReadOnlySpan<double>(in _constant);
        for (var i = 0; i < values.Length; i++)
        {
            if (!(values[i] >= least && values[i] <= greatest))
            {
                return i;
            }
        }

        return -1;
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
}
