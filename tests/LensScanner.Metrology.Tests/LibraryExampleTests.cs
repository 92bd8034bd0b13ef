using System.Text.RegularExpressions;
using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Tests;

public sealed class LibraryExampleTests
{
    [Fact]
    public void The_examples_work()
    {
        var readings = new Readings(H: [4, 5, 6, 7], B: [20.2, 25.3, 30.6, 35.9]) { UH = 0.001, UB = 0.1 };
        var surface = SurfaceAnalysis.Fit(readings, new Geometry { Distance = new Stated(100, Uncertainty: 0.1) });
        Assert.InRange(surface.Radius.Value, 49.944, 50.158);

        var decay = new FunctionModel((x, p, y) => y[0] = p[0] * Math.Exp(-x[0] / p[1]));
        var points = FitData.FromPoints(x: [0, 1, 2, 3], uX: 0.01, y: [8, 4, 2, 1], uY: 0.05);
        var fit = Fitter.Fit(decay, points, [Parameter.Free("amplitude", start: 5), Parameter.Free("time", start: 1)]);
        Assert.Equal(1 / Math.Log(2), fit.Values[1], 1e-8);

        var inputs = new InputSet([new Input("width", 30, 0.03, "mm"), Input.Rectangular("height", 20, halfWidth: 0.05, "mm")]);
        var area = Gum.Propagate(x => x[0] * x[1], inputs, "mm²");
        var check = MonteCarlo.Propagate(x => x[0] * x[1], inputs).Validate(area.Result);
        Assert.Equal(Math.Sqrt(0.36 + 0.75), area.Result.StandardUncertainty, 1e-8);

        // By numerical convolution of the two inputs, the true interval is this much narrower than ± 2u.
        Assert.Equal(0.108, check.Difference, 0.01);
    }

    [Fact]
    public void The_manual_shows_those_examples()
    {
        var source = File.ReadAllText(Checkout.PathOf($"tests/LensScanner.Metrology.Tests/{nameof(LibraryExampleTests)}.cs"));
        var lines = Regex.Matches(File.ReadAllText(Checkout.PathOf("docs/library.md")), "(?m)^var .*;");
        Assert.NotEmpty(lines);
        Assert.All(lines, line => Assert.Contains(line.Value, source, StringComparison.Ordinal));
    }
}
