namespace LensScanner.Simulation;

internal static class Noise
{
    /// <summary>One of a seed's independent streams. SplitMix64's mixing comes first, because Random's neighbouring seeds correlate.</summary>
    public static Random From(int seed, int stream)
    {
        var mixed = ((ulong)(uint)seed << 32 | (uint)stream) + 0x9E3779B97F4A7C15;
        mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
        return new((int)((mixed ^ (mixed >> 31)) >> 33));
    }

    /// <summary>By the Box–Muller method.</summary>
    public static double Gaussian(this Random random, double deviation) =>
        deviation == 0 ? 0 : deviation * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
}
