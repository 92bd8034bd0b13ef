using LensScanner.Simulation.Bench;

namespace LensScanner.Simulation.Cameras;

/// <summary>Renders 8-bit frames of the screen, with blur, speckle, uneven stray light, shot and read noise, and hot pixels.</summary>
internal sealed class CameraSensor
{
    private const double ReadNoise = 1.2;
    private const double ElectronsPerCount = 30;
    private const double BlurPixels = 0.8;
    private const double BlackLevel = 8;
    private const int PixelsPerHotPixel = 5000;

    /// <summary>A spot is drawn out to where it adds this many counts.</summary>
    private const double FaintestLight = 0.02;

    /// <summary>Along a row, the place that a pixel looks at is traced this often, and is a straight line to 0.003 pixel between.</summary>
    private const int TracedEvery = 16;

    // Away from the spots a row is one of a few that were rendered beforehand, which makes a frame quick.
    private const int DarkRows = 48;

    private const int Normals = 1 << 14;

    private readonly CameraOptics _optics;
    private readonly Random _random;
    private readonly double[] _normals;
    private readonly (int At, byte Value)[] _hotPixels;
    private readonly Dictionary<int, byte[]> _darkRows = [];

    public CameraSensor(CameraOptics optics, Random random)
    {
        _optics = optics;
        _random = random;
        var pixels = optics.Width * optics.Height;
        _normals = [.. Enumerable.Range(0, Normals).Select(_ => random.Gaussian(1))];
        _hotPixels = [.. Enumerable.Range(0, pixels / PixelsPerHotPixel).Select(_ => (random.Next(pixels), (byte)random.Next(120, 256)))];
    }

    public CameraOptics Optics => _optics;

    public ScreenSpeckle? Speckle { get; init; }

    /// <param name="spots">Gaussian beams, whose diameters are taken at 1/e².</param>
    /// <param name="level">The peak of a spot of power 1 that looks 1 mm across, as a part of full scale.</param>
    /// <param name="strayLight">The room's light at the frame's left edge, in counts. It is twice that at the right.</param>
    public byte[] Expose(IReadOnlyList<Spot> spots, double level, int strayLight = 5)
    {
        var width = _optics.Width;
        if (!_darkRows.TryGetValue(strayLight, out var darkRows))
        {
            darkRows = _darkRows[strayLight] = Render(DarkRows, (column, _) => Background(column, strayLight));
        }

        var frame = GC.AllocateUninitializedArray<byte>(width * _optics.Height);
        for (var start = 0; start < frame.Length; start += width)
        {
            Array.Copy(darkRows, _random.Next(DarkRows) * width, frame, start, width);
        }

        var glows = spots.Select(spot => Blurred(spot, byte.MaxValue * level)).ToArray();
        foreach (var glow in glows.Where(glow => glow.Peak > FaintestLight))
        {
            // Toward the frame's edges a millimetre covers up to a third more pixels.
            var (column, row) = _optics.ImageOf(glow.X, glow.Y);
            var pixelsPerSigma = 1.35 * Math.Max(glow.SigmaX, glow.SigmaY) / _optics.MillimetresPerPixel;
            var reach = Math.Sqrt(2 * Math.Log(glow.Peak / FaintestLight)) * pixelsPerSigma;
            var (left, right) = ((int)Math.Clamp(column - reach, 0, width), (int)Math.Clamp(column + reach + 1, 0, width));
            for (var y = (int)Math.Clamp(row - reach, 0, _optics.Height); y < Math.Min(_optics.Height, row + reach); y++)
            {
                Draw(frame, y, left, right, glows, strayLight);
            }
        }

        return WithHotPixels(frame);
    }

    /// <summary>The printed target on the screen, lit from one side: dots 0.35 pitch across, and the three marks 0.6.</summary>
    public byte[] ExposeTarget(double pitch) => WithHotPixels(Render(_optics.Height, (column, row) =>
    {
        var (x, y) = _optics.SeenBy(column, row);
        var (i, j) = (Math.Clamp(Math.Round(x / pitch), -12, 12), Math.Clamp(Math.Round(y / pitch), -8, 8));
        var radius = pitch * ((i, j) is (0, 0) or (2, 0) or (0, 1) ? 0.3 : 0.175);
        var outside = Math.Sqrt((x - i * pitch) * (x - i * pitch) + (y - j * pitch) * (y - j * pitch)) - radius;
        var paper = 0.5 + 0.5 * Math.Tanh(outside / (1.2 * BlurPixels * _optics.MillimetresPerPixel));
        return (0.1 + 0.9 * paper) * (150 + 60.0 * column / _optics.Width);
    }));

    private double Background(int column, int strayLight) => BlackLevel + strayLight * (1 + (double)column / _optics.Width);

    private Glow Blurred(Spot spot, double counts)
    {
        var blur = BlurPixels * _optics.MillimetresPerPixel;
        var (sigmaX, sigmaY) = (double.Hypot(spot.Diameter / 4, blur), double.Hypot(spot.DiameterY / 4, blur));
        return new(spot.X, spot.Y, sigmaX, sigmaY, counts * spot.Power / (16 * sigmaX * sigmaY));
    }

    private void Draw(byte[] frame, int row, int left, int right, Glow[] glows, int strayLight)
    {
        var next = _optics.SeenBy(left, row);
        for (var start = left; start < right; start += TracedEvery)
        {
            var from = next;
            next = _optics.SeenBy(start + TracedEvery, row);
            for (var column = start; column < Math.Min(right, start + TracedEvery); column++)
            {
                var part = (double)(column - start) / TracedEvery;
                var (x, y) = (from.X + part * (next.X - from.X), from.Y + part * (next.Y - from.Y));
                var light = 0.0;
                foreach (var glow in glows)
                {
                    var (p, q) = ((x - glow.X) / glow.SigmaX, (y - glow.Y) / glow.SigmaY);
                    light += glow.Peak * Math.Exp(-0.5 * Math.Min(100, p * p + q * q));
                }

                frame[row * _optics.Width + column] = Count(Background(column, strayLight) + light * (Speckle?.At(column, row) ?? 1));
            }
        }
    }

    private byte Count(double light) => (byte)Math.Clamp(
        light + 0.5 + _normals[_random.Next(Normals)] * Math.Sqrt(ReadNoise * ReadNoise + light / ElectronsPerCount), 0, byte.MaxValue);

    private byte[] Render(int rows, Func<int, int, double> light)
    {
        var frame = new byte[_optics.Width * rows];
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

    /// <summary>A spot as the camera's lens spreads it, in mm on the screen, with its peak in counts.</summary>
    private readonly record struct Glow(double X, double Y, double SigmaX, double SigmaY, double Peak);
}
