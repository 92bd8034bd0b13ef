using LensScanner.Metrology.Reflection;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace LensScanner.Metrology.Tests.Reflection;

/// <summary>A bare lens traced by Snell's law in angles, which the model under test does not use. A flat has an infinite radius.</summary>
internal sealed record TwoFaces(double R1, double R2, double T, double N)
{
    public const double SpotNoise = 0.005;

    /// <summary>The twelve test lenses of Dugheanu's paper, with their powers as recomputed by MINPACK.</summary>
    public static (TwoFaces Lens, double Power)[] TestLenses { get; } =
    [
        (new(double.PositiveInfinity, 26.18, 1.05, 1.5236), -20.0000), (new(505.8, 32.65, 1.02, 1.5236), -15.0008), (new(261.8, 43.65, 1.2, 1.5236), -9.9923),
        (new(212.3, 50, 1.01, 1.5236), -8.0016), (new(141.5, 60.12, 1.01, 1.5236), -4.9998), (new(105.44, 74.89, 1, 1.5236), -2.0095),
        (new(84.875, 124.45, 1.5, 1.5236), 1.9995), (new(58.996, 132.6, 1.4, 1.5236), 4.9994), (new(54.54, 308.3, 1.61, 1.5236), 8.0003),
        (new(46.345, 363.2, 1.72, 1.5236), 10.0022), (new(33.04, 435.851, 2.13, 1.5236), 15.0052), (new(26.18, double.PositiveInfinity, 2.41, 1.5236), 20.6534),
    ];

    /// <summary>A calibrated bench.</summary>
    public static Geometry Bench { get; } = new()
    {
        Distance = new(100, 0.005),
        Centre = new(0, 3),
        Zero = Stated.Free(),
        StageScale = new(0, 2e-5),
        DetectorScale = new(0, 2e-5),
        ScreenTilt = Stated.Exact(0),
        Expansion = Stated.Exact(0),
    };

    /// <summary>From the screen to the front's vertex.</summary>
    public double Distance { get; init; } = 100;

    /// <summary>Where the lens's axis is, along the scan and across it.</summary>
    public (double X, double Y) Centre { get; init; }

    public StatedLens AsStated => new() { Thickness = T, UThickness = 0.002, Index = N, UIndex = 1e-4 };

    public TwoFaces TurnedRound => this with { R1 = -R2, R2 = -R1 };

    public static double Sag(double radius, double height) => double.IsInfinity(radius) ? 0 : radius * (1 - Math.Cos(Math.Asin(height / radius)));

    /// <summary>The front's spot, for a beam at a distance from the axis.</summary>
    public double Front(double h) => h + (Math.Tan(2 * Math.Asin(h / R1)) * (Distance + Sag(R1, h)));

    /// <summary>Angles are from the axis. A face's normal at the height x leans toward the axis by asin(x/R).</summary>
    public double Back(double h)
    {
        var lean = Math.Asin(h / R1);
        var inward = Math.Asin(Math.Sin(lean) / N) - lean;
        var onBack = Follow(h, Sag(R1, h), inward, x => T + Sag(R2, x));
        var outward = inward + (2 * Math.Asin(onBack / R2));
        var onFront = Follow(onBack, T + Sag(R2, onBack), -outward, x => Sag(R1, x));
        lean = Math.Asin(onFront / R1);
        var leaving = Math.Asin(N * Math.Sin(outward - lean)) + lean;
        return onFront + (Math.Tan(leaving) * (Distance + Sag(R1, onFront)));
    }

    /// <summary>24 points out to the reach, or as far as both spots stay within 90 mm. The back's light is that of bare glass.</summary>
    public Readings Scan(int seed = 1, double noise = SpotNoise, double? light = null, double reach = 7.5)
    {
        reach = Generate.LinearSpaced(75, 0.1, reach)
            .TakeWhile(h => double.Hypot(h, Centre.Y) is var radius && Math.Abs(Front(radius)) < 90 && Math.Abs(Back(radius)) < 90).Last();
        var offsets = Generate.LinearSpaced(24, Centre.X - reach, Centre.X + reach);
        var random = new Random(seed);
        var reached = Array.ConvertAll(offsets, h => h + Normal.Sample(random, 0, noise / 5));
        var (front, back) = (Spots(Front, 1), Spots(Back, light ?? Math.Pow(1 - Math.Pow((N - 1) / (N + 1), 2), 2)));
        return new Readings(offsets, front.B) { UH = SpotNoise / 5, UB = SpotNoise, UAngle = 0.0, Details = front.Details, Other = back };

        // The beam is parallel to the axis, so each ray stays in the plane through the axis and itself.
        OtherSpots Spots(Func<double, double> spot, double power)
        {
            var growth = Array.ConvertAll(reached, h => spot(double.Hypot(h - Centre.X, Centre.Y)) / double.Hypot(h - Centre.X, Centre.Y));
            return new OtherSpots([.. reached.Zip(growth, (h, factor) => Centre.X + (factor * (h - Centre.X)) + Normal.Sample(random, 0, noise))])
            {
                Details = new SpotDetails
                {
                    Across = Array.ConvertAll(growth, factor => (Centre.Y * (1 - factor)) + Normal.Sample(random, 0, noise)),
                    Light = Array.ConvertAll(growth, _ => power),
                },
            };
        }
    }

    /// <summary>The height at which a ray, with dx/dz = tan(angle), meets a face.</summary>
    private static double Follow(double x, double z, double angle, Func<double, double> face) =>
        Enumerable.Range(0, 60).Aggregate(x, (guess, _) => x + (Math.Tan(angle) * (face(guess) - z)));
}
