using CsCheck;

namespace LensScanner.Devices.Tests;

internal static class Property
{
    public static Gen<T> AnyOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);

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
