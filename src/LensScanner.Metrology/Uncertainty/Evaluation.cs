namespace LensScanner.Metrology.Uncertainty;

/// <summary>A measurand's value, uncertainty and budget.</summary>
public sealed class Evaluation
{
    private readonly double[] _sensitivities;

    internal Evaluation(double value, double[] sensitivities, InputSet inputs, string unit, double probability)
    {
        (_sensitivities, Inputs) = (sensitivities, inputs);
        var parts = inputs.Groups.Select(group => (Variance: Covariance(this, group), group.DegreesOfFreedom)).ToList();
        var variance = Math.Max(0, parts.Sum(part => part.Variance));
        DegreesOfFreedom = Coverage.EffectiveDegreesOfFreedom(parts);
        Result = new Quantity(value, Math.Sqrt(variance), Coverage.Factor(DegreesOfFreedom, probability), unit);
        var lines = inputs.Select((input, index) => BudgetLine.Of(input, sensitivities[index])).ToList();
        if (inputs.Groups.Count < inputs.Count)
        {
            lines.Add(new BudgetLine("correlations", variance - lines.Sum(line => line.Variance)));
        }

        Budget = lines;
    }

    public Quantity Result { get; }

    public InputSet Inputs { get; }

    /// <summary>∂result/∂input, for each input.</summary>
    public IReadOnlyList<double> Sensitivities => _sensitivities;

    /// <summary>A line for each input, and one for their correlations if they have any.</summary>
    public IReadOnlyList<BudgetLine> Budget { get; }

    /// <summary>Effective, by Welch and Satterthwaite.</summary>
    public double DegreesOfFreedom { get; }

    /// <summary>The correlation with another measurand of the same inputs (GUM H.2).</summary>
    public double CorrelationWith(Evaluation other)
    {
        if (!ReferenceEquals(Inputs, other.Inputs))
        {
            throw new ArgumentException("Both measurands must be evaluated from one set of inputs.", nameof(other));
        }

        var covariance = Inputs.Groups.Sum(group => Covariance(other, group));
        return covariance == 0 ? 0 : covariance / (Result.StandardUncertainty * other.Result.StandardUncertainty);
    }

    private double Covariance(Evaluation other, CorrelatedGroup group) =>
        group.Members.Sum(a => group.Members.Sum(b => Contribution(a) * other.Contribution(b) * Inputs.Correlation(a, b)));

    private double Contribution(int input) => _sensitivities[input] * Inputs[input].StandardUncertainty;
}
