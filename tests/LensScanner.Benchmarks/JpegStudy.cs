using LensScanner.Acquisition.Cameras;
using LensScanner.Devices.Cameras;
using LensScanner.Metrology.Imaging;
using LensScanner.Simulation.Cameras;
using SkiaSharp;
using Beam = LensScanner.Simulation.Bench.Spot;

namespace LensScanner.Benchmarks;

/// <summary>Simulated spots at random places, through libjpeg-turbo and back, against their true centres.</summary>
internal sealed class JpegStudy : IStudy
{
    // The part of the frame that is compressed.
    private const int Left = 576;
    private const int Top = 400;
    private const int Width = 160;
    private const int Height = 128;

    /// <summary>The peak that the detector aims at.</summary>
    private const double Level = 0.5;

    public string Name => "jpeg";

    public string Description => "What JPEG does to a spot's centre, and whether its uncertainty allows for that.";

    public Task<bool> RunAsync(int? count)
    {
        var isHonest = true;
        Console.WriteLine("| picture | diameter, px | error, px rms | u, px | U covers | not measured |\n|---|--:|--:|--:|--:|--:|");
        foreach (var (quality, isRed) in new (int?, bool)[] { (null, false), (90, false), (75, false), (50, false), (90, true), (75, true), (50, true) })
        {
            foreach (var diameter in new[] { 6, 16 })
            {
                var (error, u, covered, lost) = Measure(quality, isRed, diameter, count ?? 500);
                var picture = quality is null ? "uncompressed" : $"{(isRed ? "red, 4:2:0" : "grey")}, quality {quality}";
                Console.WriteLine($"| {picture} | {diameter} | {error:F3} | {u:F3} | {100 * covered:F1} % | {100 * lost:F1} % |");
                isHonest &= covered > 0.92;
            }
        }

        return Task.FromResult(isHonest);
    }

    private static (double Error, double U, double Covered, double Lost) Measure(int? quality, bool isRed, double diameter, int frames)
    {
        // The camera's blur makes up 3.2 pixels of the diameter.
        var random = new Random(1);
        var optics = VirtualCamera.OpticsFor(halfWidth: 100);
        var size = Math.Sqrt((diameter * diameter) - (3.2 * 3.2)) * optics.MillimetresPerPixel;
        var level = Level * Math.Pow(diameter * optics.MillimetresPerPixel, 2);
        var sensor = new CameraSensor(optics, random);
        var errors = new List<(double Error, double U, bool IsCovered)>();
        for (var i = 0; i < frames; i++)
        {
            var beam = new Beam(6 * (random.NextDouble() - 0.5), 6 * (random.NextDouble() - 0.5), size, 1, false);
            var pixels = Middle(sensor.Expose([beam], level));
            var plain = new Frame(Width, Height, Array.ConvertAll(pixels, pixel => (ushort)pixel), byte.MaxValue);
            var frame = quality is null ? plain : CompressedFrame.Decode(Encode(pixels, quality.Value, isRed))!.ToFrame();
            if (SpotFinder.FindAll(frame).Spots is [{ Flaws: SpotFlaws.None } spot])
            {
                var truth = optics.ImageOf(beam.X, beam.Y).Column - Left;
                errors.Add((spot.X.Value - truth, spot.X.StandardUncertainty, spot.X.Covers(truth)));
            }
        }

        return (
            Math.Sqrt(errors.Average(one => one.Error * one.Error)),
            Math.Sqrt(errors.Average(one => one.U * one.U)),
            errors.Average(one => one.IsCovered ? 1 : 0),
            1 - ((double)errors.Count / frames));
    }

    private static byte[] Middle(byte[] frame) =>
        [.. Enumerable.Range(Top, Height).SelectMany(row => new ArraySegment<byte>(frame, (row * VirtualCamera.Width) + Left, Width))];

    /// <summary>A colour sensor sees a red laser with a tenth of its light in the green and blue.</summary>
    private static byte[] Encode(byte[] pixels, int quality, bool isRed)
    {
        if (!isRed)
        {
            return Jpeg.Encode(pixels, Width, Height, quality);
        }

        using var bitmap = new SKBitmap(Width, Height);
        bitmap.Pixels = Array.ConvertAll(pixels, red => new SKColor(red, (byte)(12 + (red / 10)), (byte)(12 + (red / 10))));
        using var data = bitmap.Encode(SKEncodedImageFormat.Jpeg, quality);
        return data.ToArray();
    }
}
