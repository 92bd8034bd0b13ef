using System.Globalization;

namespace LensScanner.Testing;

internal static class Numbers
{
    public static double Parse(string text) => text == "inf" ? double.PositiveInfinity : double.Parse(text, CultureInfo.InvariantCulture);

    public static double[] Column(this IEnumerable<Dictionary<string, string>> rows, string name) => [.. rows.Select(row => Parse(row[name]))];

    /// <summary>Asserts agreement to so many significant digits.</summary>
    public static void AssertDigits(double expected, double actual, double digits) =>
        Assert.Equal(expected, actual, Math.Abs(expected) * Math.Pow(10, -digits));

    /// <summary>Asserts that a number rounds to a printed figure.</summary>
    public static void AssertPrinted(string printed, double actual) =>
        Assert.Equal(Parse(printed), actual, 0.5001 * Math.Pow(10, -printed.Split('.').Skip(1).Sum(decimals => decimals.Length)));
}
