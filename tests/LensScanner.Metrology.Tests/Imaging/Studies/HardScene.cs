using LensScanner.Metrology.Imaging;
using MathNet.Numerics.Distributions;

namespace LensScanner.Metrology.Tests.Imaging.Studies;

/// <summary>A simulated 8-bit picture of a round Gaussian spot, to which faults are added one after another. Lengths are pixels.</summary>
internal sealed class HardScene
{
    private const double Background = 12;
    private const double ReadVariance = 2;
    private const double ElectronsPerCount = 20;
    private const int FullScale = 255;

    private readonly Random _random;
    private readonly int _width;
    private readonly int _height;
    private readonly double[] _light;
    private readonly Dictionary<int, double> _defects = [];

    /// <summary>A dark scene. Its spot will lie near the middle.</summary>
    public HardScene(int seed, int width = 160, int height = 128)
    {
        // Generators with neighbouring seeds give related numbers.
        _random = new Random(BitConverter.ToInt32(System.Security.Cryptography.SHA256.HashData(BitConverter.GetBytes(seed))));
        _width = width;
        _height = height;
        _light = new double[width * height];
        X = (width / 2) + Between(-8, 8);
        Y = (height / 2) + Between(-8, 8);
    }

    /// <summary>The standard deviation of a dark pixel, in counts.</summary>
    public static double Noise => Math.Sqrt(ReadVariance + (Background / ElectronsPerCount) + (1 / 12.0));

    public double X { get; }

    public double Y { get; }

    public double Sigma { get; private set; }

    public double Between(double low, double high) => low + ((high - low) * _random.NextDouble());

    /// <param name="offset">Along x from the true centre, in σ.</param>
    public HardScene Spot(double sigma, double peak, double offset = 0)
    {
        Sigma = sigma;
        return Change((dx, dy, light) => light + (peak * Math.Exp(-(Math.Pow(dx - (offset * sigma), 2) + (dy * dy)) / (2 * sigma * sigma))));
    }

    /// <summary>Fringes of any direction and phase.</summary>
    /// <param name="radius">Of their curvature. They are straight by default.</param>
    public HardScene Fringes(double period, double visibility, double radius = 1e9)
    {
        var (sin, cos) = Math.SinCos(Between(0, Math.Tau));
        var phase = Between(0, Math.Tau);
        return Change((dx, dy, light) =>
            light * (1 + (visibility * Math.Cos(phase + (Math.Tau * double.Hypot(dx - (radius * cos), dy - (radius * sin)) / period)))));
    }

    /// <summary>The mean intensity of some random complex fields, which has a contrast of 1/√patterns (Goodman, Speckle Phenomena in Optics).</summary>
    /// <param name="grain">The full width at half height of the intensity's autocorrelation.</param>
    public HardScene Speckle(double grain, int patterns)
    {
        var shares = new double[_light.Length];
        for (var part = 0; part < 2 * patterns; part++)
        {
            var field = SmoothNoise(grain / Math.Sqrt(8 * Math.Log(2)));
            for (var i = 0; i < shares.Length; i++)
            {
                shares[i] += field[i] * field[i] / (2 * patterns);
            }
        }

        for (var i = 0; i < shares.Length; i++)
        {
            _light[i] *= shares[i];
        }

        return this;
    }

    /// <summary>Scales the light so that its brightest pixel is just short of saturation.</summary>
    public HardScene Exposed()
    {
        var scale = Between(150, 220) / _light.Max();
        return Change((_, _, light) => scale * light);
    }

    /// <summary>Blocks of 2 or 3 pixels each way, at full scale.</summary>
    /// <param name="reach">The farthest that they lie from the true centre, along x or y.</param>
    public HardScene HotClusters(int count, double reach)
    {
        for (var cluster = 0; cluster < count; cluster++)
        {
            var left = (int)Math.Clamp(X + Between(-reach, reach), 0, _width - 3);
            var top = (int)Math.Clamp(Y + Between(-reach, reach), 0, _height - 3);
            var columns = _random.Next(2, 4);
            var rows = _random.Next(2, 4);
            for (var i = 0; i < columns * rows; i++)
            {
                _defects[((top + (i / columns)) * _width) + left + (i % columns)] = FullScale;
            }
        }

        return this;
    }

    public HardScene HotPixels(int count)
    {
        for (var pixel = 0; pixel < count; pixel++)
        {
            _defects[_random.Next(_light.Length)] = Between(2 * Background, FullScale);
        }

        return this;
    }

    /// <summary>Room light that is brightest in the middle, as through a lens that darkens toward the corners.</summary>
    public HardScene RoomLight(double peak) => Change((dx, dy, light) => light + (peak * Math.Exp(-((dx * dx) + (dy * dy)) / (_width * _width))));

    /// <summary>A Bayer filter under a red, green or blue laser. The other colours pass 2 to 30 % of it.</summary>
    public HardScene Mosaic()
    {
        double[] colours = [Between(0.02, 0.3), Between(0.02, 0.3), Between(0.02, 0.3)];
        colours[_random.Next(colours.Length)] = 1;
        var shift = _random.Next(2);
        for (var i = 0; i < _light.Length; i++)
        {
            _light[i] *= colours[(((i % _width) + shift) % 2) + (i / _width % 2)];
        }

        return this;
    }

    public Frame Render()
    {
        var noise = new double[_light.Length];
        Normal.Samples(_random, noise, 0, 1);
        var pixels = new ushort[_light.Length];
        for (var i = 0; i < pixels.Length; i++)
        {
            var light = Background + _light[i];
            pixels[i] = (ushort)Math.Clamp(Math.Round(light + (noise[i] * Math.Sqrt(ReadVariance + (light / ElectronsPerCount)))), 0, FullScale);
        }

        foreach (var (place, value) in _defects)
        {
            pixels[place] = (ushort)value;
        }

        return new(_width, _height, pixels, FullScale);
    }

    private HardScene Change(Func<double, double, double, double> lightAt)
    {
        for (var i = 0; i < _light.Length; i++)
        {
            _light[i] = lightAt((i % _width) - X, (i / _width) - Y, _light[i]);
        }

        return this;
    }

    /// <summary>Normal noise of variance 1, blurred by a Gaussian along the rows and then along the columns.</summary>
    private double[] SmoothNoise(double blur)
    {
        var reach = (int)Math.Ceiling(3 * blur);
        var weights = Enumerable.Range(-reach, (2 * reach) + 1).Select(i => Math.Exp(-i * i / (2 * blur * blur))).ToArray();
        var norm = Math.Sqrt(weights.Sum(weight => weight * weight));
        var field = new double[_light.Length + (weights.Length * (_width + 1))];
        Normal.Samples(_random, field, 0, 1);
        foreach (var stride in new[] { 1, _width })
        {
            var blurred = new double[field.Length - (weights.Length * stride)];
            for (var i = 0; i < weights.Length; i++)
            {
                System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(field.AsSpan(i * stride, blurred.Length), weights[i] / norm, blurred, blurred);
            }

            field = blurred;
        }

        return field;
    }
}
