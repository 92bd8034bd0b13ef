using LensScanner.Metrology.Imaging;
using LensScanner.Metrology.Tests.Imaging.Studies;
using static LensScanner.Metrology.Tests.Imaging.Scene;

namespace LensScanner.Metrology.Tests.Imaging;

public class HardPictureTests
{
    private const double X = 70.3;
    private const double Y = 58.6;

    [Theory]
    [InlineData(3, 0.2, 1)]
    [InlineData(8, 0.25, 3)]
    public void Under_speckle_the_uncertainty_matches_the_error(double sigma, double contrast, int grain)
    {
        var scene = new Scene(Gaussian(X, Y, sigma, 100)) { Speckle = contrast, Grain = grain };

        var spots = Enumerable.Range(0, 60).Select(seed => Assert.Single(SpotFinder.FindAll(scene.Render(seed)).Spots)).ToList();

        var error = spots.Average(spot => Math.Pow(spot.X.Value - X, 2) + Math.Pow(spot.Y.Value - Y, 2));
        var stated = spots.Average(spot => Math.Pow(spot.X.StandardUncertainty, 2) + Math.Pow(spot.Y.StandardUncertainty, 2));
        Assert.InRange(Math.Sqrt(stated / error), 0.8, 1.25);
    }

    public static TheoryData<string> Kinds => [.. SceneKinds.OneSpot.Keys];

    // The study "pictures" measures the coverage closely. If U covers 95 %, fewer than 26 of these 32 coordinates do once in a thousand times.
    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_whole_spot_is_found_and_its_centre_lies_within_U(string kind)
    {
        var tally = SceneKinds.Measure(SceneKinds.OneSpot[kind], count: 16);

        Assert.Equal(tally.Scenes, tally.Found);
        Assert.Equal(0, tally.FarOff);
        Assert.InRange(tally.Warned, 0, 3);
        Assert.InRange(tally.Covered, 0.8, 1);
    }

    [Fact]
    public void A_small_dim_spot_is_found_among_the_noise_of_a_large_frame() =>
        Assert.Equal(6, SceneKinds.Measure(SceneKinds.OneSpot["dim and small"], count: 6, width: 640, height: 480).Found);

    [Fact]
    public void An_empty_frame_has_no_spot() => Assert.All(SceneKinds.Empty.Values, kind => Assert.Equal(0, SceneKinds.Measure(kind, count: 15).Found));

    [Fact]
    public void Two_speckled_spots_stay_two() => Assert.Equal(8, SceneKinds.Measure(SceneKinds.AtTheLimits["two spots, fine speckle"], count: 8).Split);

    [Theory]
    [InlineData(0, 0)]
    [InlineData(71, 57)]
    [InlineData(157, 117)]
    public void A_cluster_of_hot_pixels_is_no_spot_and_moves_none(int left, int top)
    {
        var frame = new Scene(Gaussian(X, Y, 5, 60)).Render();
        for (var row = top; row < top + 3; row++)
        {
            frame.Pixels.AsSpan((row * frame.Width) + left, 3).Fill(255);
        }

        var spot = Assert.Single(SpotFinder.FindAll(frame).Spots);

        Assert.Equal(SpotFlaws.None, spot.Flaws);
        Assert.InRange(double.Hypot(spot.X.Value - X, spot.Y.Value - Y), 0, 0.1);
    }

    [Fact]
    public void The_smallest_spot_that_a_lens_can_make_is_no_cluster() =>
        Assert.All([70, 70.25, 70.5], x => Assert.Equal(x, SpotFinder.Find(new Scene(Gaussian(x, 58.5, 0.8, 240)).Render())!.X.Value, 0.1));

    [Fact]
    public void Three_fringes_are_one_spot()
    {
        var beam = Gaussian(X, Y, 10, 100);
        var scene = new Scene((x, y) => beam(x, y) * (1 + (0.9 * Math.Cos(Math.Tau * (x - X + 2) / 15))));

        var spot = Assert.Single(SpotFinder.FindAll(scene.Render()).Spots);

        Assert.Equal(X, spot.X.Value, 0.06);
        Assert.Equal(40, spot.DiameterX, 0.3);
    }

    [Fact]
    public void A_raw_colour_mosaic_is_measured_in_the_lasers_colour_and_a_grey_picture_is_no_mosaic()
    {
        var beam = Gaussian(X, Y, 6, 180);
        var mosaic = new Scene((x, y) => beam(x, y) * (x % 2 == 1 && y % 2 == 0 ? 1 : 0.08));

        var spot = ColourMosaic.FindSpots(mosaic.Render())!.Main!;

        Assert.Equal(X, spot.X.Value, 0.1);
        Assert.Equal(Y, spot.Y.Value, 0.1);
        Assert.Equal(24, spot.DiameterX, 0.5);
        Assert.All([1.2, 2.2, 6], sigma => Assert.Null(ColourMosaic.FindSpots(new Scene(Gaussian(X, Y, sigma, 180)).Render())));
    }
}
