using LensScanner.Simulation.Bench;

namespace LensScanner.Simulation.Cameras;

/// <summary>Renders 8-bit frames of the screen, with blur, uneven stray light, shot and read noise, and hot pixels.</summary>
internal sealed class CameraSensor
{
    private const double ReadNoise = 1.2;
    private const double ElectronsPerCount = 30;
    private const double BlurPixels = 0.8;
    private const int PixelsPerHotPixel = 5000;

    // Away from the spots a row is one of a few that were rendered beforehand, which makes a frame quick.
    private const int DarkFrames = 3;

    private readonly CameraOptics _optics;
    private readonly Random _random;
    private readonly double[] _normals;
    private readonly (int At, byte Value)[] _hotPixels;
    private readonly Lazy<byte[][]> _darkFrames;

    public CameraSensor(CameraOptics optics, Random random)
    {
        (_optics, _random) = (optics, random);
        var pixels = optics.Width * optics.Height;
        _normals = [.. Enumerable.Range(0, 1 << 14).Select(_ => random.Gaussian(1))];
        _hotPixels = [.. Enumerable.Range(0, pixels / PixelsPerHotPixel).Select(_ => (random.Next(pixels), (byte)random.Next(120, 256)))];
        _darkFrames = new(() => [.. Enumerable.Range(0, DarkFrames).Select(_ => Render(StrayLight))]);
    }

    public CameraOptics Optics => _optics;

    /// <param name="spots">Gaussian beams, whose diameter is taken at 1/e².</param>
    /// <param name="level">The peak of a spot of power 1, as a part of full scale.</param>
    public byte[] Expose(IReadOnlyList<Spot> spots, double level)
    {
        var frame = new byte[_optics.Width * _optics.Height];
        for (var start = 0; start < frame.Length; start += _optics.Width)
        {
            Array.Copy(_darkFrames.Value[_random.Next(DarkFrames)], start, frame, start, _optics.Width);
        }

        foreach (var spot in spots)
        {
            var (column, row) = _optics.ImageOf(spot.X, spot.Y);
            var reach = 7 * Sigma(spot) / _optics.MillimetresPerPixel;
            for (var y = (int)Math.Max(0, row - reach); y < Math.Min(_optics.Height, row + reach); y++)
            {
                for (var x = (int)Math.Max(0, column - reach); x < Math.Min(_optics.Width, column + reach); x++)
                {
                    frame[y * _optics.Width + x] = Count(StrayLight(x, y) + byte.MaxValue * level * Light(spots, _optics.SeenBy(x, y)));
                }
            }
        }

        return WithHotPixels(frame);
    }

    /// <summary>The printed target on the screen, lit from one side: dots 0.35 pitch across, and the three marks 0.6.</summary>
    public byte[] ExposeTarget(double pitch) => WithHotPixels(Render((column, row) =>
    {
        var (x, y) = _optics.SeenBy(column, row);
        var (i, j) = (Math.Clamp(Math.Round(x / pitch), -12, 12), Math.Clamp(Math.Round(y / pitch), -8, 8));
        var radius = pitch * ((i, j) is (0, 0) or (2, 0) or (0, 1) ? 0.3 : 0.175);
        var outside = Math.Sqrt((x - i * pitch) * (x - i * pitch) + (y - j * pitch) * (y - j * pitch)) - radius;
        var paper = 0.5 + 0.5 * Math.Tanh(outside / (1.2 * BlurPixels * _optics.MillimetresPerPixel));
        return (0.1 + 0.9 * paper) * (150 + 60.0 * column / _optics.Width);
    }));

    private double StrayLight(int column, int row) => 8 + 10.0 * column / _optics.Width + 5.0 * row / _optics.Height;

    private double Sigma(Spot spot) => double.Hypot(spot.Diameter / 4, BlurPixels * _optics.MillimetresPerPixel);

    private double Light(IReadOnlyList<Spot> spots, (double X, double Y) at) =>
        spots.Sum(spot => spot.Power * Math.Exp(-0.5 * Math.Pow(double.Hypot(at.X - spot.X, at.Y - spot.Y) / Sigma(spot), 2)));

    private byte Count(double light) => (byte)Math.Clamp(
        light + 0.5 + _normals[_random.Next(_normals.Length)] * Math.Sqrt(ReadNoise * ReadNoise + light / ElectronsPerCount), 0, byte.MaxValue);

    private byte[] Render(Func<int, int, double> light)
    {
        var frame = new byte[_optics.Width * _optics.Height];
        for (var i = 0; i < frame.Length; i++)
        {
            frame[i] = Count(light(i % _optics.Width, i / _optics.Width));
        }

        return frame;
    }

    private byte[] WithHotPixels(byte[] frame)
    {
        foreach (var (at, value) in _hotPixels)
        {
            frame[at] = Math.Max(frame[at], value);
        }

        return frame;
    }
}
