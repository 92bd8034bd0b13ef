using System.Numerics;
using System.Runtime.CompilerServices;

namespace LensScanner.Metrology.Uncertainty;

/// <summary>
/// One of many independent, repeatable streams of random numbers: xoshiro256++ (Blackman and Vigna), with normal
/// deviates by Marsaglia and Tsang's ziggurat. A seeded <see cref="Random"/> is several times slower, has no
/// independent streams, and drawing is most of the cost of a Monte Carlo trial.
/// </summary>
internal sealed class RandomStream : Random
{
    private const int Layers = 256;
    private const double TailStart = 3.6541528853610088;
    private const double LayerArea = 0.004928673233974658;
    private const double PerStep = 1.0 / (1L << 53);

    // The half-width of each layer, from the base up, and the density there.
    private static readonly double[] Widths = LayerWidths();
    private static readonly double[] Heights = Array.ConvertAll(Widths, Density);

    private State _state;

    public RandomStream(long seed, long stream)
        : base(0)
    {
        var mix = Scramble((ulong)seed) ^ ((ulong)stream * 0xD1342543DE82EF95);
        _state = new State(Scramble(mix), Scramble(mix + 1), Scramble(mix + 2), Scramble(mix + 3));
    }

    public override double NextDouble() => (long)(_state.Next() >> 11) * PerStep;

    public double NextNormal()
    {
        var deviate = 0.0;
        FillNormal(new Span<double>(ref deviate));
        return deviate;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FillNormal(Span<double> deviates)
    {
        // A local copy of the state stays in registers.
        var (state, widths) = (_state, Widths);
        for (var i = 0; i < deviates.Length;)
        {
            var bits = state.Next();
            var layer = (int)(bits & (Layers - 1));
            var x = ((long)bits >> 10) * PerStep * widths[layer];
            if (!(Math.Abs(x) < widths[layer + 1]))
            {
                _state = state;
                x = Overhang(layer, x);
                state = _state;
                if (double.IsNaN(x))
                {
                    continue;
                }
            }

            deviates[i++] = x;
        }

        _state = state;
    }

    protected override double Sample() => NextDouble();

    private static double Density(double x) => Math.Exp(-x * x / 2);

    private static double[] LayerWidths()
    {
        var widths = new double[Layers + 1];
        (widths[0], widths[1]) = (LayerArea / Density(TailStart), TailStart);
        for (var i = 2; i < Layers; i++)
        {
            widths[i] = Math.Sqrt(-2 * Math.Log((LayerArea / widths[i - 1]) + Density(widths[i - 1])));
        }

        return widths;
    }

    /// <summary>SplitMix64, which turns neighbouring seeds into unrelated states.</summary>
    private static ulong Scramble(ulong x)
    {
        x = (x + 1) * 0x9E3779B97F4A7C15;
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    /// <summary>Settles a draw that fell outside its layer's core. NaN rejects it.</summary>
    private double Overhang(int layer, double x)
    {
        if (layer > 0)
        {
            return Heights[layer] + (NextDouble() * (Heights[layer + 1] - Heights[layer])) < Density(x) ? x : double.NaN;
        }

        while (true)
        {
            var beyond = -Math.Log(1 - NextDouble()) / TailStart;
            if (-2 * Math.Log(1 - NextDouble()) > beyond * beyond)
            {
                return Math.CopySign(TailStart + beyond, x);
            }
        }
    }

    private struct State(ulong a, ulong b, ulong c, ulong d)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ulong Next()
        {
            var (result, shifted) = (BitOperations.RotateLeft(a + d, 23) + a, b << 17);
            c ^= a;
            d ^= b;
            b ^= c;
            a ^= d;
            c ^= shifted;
            d = BitOperations.RotateLeft(d, 45);
            return result;
        }
    }
}
