using LensScanner.Metrology.Uncertainty;
using MathNet.Numerics.Statistics;

namespace LensScanner.Metrology.Imaging;

/// <summary>
/// A colour camera's raw picture, in which each 2 × 2 block has a red, a blue and two green pixels. A laser lights mainly one
/// colour, so its spot is measured in that colour's pixels alone.
/// </summary>
internal static class ColourMosaic
{
    /// <summary>In a grey picture the four pixels of a block get the same light. Any colour filter makes a greater difference than this.</summary>
    private const double LeastLightRatio = 1.6;

    /// <summary>In blocks. A narrower spot lights the pixels of a block unevenly by itself.</summary>
    private const double LeastSigma = 1;

    /// <summary>Null if the frame is no mosaic.</summary>
    public static SpotSurvey? FindSpots(Frame frame)
    {
        // The plane with the most contrast holds the laser's colour.
        (int Column, int Row)[] places = [(0, 0), (1, 0), (0, 1), (1, 1)];
        var (column, row, plane) = places.Select(place => (place.Column, place.Row, Plane: Plane(frame, place.Column, place.Row)))
            .MaxBy(one => one.Plane.Pixels.Select(pixel => (double)pixel).Variance());
        var strongest = SpotFinder.FindAll(plane);
        if (strongest.Main is not { Shape.MinorSigma: > LeastSigma } main)
        {
            return null;
        }

        var shape = InFrame(main.Shape, column, row);
        var weakest = places.Min(place => LightAt(frame, place.Column, place.Row, shape));
        return LightAt(frame, column, row, shape) > LeastLightRatio * weakest
            ? strongest with { Spots = [.. strongest.Spots.Select(spot => InFrame(spot, column, row))] }
            : null;
    }

    private static Frame Plane(Frame frame, int column, int row)
    {
        var (width, height) = (frame.Width / 2, frame.Height / 2);
        var pixels = new ushort[width * height];
        for (var i = 0; i < pixels.Length; i++)
        {
            pixels[i] = frame.Pixels[(((2 * (i / width)) + row) * frame.Width) + (2 * (i % width)) + column];
        }

        return new(width, height, pixels, frame.FullScale);
    }

    /// <summary>The height of a glow's shape in one colour's pixels: the slope of a line through their values against it.</summary>
    private static double LightAt(Frame frame, int column, int row, Glow glow)
    {
        var box = PixelBox.Around(glow, sigmas: 4);
        var (shapes, values) = (new List<double>(), new List<double>());
        for (var y = row + (2 * (int)Math.Max(0, box.Top / 2)); y < Math.Min(frame.Height, box.Bottom); y += 2)
        {
            for (var x = column + (2 * (int)Math.Max(0, box.Left / 2)); x < Math.Min(frame.Width, box.Right); x += 2)
            {
                shapes.Add(glow.At(x, y));
                values.Add(frame.Row(y)[x]);
            }
        }

        return shapes.Count < 2 ? double.NaN : MathNet.Numerics.Fit.Line([.. shapes], [.. values]).B;
    }

    private static Glow InFrame(Glow glow, int column, int row) =>
        new(glow.Peak, (2 * glow.X) + column, (2 * glow.Y) + row, 4 * glow.VarianceX, 4 * glow.VarianceY, 4 * glow.CovarianceXY);

    private static Spot InFrame(Spot spot, int column, int row) => spot with
    {
        X = InFrame(spot.X, column),
        Y = InFrame(spot.Y, row),
        Shape = InFrame(spot.Shape, column, row),
        Noise = (2 * spot.Noise.X, 2 * spot.Noise.Y),
    };

    private static Quantity InFrame(Quantity place, int offset) =>
        place with { Value = (2 * place.Value) + offset, StandardUncertainty = 2 * place.StandardUncertainty };
}
