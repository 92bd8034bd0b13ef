using LensScanner.Metrology.Imaging;
using static LensScanner.Metrology.Tests.Imaging.Scene;

namespace LensScanner.Metrology.Tests.Imaging;

public class SpotFinderTests
{
    private static readonly Dictionary<string, Func<double, double, Scene>> Scenes = new()
    {
        ["tiny"] = (x, y) => new(Gaussian(x, y, 1.1, 180)),
        ["small"] = (x, y) => new(Gaussian(x, y, 2, 180)),
        ["large"] = (x, y) => new(Gaussian(x, y, 12, 180)),
        ["faint"] = (x, y) => new(Gaussian(x, y, 4, 15)),
        ["elliptical"] = (x, y) => new(Gaussian(x, y, 3, 180, stretch: 3)),
        ["flat-topped"] = (x, y) => new Scene((column, row) => 150 * Math.Exp(-Math.Pow(double.Hypot(column - x, row - y) / 10, 6))),
        ["sloping background"] = (x, y) => new(Gaussian(x, y, 4, 80)) { Slope = 0.5 },
        ["hot pixels"] = (x, y) => new(Gaussian(x, y, 4, 100)) { HotPixels = 60 },
        ["far ghost"] = (x, y) => new(Gaussian(x, y, 4, 180), Gaussian(x + 50, y, 4, 90)),
        ["ghost at 6 sigma"] = (x, y) => new(Gaussian(x, y, 4, 180), Gaussian(x + 24, y, 4, 90)),
        ["ghost at 4.5 sigma"] = (x, y) => new(Gaussian(x, y, 4, 180), Gaussian(x + 18, y, 4, 90)),
        ["ghost at 3.2 sigma"] = (x, y) => new(Gaussian(x, y, 4, 180), Gaussian(x + 12, y + 5, 4, 60)),
        ["broad ghost beneath"] = (x, y) => new(Gaussian(x, y, 3, 180), Gaussian(x + 6, y, 9, 12)),
    };

    public static TheoryData<string> SceneNames => [.. Scenes.Keys];

    [Theory]
    [MemberData(nameof(SceneNames))]
    public void The_position_is_unbiased_and_its_uncertainty_matches_the_scatter(string scene)
    {
        const int Frames = 200;
        var random = new Random(7);
        double error = 0, squares = 0, stated = 0, covered = 0, flawed = 0;
        for (var seed = 0; seed < Frames; seed++)
        {
            var (x, y) = (70 + (4 * random.NextDouble()), 58 + (4 * random.NextDouble()));
            var spot = SpotFinder.Find(Scenes[scene](x, y).Render(seed))!;
            error += spot.X.Value - x;
            squares += Math.Pow(spot.X.Value - x, 2) + Math.Pow(spot.Y.Value - y, 2);
            stated += Math.Pow(spot.X.StandardUncertainty, 2) + Math.Pow(spot.Y.StandardUncertainty, 2);
            covered += (spot.X.Covers(x) ? 1 : 0) + (spot.Y.Covers(y) ? 1 : 0);
            flawed += spot.Flaws == SpotFlaws.None ? 0 : 1;
        }

        var (scatter, u) = (Math.Sqrt(squares / (2 * Frames)), Math.Sqrt(stated / (2 * Frames)));
        var figures = $"{scene}: bias {error / Frames:F4}, scatter {scatter:F4}, u {u:F4}, covered {covered / (2 * Frames):P1}, flawed {flawed}";
        TestContext.Current.SendDiagnosticMessage(figures);
        Assert.True(Math.Abs(error / Frames) < 0.5 * u && covered / (2 * Frames) > 0.92 && flawed <= 2, figures);

        // The sharp rim of a flat-topped beam counts as noise, which errs on the safe side.
        Assert.True(u > 0.85 * scatter && u < (scene == "flat-topped" ? 15 : 1.4) * scatter, figures);
    }

    // Much nearer than this, two Gaussians make a picture that one fits to within the noise.
    [Fact]
    public void A_ghost_beyond_two_sigma_is_taken_out_or_reported()
    {
        for (var distance = 8.0; distance < 40; distance += 0.25)
        {
            var spot = SpotFinder.Find(
                new Scene(Gaussian(70.3, 60.6, 4, 160), Gaussian(70.3 + distance, 60.6, 4, 48)).Render((int)(4 * distance)))!;

            Assert.Equal(70.3, spot.X.Value, 4 * spot.X.StandardUncertainty);
            Assert.True(spot.Flaws == SpotFlaws.None ? spot.X.StandardUncertainty < 0.05 : distance < 12, $"{distance}: {spot}");
        }
    }

    [Theory]
    [InlineData(255)]
    [InlineData(235)]
    public void Saturation_is_reported_wherever_the_camera_stops(int ceiling)
    {
        var spot = SpotFinder.Find(new Scene(Gaussian(70.3, 60.6, 5, 400)) { Ceiling = ceiling }.Render())!;

        Assert.Equal("saturated", Assert.Single(spot.Warnings).Code);
        Assert.Equal(70.3, spot.X.Value, 0.05);
    }

    [Theory]
    [InlineData(4, 60)]
    [InlineData(-2, 60)]
    [InlineData(157, 118)]
    public void A_spot_on_the_edge_is_reported_as_clipped(double x, double y) =>
        Assert.True(SpotFinder.Find(new Scene(Gaussian(x, y, 5, 180)).Render())!.Flaws.HasFlag(SpotFlaws.Clipped));

    [Theory]
    [InlineData(4, 165)]
    [InlineData(12, 25)]
    public void A_second_spot_with_about_as_much_light_is_reported(double sigma, double peak)
    {
        var spot = SpotFinder.Find(new Scene(Gaussian(40.5, 60, 4, 180), Gaussian(110, 60, sigma, peak)).Render())!;

        Assert.Equal(SpotFlaws.SecondSpot, spot.Flaws);
        Assert.Equal(40.5, spot.X.Value, 0.05);
    }

    [Fact]
    public void Noise_hot_pixels_and_uneven_light_are_no_spot()
    {
        Scene[] empty = [new(), new() { HotPixels = 100 }, new() { Slope = 0.8 }, new(Gaussian(80, 60, 90, 60)), new() { Ceiling = 0 }];
        Assert.All(empty, scene => Assert.All(Enumerable.Range(0, 20), seed => Assert.Null(SpotFinder.Find(scene.Render(seed)))));
    }

    [Fact]
    public void The_diameter_is_four_standard_deviations()
    {
        var spot = SpotFinder.Find(new Scene(Gaussian(80, 60, 11, 204)).Render())!;

        Assert.Equal(44, spot.DiameterX, 0.1);
        Assert.Equal(0.8, spot.Level, 0.02);
    }

    [Fact]
    public void Any_frame_gives_a_finite_spot_or_none()
    {
        var random = new Random(3);
        for (var seed = 0; seed < 1500; seed++)
        {
            var lights = Enumerable.Range(0, random.Next(4))
                .Select(_ =>
                    Gaussian(random.Next(-5, 70), random.Next(-5, 70), 0.3 + (9 * random.NextDouble()), random.Next(900), random.Next(1, 9)));
            var scene = new Scene(
                [.. lights])
            { Width = random.Next(1, 70), Height = random.Next(1, 70), HotPixels = random.Next(2) * random.Next(900) };
            if (SpotFinder.Find(scene.Render(seed)) is { } spot)
            {
                Assert.True(
                    double.IsFinite(spot.X.Value + spot.Y.Value + spot.X.ExpandedUncertainty + spot.Y.ExpandedUncertainty + spot.DiameterX));
            }
        }
    }
}
