using System.Numerics;
using System.Runtime.CompilerServices;
using Lane = System.Numerics.Vector<double>;

namespace LensScanner.Metrology.Reflection;

/// <summary>
/// z(h) = c·h² / (1 + √(1 − (1 + k)·c²·h²)) + A4·h⁴ + A6·h⁶ + …, with z positive away from the screen, so that c = 1/R is
/// positive for a surface that is convex toward the beam.
/// </summary>
internal readonly ref struct SurfaceShape
{
    private readonly double _curvature;
    private readonly double _eccentric;
    private readonly ReadOnlySpan<double> _coefficients;

    public SurfaceShape(ReadOnlySpan<double> parameters)
    {
        _curvature = parameters[(int)Term.Curvature];
        _eccentric = (1 + parameters[(int)Term.Conic]) * _curvature * _curvature;
        _coefficients = parameters.Slice((int)Term.A4, Terms.MaxHeldCoefficients);
        _coefficients = _coefficients[..(_coefficients.LastIndexOfAnyExcept(0.0) + 1)];
    }

    /// <summary>NaN beyond the edge of a sphere or ellipsoid.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SurfacePoint At(Lane h)
    {
        var square = h * h;
        var root = Vector.SquareRoot(Lane.One - (_eccentric * square));
        var both = Lane.One / (root * (Lane.One + root));
        var (perRoot, perOnePlusRoot) = (both * (Lane.One + root), both * root);
        var sag = _curvature * square * perOnePlusRoot;
        var slope = _curvature * h * perRoot;
        var bend = _curvature * perRoot * perRoot * perRoot;
        var power = square;
        for (var i = 0; i < _coefficients.Length; i++, power *= square)
        {
            double order = 4 + (2 * i);
            var term = _coefficients[i] * power;
            sag += term * square;
            slope += order * term * h;
            bend += order * (order - 1) * term;
        }

        return new SurfacePoint(sag, slope, bend, perRoot, perOnePlusRoot);
    }
}

/// <param name="Slope">z′ = tan α.</param>
/// <param name="Bend">z″.</param>
/// <param name="PerRoot">1/√(1 − (1 + k)·c²·h²).</param>
internal readonly record struct SurfacePoint(Lane Sag, Lane Slope, Lane Bend, Lane PerRoot, Lane PerOnePlusRoot);
