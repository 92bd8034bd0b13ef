using System.Numerics;
using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Imaging;

/// <summary>
/// light(x, y) = a plane + Σ peak · exp(−(p² + q²)/2), with p = a·dx + b·dy and q = c·dy from each glow's centre. That is the
/// Cholesky form of an ellipse, which stays an ellipse whatever step the fit takes. A <see cref="FringePattern"/> may multiply the
/// first glow, and its four parameters then come last.
/// </summary>
/// <param name="originX">Where the plane has its level.</param>
internal sealed class GlowModel(double originX, double originY, bool hasFringes) : IFitModel
{
    public const int PlaneParameters = 3;
    private const int GlowParameters = 6;
    private const int FringeParameters = 4;

    public static int IndexOfX(int glow) => PlaneParameters + (glow * GlowParameters) + 1;

    public static Parameter[] Start(IEnumerable<Glow> glows) =>
    [
        Parameter.Free("level"), Parameter.Free("slope x"), Parameter.Free("slope y"),
        .. glows.SelectMany(glow =>
        {
            var a = Math.Sqrt(glow.VarianceY / glow.Determinant);
            return new Parameter[]
            {
                Parameter.Free("peak", glow.Peak), Parameter.Free("x", glow.X), Parameter.Free("y", glow.Y),
                Parameter.Free("a", a), Parameter.Free("b", -a * glow.CovarianceXY / glow.VarianceY), Parameter.Free("c", 1 / glow.SigmaY),
            };
        }),
    ];

    public static Parameter[] Start(FringePattern fringes) =>
    [
        Parameter.Free("kx", fringes.KX), Parameter.Free("ky", fringes.KY), Parameter.Free("cosine", fringes.Cosine), Parameter.Free("sine", fringes.Sine),
    ];

    public FringePattern? Fringes(IReadOnlyList<double> values) => hasFringes ? new(values[^4], values[^3], values[^2], values[^1]) : null;

    public Glow[] Glows(IReadOnlyList<double> values) =>
    [
        .. values.Take(PlaneParameters..^(hasFringes ? FringeParameters : 0)).Chunk(GlowParameters).Select(glow =>
        {
            var (a, b, c) = (glow[3], glow[4], glow[5]);
            return new Glow(glow[0], glow[1], glow[2], ((b * b) + (c * c)) / (a * a * c * c), 1 / (c * c), -b / (a * c * c));
        }),
    ];

    public void Evaluate(ReadOnlySpan<double> parameters, ModelBlock block)
    {
        var slopes = block.ParameterSlopes[0];
        for (var lane = 0; lane < block.Lanes; lane++)
        {
            var (x, y) = (block.Inputs[0][lane], block.Inputs[1][lane]);
            (slopes[0][lane], slopes[1][lane], slopes[2][lane]) =
                (Vector<double>.One, x - new Vector<double>(originX), y - new Vector<double>(originY));
            var light = new Vector<double>(parameters[0]) + (parameters[1] * slopes[1][lane]) + (parameters[2] * slopes[2][lane]);
            for (var i = PlaneParameters; i + GlowParameters <= parameters.Length; i += GlowParameters)
            {
                var (a, b, c) = (parameters[i + 3], parameters[i + 4], parameters[i + 5]);
                var (dx, dy) = (x - new Vector<double>(parameters[i + 1]), y - new Vector<double>(parameters[i + 2]));
                var (p, q) = ((a * dx) + (b * dy), c * dy);

                // The floor keeps far bins clear of denormal numbers, which are slow.
                var shape = Vector.Exp(Vector.MaxNative(-0.5 * ((p * p) + (q * q)), new Vector<double>(-60)));
                var glow = parameters[i] * shape;
                light += glow;
                (slopes[i][lane], slopes[i + 1][lane], slopes[i + 2][lane]) = (shape, a * glow * p, glow * ((b * p) + (c * q)));
                (slopes[i + 3][lane], slopes[i + 4][lane], slopes[i + 5][lane]) = (-glow * p * dx, -glow * p * dy, -glow * q * dy);
            }

            block.Outputs[0][lane] = light;
        }

        if (hasFringes)
        {
            AddFringes(parameters, block);
        }
    }

    private static void AddFringes(ReadOnlySpan<double> parameters, ModelBlock block)
    {
        var slopes = block.ParameterSlopes[0];
        var first = parameters.Length - FringeParameters;
        var fringes = new FringePattern(parameters[first], parameters[first + 1], parameters[first + 2], parameters[first + 3]);
        for (var lane = 0; lane < block.Lanes; lane++)
        {
            // The plane's slopes are the distances from the origin, and the peak's is the glow's shape.
            var dx = slopes[1][lane];
            var dy = slopes[2][lane];
            var glow = parameters[PlaneParameters] * slopes[PlaneParameters][lane];
            var (sin, cos) = Vector.SinCos((fringes.KX * dx) + (fringes.KY * dy));
            var wave = (fringes.Cosine * cos) + (fringes.Sine * sin);
            var perRadian = glow * ((fringes.Sine * cos) - (fringes.Cosine * sin));
            block.Outputs[0][lane] += glow * wave;
            for (var i = PlaneParameters; i < PlaneParameters + GlowParameters; i++)
            {
                slopes[i][lane] *= Vector<double>.One + wave;
            }

            slopes[first][lane] = perRadian * dx;
            slopes[first + 1][lane] = perRadian * dy;
            slopes[first + 2][lane] = glow * cos;
            slopes[first + 3][lane] = glow * sin;
        }
    }
}
