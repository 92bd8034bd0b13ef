using System.Numerics.Tensors;
using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Imaging;

/// <summary>One or two glows on a sloping background, fitted to a patch, and what the residuals say of the fit.</summary>
internal sealed class GlowFit
{
    private static readonly FitOptions Options = new() { Tolerance = 0.1, MaxIterations = 30 };

    private readonly FitResult _result;
    private readonly ModelBlock _block;
    private readonly double[] _residuals;
    private readonly int _main;

    private GlowFit(SpotPatch patch, GlowModel model, FitResult result)
    {
        (Patch, _result) = (patch, result);
        var glows = GlowModel.Glows(result.Values);
        _main = glows.Length > 1 && glows[1].Peak > glows[0].Peak && patch.Guess.SigmasTo(glows[1].X, glows[1].Y) < 3 ? 1 : 0;
        (Main, Other) = (glows[_main], glows.Length > 1 ? glows[1 - _main] : null);

        var everySlope = new bool[result.Values.Count];
        Array.Fill(everySlope, true);
        _block = new ModelBlock(patch.Light.Length, 1, [false, false], everySlope);
        patch.X.CopyTo(_block.Numbers(_block.Inputs[0]));
        patch.Y.CopyTo(_block.Numbers(_block.Inputs[1]));
        model.Evaluate([.. result.Values], _block);
        _residuals = new double[patch.Light.Length];
        TensorPrimitives.Subtract(patch.Light, _block.Output(0)[.._residuals.Length], _residuals);
        LeavesPattern = HasPattern();
    }

    public SpotPatch Patch { get; }

    /// <summary>The glow with the highest peak, of those near where the spot was first seen.</summary>
    public Glow Main { get; }

    public Glow? Other { get; }

    public double SumOfSquares => _result.ChiSquared;

    /// <summary>The main peak over its own uncertainty.</summary>
    public double Significance => Main.Peak / (_result.Uncertainty(GlowModel.IndexOfX(_main) - 1) * _result.ScatterRatio);

    /// <summary>Whether neighbouring residuals agree more than noise would make them, at three standard deviations.</summary>
    public bool LeavesPattern { get; }

    /// <summary>Null where the light has no such form.</summary>
    public static GlowFit? Try(SpotPatch patch, params Glow[] start)
    {
        var model = new GlowModel(patch.Guess.X, patch.Guess.Y);
        var data = new FitData(patch.Light.Length, [new("x", patch.X), new("y", patch.Y)], [new("light", patch.Light, 1)]);
        try
        {
            var fit = new GlowFit(patch, model, Fitter.Fit(model, data, GlowModel.Start(start), Options));
            return fit.Main is { Peak: > 0, MinorSigma: > 0.4 } && fit.Other is null or { Peak: > 0 } ? fit : null;
        }
        catch (FitException)
        {
            return null;
        }
    }

    /// <summary>
    /// The uncertainty that noise gives the main glow's x (axis 0) or y (axis 1). Each bin's residual stands for that bin's own
    /// noise (White 1980), so shot noise needs no knowledge of the camera's gain.
    /// </summary>
    public (double U, double DegreesOfFreedom) NoiseOf(int axis)
    {
        var influence = new double[_residuals.Length];
        for (var parameter = 0; parameter < _result.Values.Count; parameter++)
        {
            var slope = _block.ParameterSlope(0, parameter)[..influence.Length];
            TensorPrimitives.MultiplyAdd(slope, _result.Covariance(GlowModel.IndexOfX(_main) + axis, parameter), influence, influence);
        }

        TensorPrimitives.Multiply(influence, influence, influence);
        var bins = Math.Pow(TensorPrimitives.Sum<double>(influence), 2) / TensorPrimitives.SumOfSquares<double>(influence);

        // The glow's own parameters have taken about four degrees of freedom from the bins that decide its position.
        var freedom = Math.Max(1, bins - 4);
        var noise = LeavesPattern ? Roughness() : _residuals;
        TensorPrimitives.Multiply(influence, noise, influence);
        return (Math.Sqrt(TensorPrimitives.Dot<double>(influence, noise) * bins / freedom), freedom);
    }

    /// <summary>How far the light's first moment, within 3σ, lies from the fitted centre. It is zero for any symmetric spot.</summary>
    public (double X, double Y) Lopsidedness()
    {
        double x = 0, y = 0;
        for (var i = 0; i < _residuals.Length; i++)
        {
            if (Main.SigmasTo(Patch.X[i], Patch.Y[i]) < 3)
            {
                (x, y) = (x + (_residuals[i] * (Patch.X[i] - Main.X)), y + (_residuals[i] * (Patch.Y[i] - Main.Y)));
            }
        }

        var flux = Main.Flux / (Patch.Bin * Patch.Bin);
        return (x / flux, y / flux);
    }

    /// <summary>A glow like the main one, where the most light is left unexplained.</summary>
    public Glow Leftover()
    {
        var (best, most) = (0, 0.0);
        for (var i = Patch.Columns; i < _residuals.Length - Patch.Columns; i++)
        {
            if ((_residuals[i] + SumAround(i)) / 5 is var mean && mean > most)
            {
                (best, most) = (i, mean);
            }
        }

        return Main.Round() with { Peak = most, X = Patch.X[best], Y = Patch.Y[best] };
    }

    private bool HasPattern()
    {
        double sum = 0, squares = 0;
        for (var i = 0; i < _residuals.Length - Patch.Columns; i++)
        {
            var (beside, below) = (_residuals[i] * _residuals[i + 1], _residuals[i] * _residuals[i + Patch.Columns]);
            (sum, squares) = (sum + beside + below, squares + (beside * beside) + (below * below));
        }

        return sum > 3 * Math.Sqrt(squares);
    }

    // What a beam's departure from a Gaussian leaves is smooth, and no noise. The divisor keeps the variance of what is noise.
    private double[] Roughness()
    {
        var roughness = new double[_residuals.Length];
        for (var i = Patch.Columns; i < _residuals.Length - Patch.Columns; i++)
        {
            roughness[i] = ((4 * _residuals[i]) - SumAround(i)) / Math.Sqrt(20);
        }

        return roughness;
    }

    private double SumAround(int bin) =>
        _residuals[bin - 1] + _residuals[bin + 1] + _residuals[bin - Patch.Columns] + _residuals[bin + Patch.Columns];
}
