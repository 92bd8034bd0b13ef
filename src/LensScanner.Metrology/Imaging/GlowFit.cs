using System.Numerics.Tensors;
using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Imaging;

/// <summary>One or two glows on a sloping background, fitted to a patch.</summary>
internal sealed class GlowFit
{
    /// <summary>Light narrower than this, in pixels, is a hot pixel.</summary>
    private const double NarrowestSigma = 0.4;

    /// <summary>The uncertainty, in counts, that leaves a masked bin no weight.</summary>
    private const double Ignored = 1e6;

    private static readonly FitOptions Options = new() { Tolerance = 0.1, MaxIterations = 30 };

    private readonly FitResult _result;
    private readonly ModelBlock _block;

    private GlowFit(SpotPatch patch, GlowModel model, FitResult result)
    {
        Patch = patch;
        _result = result;
        Glows = GlowModel.Glows(result.Values);

        var everySlope = new bool[result.Values.Count];
        Array.Fill(everySlope, true);
        _block = new ModelBlock(patch.Light.Length, 1, [false, false], everySlope);
        patch.X.CopyTo(_block.Numbers(_block.Inputs[0]));
        patch.Y.CopyTo(_block.Numbers(_block.Inputs[1]));
        model.Evaluate([.. result.Values], _block);

        var residuals = new double[patch.Light.Length];
        TensorPrimitives.Subtract(patch.Light, _block.Output(0)[..residuals.Length], residuals);
        Residuals = new(patch, WithoutMasked(residuals));
    }

    public SpotPatch Patch { get; }

    /// <summary>As the bins show them, in the order in which they were given to start from.</summary>
    public Glow[] Glows { get; }

    public Glow First => Glows[0];

    public PatchResiduals Residuals { get; }

    public double SumOfSquares => _result.ChiSquared;

    /// <summary>Null where the light has no such form.</summary>
    public static GlowFit? Try(SpotPatch patch, params Glow[] start)
    {
        var model = new GlowModel(patch.Guess.X, patch.Guess.Y);
        Series uncertainty = patch.Surroundings.Masked.Count == 0 ? new Series(1) : Array.ConvertAll(patch.IsMasked, masked => masked ? Ignored : 1);
        var data = new FitData(patch.Light.Length, [new("x", patch.X), new("y", patch.Y)], [new("light", patch.Light, uncertainty)]);
        try
        {
            var fit = new GlowFit(patch, model, Fitter.Fit(model, data, GlowModel.Start(start), Options));
            var narrowest = Math.Sqrt((NarrowestSigma * NarrowestSigma) + patch.BinVariance);
            return Array.TrueForAll(fit.Glows, glow => glow.Peak > 0 && glow.MinorSigma > narrowest) ? fit : null;
        }
        catch (FitException)
        {
            return null;
        }
    }

    /// <summary>A glow as the pixels show it, without the width that binning added.</summary>
    public Glow Unbinned(int glow) => Glows[glow].Blurred(-Patch.BinVariance);

    /// <summary>A glow's peak over its own uncertainty.</summary>
    public double Significance(int glow) => Glows[glow].Peak / (_result.Uncertainty(GlowModel.IndexOfX(glow) - 1) * _result.ScatterRatio);

    /// <summary>Each bin's fitted light above the background.</summary>
    public double[] FittedLight()
    {
        var light = new double[Patch.Light.Length];
        for (var glow = 0; glow < Glows.Length; glow++)
        {
            var shape = _block.ParameterSlope(0, GlowModel.IndexOfX(glow) - 1)[..light.Length];
            TensorPrimitives.MultiplyAdd(shape, Glows[glow].Peak, light, light);
        }

        return WithoutMasked(light);
    }

    /// <summary>How far a glow's x (axis 0) or y (axis 1) moves for one more count in each bin.</summary>
    public double[] Influence(int glow, int axis)
    {
        var influence = new double[Patch.Light.Length];
        for (var parameter = 0; parameter < _result.Values.Count; parameter++)
        {
            var slope = _block.ParameterSlope(0, parameter)[..influence.Length];
            TensorPrimitives.MultiplyAdd(slope, _result.Covariance(GlowModel.IndexOfX(glow) + axis, parameter), influence, influence);
        }

        return WithoutMasked(influence);
    }

    private double[] WithoutMasked(double[] values)
    {
        for (var i = 0; Patch.Surroundings.Masked.Count > 0 && i < values.Length; i++)
        {
            values[i] = Patch.IsMasked[i] ? 0 : values[i];
        }

        return values;
    }
}
