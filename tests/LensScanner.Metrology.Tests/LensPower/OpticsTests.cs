using LensScanner.Metrology.LensPower;

namespace LensScanner.Metrology.Tests.LensPower;

public class OpticsTests
{
    private const double Flat = double.PositiveInfinity;

    // Edmund Optics 45-508, 45-512, 45-918, 45-920, 45-886 and 63-682: N-BK7 at the d line.
    [Theory]
    [InlineData(25.84, Flat, 4.9, 46.75)]
    [InlineData(51.68, Flat, 4.3, 97.13)]
    [InlineData(-24.81, Flat, 3.5, -50.31)]
    [InlineData(-20.67, Flat, 3.5, -42.31)]
    [InlineData(40.67, -40.67, 5.3, 38.44)]
    [InlineData(82.00, -82.00, 4.0, 78.67)]
    public void Catalogue_lenses_have_their_published_back_focal_lengths(double front, double back, double thickness, double published) =>
        Assert.Equal(published, 1000 / Optics.BackVertexPower(front, back, thickness, Glass.Named("N-BK7").IndexAt(Glass.HeliumD)), 0.04);

    [Theory]
    [InlineData("N-BK7", Glass.HeliumD, 1.51680)]
    [InlineData("nbk7", Glass.MercuryE, 1.51872)]
    [InlineData("N-BK7", 632.8, 1.51509)]
    [InlineData("N-K5", Glass.HeliumD, 1.52249)]
    [InlineData("n-k5", Glass.MercuryE, 1.52458)]
    public void Glasses_have_their_catalogue_indices(string name, double wavelength, double index) =>
        Assert.Equal(index, Glass.Named(name).IndexAt(wavelength), 5e-6);

    // From refracting a ray as a vector, in numpy.
    [Fact]
    public void A_prism_bends_light_by_Snells_law() => Assert.Equal(4.96723, Optics.PrismPower(double.DegreesToRadians(5.4), 1.5236), 1e-5);

    [Theory]
    [InlineData(59.0)]
    [InlineData(-132.6)]
    public void A_spherometer_finds_the_sphere_that_its_balls_rest_on(double radius)
    {
        // The balls' centres lie on a circle of radius d/√3, on a sphere one ball's radius outside the glass.
        var (spacing, ball) = (14.0, 1.5);
        var centres = radius + ball;
        var sag = centres - Math.CopySign(Math.Sqrt((centres * centres) - (spacing * spacing / 3)), centres);
        Assert.Equal(radius, Optics.SpherometerRadius(sag, spacing, ball), 1e-9);
    }
}
