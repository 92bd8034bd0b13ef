using System.Numerics.Tensors;
using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Imaging;

/// <summary>One or two glows, or one with fringes, on a sloping background, fitted to a patch.</summary>
internal sealed class GlowFit
{
    /// <summary>Light narrower than this, in pixels, is a hot pixel.</summary>
    private const double NarrowestSigma = 0.4;

    /// <summary>The uncertainty, in counts, that leaves a masked bin no weight.</summary>
    private const double Ignored = 1e6;

    /// <summary>Perspective and the lobes of a good beam give less <see cref="Roughness"/> than this.</summary>
    private const double SmoothShare = 0.006;

    /// <summary>Speckle whose contrast in the bins is about 0.15 gives this much.</summary>
    private const double SpeckledShare = 0.03;

    private static readonly FitOptions Options = new() { Tolerance = 0.1, MaxIterations = 30 };

    /// <summary>Broad fringes can be traded against the spot's centre and width, and the fit moves slowly along that valley.</summary>
    private static readonly FitOptions FringeOptions = Options with { MaxIterations = 100 };

    private readonly FitResult _result;
    private readonly ModelBlock _block;

    private GlowFit(SpotPatch patch, GlowModel model, FitResult result)
    {
        Patch = patch;
        _result = result;
        Glows = model.Glows(result.Values);
        Fringes = model.Fringes(result.Values);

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

    public FringePattern? Fringes { get; }

    public PatchResiduals Residuals { get; }

    public double SumOfSquares => _result.ChiSquared;

    /// <summary>The part of <see cref="SumOfSquares"/> that the noise of dark pixels does not explain.</summary>
    public double ExcessSquares => Math.Max(0, SumOfSquares - (Patch.Light.Length * Patch.BinNoise * Patch.BinNoise));

    /// <summary>Whether the light is far from the fitted form, as under fringes or strong speckle.</summary>
    public bool IsRough => Roughness > (Residuals.HavePattern ? SmoothShare : SpeckledShare);

    /// <summary>Whether what is left over is strong, and in grains larger than a bin.</summary>
    public bool IsCoarselySpeckled => Residuals.HavePattern && Roughness > SpeckledShare;

    /// <summary>The light in the patch that the fit took for background, over that of the glows. The rough background may be low by the noise.</summary>
    public double LightAround =>
        ((TensorPrimitives.Sum<double>(Patch.Light) - (Patch.Light.Length * Patch.Surroundings.Noise / 2)) / TensorPrimitives.Sum<double>(FittedLight())) - 1;

    /// <summary>The root mean square of the residuals beyond the noise, over the peak. Zero where it could be an error in the noise.</summary>
    public double Roughness => ExcessSquares > SumOfSquares / 3 ? Math.Sqrt(ExcessSquares / Patch.Light.Length) / Glows.Max(glow => glow.Peak) : 0;

    /// <summary>Null where the light has no such form.</summary>
    public static GlowFit? Try(SpotPatch patch, params Glow[] start) => Try(patch, GlowModel.Start(start), hasFringes: false);

    public static GlowFit? Try(SpotPatch patch, FringePattern fringes, Glow start) =>
        Try(patch, [.. GlowModel.Start([start]), .. GlowModel.Start(fringes)], hasFringes: true);

    private static GlowFit? Try(SpotPatch patch, Parameter[] start, bool hasFringes)
    {
        var model = new GlowModel(patch.Guess.X, patch.Guess.Y, hasFringes);
        Series uncertainty = !patch.HasMasks ? new Series(1) : Array.ConvertAll(patch.IsMasked, masked => masked ? Ignored : 1);
        var data = new FitData(patch.Light.Length, [new("x", patch.X), new("y", patch.Y)], [new("light", patch.Light, uncertainty)]);
        try
        {
            var fit = new GlowFit(patch, model, Fitter.Fit(model, data, start, hasFringes ? FringeOptions : Options));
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
        for (var i = 0; Patch.HasMasks && i < values.Length; i++)
        {
            values[i] = Patch.IsMasked[i] ? 0 : values[i];
        }

        return values;
    }
}
