using CsCheck;

namespace LensScanner.Testing;

internal static class Property
{
    public static Gen<T> AnyOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);

    /// <summary>Pure noise, or a good reply with a few bytes replaced, which gets much further into a parser.</summary>
    public static Gen<byte[]> Damaged(byte[] good) => Gen.OneOf(
        Gen.Byte.Array[0, 600],
        Gen.Select(Gen.Int[0, good.Length], Gen.Int[0, 4], Gen.OneOf(Gen.Byte, AnyOf(good)).Array[0, 4], (at, removed, inserted) =>
            (byte[])[.. good[..at], .. inserted, .. good[Math.Min(at + removed, good.Length)..]]));

    /// <summary>Checks the same cases on every run. CsCheck's own seed fixes only the first of them.</summary>
    public static void Holds<T>(Gen<T> cases, Action<T> check)
    {
        var random = new PCG(stream: 1, seed: 2024);
        for (var i = 0; i < 3000; i++)
        {
            check(cases.Generate(random, null, out _));
        }
    }
}
