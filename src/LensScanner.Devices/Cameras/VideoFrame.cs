using System.Numerics.Tensors;

namespace LensScanner.Devices.Cameras;

/// <summary>The brightness of each pixel, row by row from the top.</summary>
/// <param name="FullScale">The brightness at which the sensor saturates.</param>
internal sealed record VideoFrame(int Width, int Height, ushort[] Pixels, int FullScale)
{
    /// <summary>A picture whose pixels differ by less than this part of full scale shows nothing.</summary>
    private const double LeastContrast = 0.1;

    /// <summary>A colour that stands fewer counts than this above the brightness may be noise.</summary>
    private const int LeastColour = 24;

    /// <summary>Of a JPEG picture: the step to which each of the brightness's 8 × 8 frequencies was rounded, row by row.</summary>
    public IReadOnlyList<int>? JpegSteps { get; init; }

    /// <summary>Noise makes every true picture differ from the last, but a camera may smooth a blank one until nothing is left to differ.</summary>
    public bool IsBlank => TensorPrimitives.Max<ushort>(Pixels) - TensorPrimitives.Min<ushort>(Pixels) < Math.Max(1, LeastContrast * FullScale);

    /// <summary>
    /// A laser lights one colour, which saturates while the brightness is still far from 255: red does at 76. So the full scale
    /// is taken from the picture's most coloured pixel.
    /// </summary>
    /// <param name="excess">How far that pixel's strongest colour lies above its brightness.</param>
    public static int FullScaleInColour(int brightness, int excess) =>
        excess < LeastColour ? byte.MaxValue : Math.Max(byte.MaxValue / 10, byte.MaxValue * brightness / (brightness + excess));
}
