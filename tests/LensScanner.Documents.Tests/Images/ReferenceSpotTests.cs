using System.Globalization;
using LensScanner.Documents.Images;
using LensScanner.Metrology.Imaging;

namespace LensScanner.Documents.Tests.Images;

/// <summary>Real laser spots from Scott Prahl's laserbeamsize.</summary>
public class ReferenceSpotTests
{
    [Theory]
    [InlineData("t-hene.pgm")]
    [InlineData("t-666mm.pgm")]
    [InlineData("t-495mm.pgm")]
    [InlineData("t-510mm.pgm")]
    [InlineData("k-200mm.png")]
    public void A_real_spot_is_where_two_other_methods_put_it(string file)
    {
        var expected = ReferenceData.Rows("spots/expected.csv").Single(row => row["file"] == file);

        var spot = SpotFinder.Find(ImageFile.Read(ReferenceData.PathOf($"spots/{file}")))!;

        Assert.InRange(Distance("clip"), 0, 3);
        Assert.InRange(Distance("gauss"), 0, 0.5);
        Assert.Equal(file == "k-200mm.png" ? SpotFlaws.Saturated : SpotFlaws.None, spot.Flaws);

        double Distance(string method) => double.Hypot(
            spot.X.Value - double.Parse(expected[$"x_{method}"], CultureInfo.InvariantCulture),
            spot.Y.Value - double.Parse(expected[$"y_{method}"], CultureInfo.InvariantCulture));
    }
}
