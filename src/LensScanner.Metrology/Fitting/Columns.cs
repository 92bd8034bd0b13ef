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
        var sum = Lane.Zero;
        for (var i = 0; i < lanes; i++)
        {
            sum += a[i] * b[i];
        }

        return System.Numerics.Vector.Sum(sum);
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
