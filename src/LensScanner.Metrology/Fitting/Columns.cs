using System.Runtime.CompilerServices;
using Lane = System.Numerics.Vector<double>;

namespace LensScanner.Metrology.Fitting;

/// <summary>Arithmetic on the first few vectors of a block's columns.</summary>
internal static class Columns
{
    /// <summary>Vector code cannot be compiled ahead of time, and a large fit is half over before the runtime would optimise it.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    [MethodImpl(Hot)]
    public static double Dot(Lane[] a, Lane[] b, int lanes)
    {
        // Four sums, so that an addition need not wait for the one before.
        Lane first = Lane.Zero, second = Lane.Zero, third = Lane.Zero, fourth = Lane.Zero;
        ReadOnlySpan<Lane> x = a.AsSpan(0, lanes), y = b.AsSpan(0, lanes);
        for (; x.Length >= 4 && y.Length >= 4; x = x[4..], y = y[4..])
        {
            first += x[0] * y[0];
            second += x[1] * y[1];
            third += x[2] * y[2];
            fourth += x[3] * y[3];
        }

        for (var i = 0; i < x.Length; i++)
        {
            first += x[i] * y[i];
        }

        return System.Numerics.Vector.Sum(first + second + third + fourth);
    }

    /// <summary>target = a · b, point by point.</summary>
    [MethodImpl(Hot)]
    public static void Multiply(Lane[] target, Lane[] a, Lane[] b, int lanes)
    {
        for (var i = 0; i < lanes; i++)
        {
            target[i] = a[i] * b[i];
        }
    }

    /// <summary>target += factor · a.</summary>
    [MethodImpl(Hot)]
    public static void AddScaled(Lane[] target, double factor, Lane[] a, int lanes)
    {
        var factors = new Lane(factor);
        for (var i = 0; i < lanes; i++)
        {
            target[i] += factors * a[i];
        }
    }

    /// <summary>target += a · b, point by point.</summary>
    [MethodImpl(Hot)]
    public static void AddProduct(Lane[] target, Lane[] a, Lane[] b, int lanes)
    {
        for (var i = 0; i < lanes; i++)
        {
            target[i] += a[i] * b[i];
        }
    }

    /// <summary>target −= a · b, point by point.</summary>
    [MethodImpl(Hot)]
    public static void SubtractProduct(Lane[] target, Lane[] a, Lane[] b, int lanes)
    {
        for (var i = 0; i < lanes; i++)
        {
            target[i] -= a[i] * b[i];
        }
    }
}
