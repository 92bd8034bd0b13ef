namespace LensScanner.Metrology.Fitting;

/// <summary>A parameter of a model, and what is known of it before the fit.</summary>
/// <param name="Uncertainty">Zero for a fixed parameter, and infinite for a free one.</param>
public readonly record struct Parameter(string Name, double Value, double Uncertainty)
{
    public bool IsFixed => Uncertainty == 0;

    public bool IsFree => double.IsPositiveInfinity(Uncertainty);

    /// <summary>Whether the value counts as one more observation, which the fit may adjust.</summary>
    public bool IsKnown => !IsFixed && !IsFree;

    public static Parameter Fixed(string name, double value) => new(name, value, 0);

    public static Parameter Free(string name, double start = 0) => new(name, start, double.PositiveInfinity);

    public static Parameter Known(string name, double value, double uncertainty) => new(name, value, uncertainty);
}
