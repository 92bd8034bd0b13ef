using LensScanner.Metrology.Reflection;

namespace LensScanner.Metrology.Tests.Reflection;

/// <summary>The two tables of Więcek et al. (2024).</summary>
internal static class Published
{
    public static Geometry SphereBench { get; } = new() { Distance = Stated.Exact(100) };

    public static Geometry ParabolaBench { get; } = new() { Distance = Stated.Exact(98), Separation = Stated.Exact(29) };

    public static Readings Sphere => new(Column("sphere", 0, 1), Column("sphere", 1, 1)) { UH = 0.001, UB = 0.1 };

    public static Readings Parabola => new(Column("parabola", 0, 10), Column("parabola", 1, 10))
    {
        Second = Column("parabola", 2, 10),
        SecondIsStep = true,
        UH = 0.001,
        UB = 0.1,
    };

    private static double[] Column(string table, int column, double toMillimetres) =>
    [
        .. File.ReadLines(Checkout.PathOf($"examples/surfaces/{table}.csv")).Where(line => char.IsAsciiDigit(line[0]))
            .Select(line => toMillimetres * Numbers.Parse(line.Split(',')[column])),
    ];
}
