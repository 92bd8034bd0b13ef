using System.Numerics;
using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Imaging;

/// <summary>Calibrates a camera from one picture of a <see cref="DotTarget"/> that lies on the screen.</summary>
internal static class CameraCalibrator
{
    private const int FewestDots = 20;
    private const int MostBlobs = 12_000;

    // In pixels. The first is what a sharp picture gives, and weighs the dots against what is assumed of the lens.
    private const double UsualResidual = 0.05;
    private const double PoorResidual = 0.3;

    /// <param name="pitch">The distance between dots as printed, in mm.</param>
    /// <param name="source">What messages call the picture.</param>
    public static (CameraCalibration Calibration, IReadOnlyList<Warning> Warnings) Calibrate(Frame picture, double pitch, string source)
    {
        new DotTarget(pitch).Checked();
        var dots = DotFinder.Find(picture);
        var grid = dots.Count <= MostBlobs ? DotGrid.Number(dots) : throw new BadInputException(
            $"{source} shows {dots.Count} dark specks, more than any target has; light the target better.");
        if (grid.Count == 0)
        {
            throw new BadInputException(
                $"{source} does not show the target's three large dots ({dots.Count} dots were seen); check light, focus and aim.");
        }

        var start = StartFrom(grid, picture, pitch);
        var millimetresPerPixel = pitch / (grid[(0, 1)] - grid[(0, 0)]).Magnitude;
        var byCentre = dots.ToLookup(dot => dot.Centre);
        var seen = grid.Select(dot => new Sighting(byCentre[dot.Value].First(), pitch * new Complex(dot.Key.Column, dot.Key.Row))).ToList();
        var (map, kept) = FitWithoutBlemishes(start, seen, UsualResidual * millimetresPerPixel, source);

        var misses = kept.ConvertAll(dot => dot.Miss(map));
        var residual = Math.Sqrt(misses.Sum(miss => miss * miss) / ((2 * kept.Count) - map.Coefficients.Length));
        var covered = new ScreenArea(
            kept.Min(dot => dot.Screen.Real), kept.Max(dot => dot.Screen.Real),
            kept.Min(dot => dot.Screen.Imaginary), kept.Max(dot => dot.Screen.Imaginary));
        var warnings = new List<Warning>();
        if (residual > PoorResidual * millimetresPerPixel)
        {
            warnings.Add(new("poor-calibration", FormattableString.Invariant(
                $"The dots miss the map by {residual / millimetresPerPixel:F2} pixels; check that the target is flat, sharp and evenly lit.")));
        }

        if (kept.Count < seen.Count)
        {
            warnings.Add(new("dots-left-out", $"{seen.Count - kept.Count} of {seen.Count} dots lay far off the map and were left out."));
        }

        return (new CameraCalibration(map, pitch, kept.Count, residual, misses.Max(), covered), warnings);
    }

    // The affine map through the three marks.
    private static PixelMap StartFrom(Dictionary<(int Column, int Row), Complex> grid, Frame picture, double pitch)
    {
        var map = new PixelMap(picture.Width, picture.Height, new double[PixelMap.CoefficientNames.Count]);
        var origin = Normalised(grid[(0, 0)]);
        var (x, y) = (Normalised(grid[(1, 0)]) - origin, Normalised(grid[(0, 1)]) - origin);
        var scale = pitch / ((x.Real * y.Imaginary) - (y.Real * x.Imaginary));
        var (a, b, d, e) = (scale * y.Imaginary, -scale * y.Real, -scale * x.Imaginary, scale * x.Real);
        double[] affine = [a, b, -(a * origin.Real) - (b * origin.Imaginary), d, e, -(d * origin.Real) - (e * origin.Imaginary)];
        affine.CopyTo(map.Coefficients, 0);
        return map;

        Complex Normalised(Complex pixel)
        {
            var (u, v) = map.Normalised(pixel.Real, pixel.Imaginary);
            return new Complex(u, v);
        }
    }

    private static (PixelMap Map, List<Sighting> Kept) FitWithoutBlemishes(PixelMap map, List<Sighting> dots, double u, string source)
    {
        for (var round = 1; ; round++)
        {
            if (dots.Count < FewestDots)
            {
                throw new BadInputException($"{source} shows {dots.Count} usable dots of the target, and a calibration needs {FewestDots}.");
            }

            map = Fit(map, dots, u);

            // Noise alone puts one dot in 30 million past five times the median miss.
            var limit = Math.Max(3 * u, 5 * dots.Select(dot => dot.Miss(map)).Order().ElementAt(dots.Count / 2));
            var kept = dots.FindAll(dot => dot.Miss(map) <= limit);

            // The first fit only shows how perspective has shifted each dot.
            if ((kept.Count == dots.Count && round > 1) || round == 4)
            {
                return (map, dots);
            }

            dots = kept;
        }
    }

    private static PixelMap Fit(PixelMap map, List<Sighting> dots, double u)
    {
        var data = new FitData(
            dots.Count,
            [new("pixel x", Each(dot => dot.Dot.Centre.Real)), new("pixel y", Each(dot => dot.Dot.Centre.Imaginary))],
            [new("x", Each(dot => dot.Aim(map).Real), u), new("y", Each(dot => dot.Aim(map).Imaginary), u)]);
        var model = new FunctionModel((pixel, coefficients, screen) => (screen[0], screen[1]) = map.ToScreen(pixel[0], pixel[1], coefficients));

        // A lens without distortion has no centre of distortion, so what is usual of lenses settles what the dots cannot.
        var parameters = PixelMap.CoefficientNames.Select((name, i) => name[0] switch
        {
            'c' => Parameter.Known(name, 0, 0.05),
            'k' => Parameter.Known(name, 0, 0.3),
            _ => Parameter.Free(name, map.Coefficients[i]),
        });
        return map with { Coefficients = [.. Fitter.Fit(model, data, [.. parameters], new FitOptions { Tolerance = 0.01 }).Values] };

        double[] Each(Func<Sighting, double> part) => [.. dots.Select(part)];
    }
}
