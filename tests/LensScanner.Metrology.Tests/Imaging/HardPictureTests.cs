using LensScanner.Metrology.Imaging;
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

    // The background's noise is 1.6 counts.
    [Fact]
    public void A_spot_of_five_times_the_noise_is_found() =>
        Assert.All(Enumerable.Range(0, 30), seed => Assert.Equal(X, SpotFinder.Find(new Scene(Gaussian(X, Y, 4, 8)).Render(seed))!.X.Value, 0.8));

    [Fact]
    public void Three_fringes_are_one_spot()
    {
        var beam = Gaussian(X, Y, 10, 100);
        var scene = new Scene((x, y) => beam(x, y) * (1 + (0.9 * Math.Cos(Math.Tau * (x - X + 2) / 15))));

        var spot = Assert.Single(SpotFinder.FindAll(scene.Render()).Spots);

        Assert.True(spot.X.Covers(X) && spot.DiameterX > 30, spot.ToString());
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
