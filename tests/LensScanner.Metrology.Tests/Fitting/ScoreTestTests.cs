using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Metrology.Tests.Fitting;

public class ScoreTestTests
{
    // The oracle is the second fit that the test spares. Over so small a change, a conic is linear in k to a per cent.
    [Theory]
    [InlineData(0)]
    [InlineData(0.05)]
    public void The_gain_is_the_fall_in_chi_squared_when_the_parameter_is_freed(double uDistance)
    {
        var random = new Random(3);
        double[] h = [.. Enumerable.Range(0, 300).Select(i => 4 + (0.03 * i))];
        var b = Array.ConvertAll(h, at => SpotOfSphere(at) + (2e-5 * at * at * at) + MathNet.Numerics.Distributions.Normal.Sample(random, 0, 0.02));
        var geometry = new Geometry { Distance = new Stated(100, uDistance) };
        var problem = SurfaceProblem.From(new Readings(h, b) { UH = 0.001, UB = 0.02 }, geometry, new SurfaceOptions());
        var sphere = problem.Solve();
        var conic = problem.StartedAt(sphere.Values).Freeing(Term.Conic).Solve();

        var gain = new FitExamination(sphere, new double[sphere.Values.Count], candidate: (int)Term.Conic).GainOfFreeing;

        Assert.InRange(gain!.Value / (sphere.ChiSquared - conic.ChiSquared), 0.99, 1.01);
    }

    private static double SpotOfSphere(double h) => h + (Math.Tan(2 * Math.Asin(h / 50)) * (150 - Math.Sqrt(2500 - (h * h))));
}
