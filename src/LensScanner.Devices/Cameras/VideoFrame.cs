using System.Numerics.Tensors;

namespace LensScanner.Devices.Cameras;

/// <summary>The brightness of each pixel, row by row from the top.</summary>
internal sealed record VideoFrame(int Width, int Height, ushort[] Pixels, int FullScale)
{
    /// <summary>A picture whose pixels differ by less than this part of full scale shows nothing.</summary>
    private const double LeastContrast = 0.1;

    /// <summary>Of a JPEG picture: the step to which each of the brightness's 8 × 8 frequencies was rounded, row by row.</summary>
    public IReadOnlyList<int>? JpegSteps { get; init; }

    /// <summary>Noise makes every true picture differ from the last, but a camera may smooth a blank one until nothing is left to differ.</summary>
    public bool IsBlank => TensorPrimitives.Max<ushort>(Pixels) - TensorPrimitives.Min<ushort>(Pixels) < Math.Max(1, LeastContrast * FullScale);
}
