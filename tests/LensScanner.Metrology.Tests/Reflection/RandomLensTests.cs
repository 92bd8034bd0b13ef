using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Tests.Reflection;

public sealed class RandomLensTests
{
    /// <summary>The last five have a weak front and a steep convex back, whose spot is hard to start a fit on.</summary>
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 20), 41, 44, 152, 307, 472];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_lens_is_near_the_truth_or_has_both_readings_whichever_spot_comes_first(int seed)
    {
        var random = new Random(seed);
        var (lens, reach) = Draw(random);
        double?[] lights = [null, null, 8, 0.12, 0.99];
        var readings = lens.Scan(seed, light: lights[random.Next(lights.Length)], reach: reach);

        var result = LensAnalysis.Fit(random.Next(2) == 0 ? readings : readings.Swapped(), TwoFaces.Bench, new SurfaceOptions(), lens.AsStated);

        var other = result.MayBeJudged ? null : result.Faces!.OtherReading;
        Assert.True(IsNear(result.Curvature, result.Lens!.BackCurvature) || IsNear(other?.Curvature, other?.BackCurvature), $"R1 = {lens.R1} and R2 = {lens.R2} gave {result.Radius}");

        bool IsNear(Quantity? front, Quantity? back) =>
            Math.Abs(front?.Value - (1 / lens.R1) ?? double.NaN) < 2 * front?.ExpandedUncertainty
            && Math.Abs(back?.Value - (1 / lens.R2) ?? double.NaN) < 2 * back?.ExpandedUncertainty;
    }

    /// <summary>Radii of 8 to 1,000 mm and flats, up to 1 mm off centre along the scan and half as much across it.</summary>
    private static (TwoFaces Lens, double Reach) Draw(Random random)
    {
        double Radius() => random.Next(6) == 0 ? double.PositiveInfinity : ((2 * random.Next(2)) - 1) * 8 * Math.Pow(125, random.NextDouble());
        var (front, back) = (Radius(), Radius());
        var reach = Math.Min(2.5 + (9.5 * random.NextDouble()), 0.6 * Math.Min(Math.Abs(front), Math.Abs(back)));
        var thickness = 1 + (4 * random.NextDouble()) + Math.Max(0, TwoFaces.Sag(front, reach) - TwoFaces.Sag(back, reach));
        var centre = ((2 * random.NextDouble()) - 1, random.Next(2) * 0.5 * random.NextDouble());
        return (new TwoFaces(front, back, thickness, 1.45 + (0.4 * random.NextDouble())) { Centre = centre }, reach);
    }
}
