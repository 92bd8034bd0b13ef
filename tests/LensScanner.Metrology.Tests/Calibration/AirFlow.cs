using LensScanner.Metrology.Calibration;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Tests.Calibration;

/// <summary>dP = 95·Q + 315·Q² at 296.8 K and 102 kPa; the first term scales with viscosity (Sutherland), the second with density.</summary>
internal sealed record AirFlow(double Viscous = 1, double Turbulent = 1, double SignalOffset = 0)
{
    public static AirFlow Type { get; } = new();

    public static double[][] Grid(int signals = 13, int temperatures = 5, int pressures = 5) =>
    [
        .. from p in Spaced(pressures, 100, 120)
           from t in Spaced(temperatures, 273.15, 313.15)
           from dP in Spaced(signals, 10, 250)
           select new[] { dP, t, p },
    ];

    public static double[][] Scattered(int count, RandomStream random) =>
        [.. Enumerable.Range(0, count).Select(_ => new[] { 10 + (240 * random.NextDouble()), 273.15 + (40 * random.NextDouble()), 100 + (20 * random.NextDouble()) })];

    public static double[] Spaced(int count, double from, double to) => MathNet.Numerics.Generate.LinearSpaced(count, from, to);

    /// <summary>Shows a figure that docs/flow.md quotes.</summary>
    public static void Report(FormattableString figure) => TestContext.Current.TestOutputHelper?.WriteLine(FormattableString.Invariant(figure));

    /// <summary>The last name is the output's.</summary>
    public static Samples Table(string names, IEnumerable<double[]> points, Func<double[], double> output)
    {
        var columns = LeastSquares.Transposed([.. points.Select(point => (double[])[.. point, output(point)])])
            .Zip(names.Split(','), (values, name) => new SampleColumn(name, "", values)).ToArray();
        return new Samples("the table", columns[..^1], columns[^1]);
    }

    public double Q(double[] point)
    {
        var (dP, t, p) = (point[0] + SignalOffset, point[1], point[2]);
        var a = 95 * Viscous * Math.Pow(t / 296.8, 1.5) * (296.8 + 110.4) / (t + 110.4);
        var b = 315 * Turbulent * (p / 102) * (296.8 / t);
        return (Math.Sqrt((a * a) + (4 * b * dP)) - a) / (2 * b);
    }

    public Samples Measure(IEnumerable<double[]> points, RandomStream random, double noise = 0.001) =>
        Table("dP,T,P,Q", points, point => Q(point) * (1 + (noise * random.NextNormal())));

    /// <summary>As a part of the reading, on a grid that has the corners and mostly lies between the calibration's points.</summary>
    public double WorstError(Characteristic model) => Grid(49, 4, 4).Max(point => Math.Abs((model.ValueAt(point) / Q(point)) - 1));

    /// <summary>The part of fresh noisy readings that lie within ± U.</summary>
    public double Coverage(Characteristic model, RandomStream random, double noise = 0.001) =>
        Scattered(300, random).Average(point => model.QuantityAt(point).Covers(Q(point) * (1 + (noise * random.NextNormal()))) ? 1 : 0);
}
