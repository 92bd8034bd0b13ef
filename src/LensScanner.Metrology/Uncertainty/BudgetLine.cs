namespace LensScanner.Metrology.Uncertainty;

/// <summary>One source of a result's uncertainty. The variances of a budget's lines add up to u².</summary>
/// <param name="Variance">Negative only for a line of correlations that lower the uncertainty.</param>
public sealed record BudgetLine(string Name, double Variance)
{
    /// <summary>The input's estimate. Null for a line that stands for many inputs, such as every reading of a scan.</summary>
    public double? Value { get; init; }

    public double? StandardUncertainty { get; init; }

    /// <summary>The input's unit.</summary>
    public string Unit { get; init; } = "";

    /// <summary>∂result/∂input.</summary>
    public double? Sensitivity { get; init; }

    public EvaluationType Type { get; init; } = EvaluationType.B;

    public Distribution Distribution { get; init; }

    public double DegreesOfFreedom { get; init; } = double.PositiveInfinity;

    /// <summary>The root of the variance, with its sign, in the result's unit.</summary>
    public double Contribution => Math.CopySign(Math.Sqrt(Math.Abs(Variance)), Variance);

    internal static BudgetLine Of(Input input, double sensitivity) => new(input.Name, Math.Pow(sensitivity * input.StandardUncertainty, 2))
    {
        Value = input.Value,
        StandardUncertainty = input.StandardUncertainty,
        Unit = input.Unit,
        Sensitivity = sensitivity,
        Type = input.Type,
        Distribution = input.Distribution,
        DegreesOfFreedom = input.DegreesOfFreedom,
    };
}
