namespace LensScanner.Simulation.Cameras;

/// <summary>
/// The grain of laser light on a rough screen. Neither the screen nor the camera moves, so each pixel sees its own fixed share of
/// whatever laser light falls there, in every frame and every scan. The grains are finer than a pixel, so neighbours are independent.
/// </summary>
internal sealed class ScreenSpeckle
{
    /// <summary>The pattern repeats after this many pixels, which is more than a spot is wide.</summary>
    private const int Side = 256;

    private readonly float[] _shares = new float[Side * Side];

    /// <param name="contrast">The standard deviation of a pixel's light over its mean.</param>
    public ScreenSpeckle(double contrast, Random random)
    {
        // The sum of many grains has a gamma distribution, for which Wilson and Hilferty's cube of a normal stands.
        var deviation = contrast / 3;
        for (var i = 0; i < _shares.Length; i++)
        {
            _shares[i] = (float)Math.Pow(Math.Max(0, 1 - deviation * deviation + random.Gaussian(deviation)), 3);
        }
    }

    public double At(int column, int row) => _shares[row % Side * Side + column % Side];
}
