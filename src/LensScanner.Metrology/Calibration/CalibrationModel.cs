namespace LensScanner.Metrology.Calibration;

/// <summary>A term of a calibration model: a power of one signal J, or ln(1 − J).</summary>
/// <param name="Power">Null for the logarithm.</param>
internal readonly record struct CalibrationTerm(int Signal, int? Power)
{
    public double Value(double j) => Power is { } power ? Math.Pow(j, power) : Math.Log(1 - j);

    public double Slope(double j) => Power switch
    {
        null => -1 / (1 - j),
        0 => 0,
        { } power => power * Math.Pow(j, power - 1),
    };

    public double Curvature(double j) => Power switch
    {
        null => -1 / ((1 - j) * (1 - j)),
        < 2 => 0,
        { } power => power * (power - 1) * Math.Pow(j, power - 2),
    };
}

/// <summary>Z = Σ B · term, with the constant first: Urbański's four models, each for any number of signals.</summary>
internal sealed record CalibrationModel(string Name, IReadOnlyList<CalibrationTerm> Terms)
{
    private static readonly CalibrationTerm Constant = new(0, 0);

    /// <summary>With several signals this is the multivariate model.</summary>
    public static CalibrationModel Linear(int signals) => Polynomial(signals, 1) with { Name = "linear" };

    public static CalibrationModel Polynomial(int signals, int degree) => new(
        Invariant($"polynomial:{degree}"),
        [Constant, .. Enumerable.Range(1, degree).SelectMany(power => Enumerable.Range(0, signals).Select(signal => new CalibrationTerm(signal, power)))]);

    public static CalibrationModel Logarithmic(int signals) =>
        new("logarithmic", [Constant, .. Enumerable.Range(0, signals).Select(signal => new CalibrationTerm(signal, null))]);

    /// <summary>The usual models, and with several signals a line through each one alone, which may pass on less noise.</summary>
    public static List<CalibrationModel> All(IReadOnlyList<SampleColumn> signals) => signals.Count == 1
        ? [Linear(1), Polynomial(1, 2), Polynomial(1, 3), Logarithmic(1)]
        : [
            Linear(signals.Count), Polynomial(signals.Count, 2), Logarithmic(signals.Count),
            .. signals.Select((column, signal) => new CalibrationModel($"linear in {column.Name}", [Constant, new(signal, 1)])),
        ];

    public double[] Basis(double[] signals) => [.. Terms.Select(term => term.Value(signals[term.Signal]))];

    /// <summary>∂basis/∂signal.</summary>
    public double[] Slopes(double[] signals, int signal) => [.. Terms.Select(term => term.Signal == signal ? term.Slope(signals[signal]) : 0)];

    public string Formula(Samples standards) => $"{standards.Output.Name} = " + string.Join(" + ", Terms.Select((term, index) =>
    {
        var signal = standards.Inputs[term.Signal].Name;
        return Invariant($"B{index}") + term.Power switch
        {
            null => $"·ln(1 − {signal})",
            0 => "",
            1 => $"·{signal}",
            var power => Invariant($"·{signal}^{power}"),
        };
    }));
}
