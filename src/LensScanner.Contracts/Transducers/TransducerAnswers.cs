using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using LensScanner.Metrology;
using LensScanner.Metrology.Calibration;

namespace LensScanner.Contracts;

internal sealed record InputAnswer(string Name, string Unit, double Min, double Max)
{
    public static List<InputAnswer> ListOf(IEnumerable<InputScale> scales) => [.. scales.Select(scale => new InputAnswer(scale.Name, scale.Unit, scale.Min, scale.Max))];
}

/// <summary>The answer of <c>transducer fit</c>.</summary>
/// <param name="Model">The path of the saved model.</param>
internal sealed record TransducerFitAnswer(
    string Output,
    IReadOnlyList<InputAnswer> Inputs,
    int[] Degrees,
    int CrossDegree,
    VariableKind Variable,
    VariableKind OutputVariable,
    WeightingKind Weighting,
    int Terms,
    int Points,
    double? Scatter,
    double? CrossValidatedError,
    double DegreesOfFreedom,
    bool Synthetic,
    string? Model,
    string Report,
    IReadOnlyList<Warning> Warnings)
{
    public ColumnsAnswer? Columns { get; init; }

    public static TransducerFitAnswer Of(CharacteristicFit fit, string? model, string report, IReadOnlyList<Warning> warnings) => new(
        fit.Characteristic.Output.Name,
        InputAnswer.ListOf(fit.Characteristic.Inputs),
        fit.Shape.Degrees,
        Math.Min(fit.Shape.CrossDegree, fit.Shape.Degrees.Sum()),
        fit.Characteristic.Inputs[0].Variable,
        fit.Characteristic.Output.Variable,
        fit.Characteristic.Weighting.Kind,
        fit.Characteristic.Polynomial.Terms.Length,
        fit.Samples.Count,
        fit.Characteristic.Scatter,
        fit.CrossValidated,
        fit.Characteristic.DegreesOfFreedom,
        fit.Characteristic.Synthetic,
        model,
        report,
        warnings);
}

/// <summary>The answer of <c>transducer plan</c>.</summary>
internal sealed record PointPlanAnswer(IReadOnlyList<Dictionary<string, double>> Points)
{
    /// <summary>Each point as its values under the inputs' names.</summary>
    public static List<Dictionary<string, double>> Named(IEnumerable<double[]> points, IReadOnlyList<InputScale> inputs) =>
        [.. points.Select(point => inputs.Select(input => input.Name).Zip(point).ToDictionary())];
}

/// <summary>The answer of <c>transducer adjust</c>.</summary>
internal sealed record AdjustmentAnswer(
    double Deviation,
    int Points,
    IReadOnlyList<Dictionary<string, double>> BestPoints,
    IReadOnlyList<Dictionary<string, double>> NextPoints,
    bool Synthetic,
    string? Model,
    string Report,
    IReadOnlyList<Warning> Warnings)
{
    public ColumnsAnswer? Columns { get; init; }
}

/// <summary>The answer of <c>transducer assemble</c>.</summary>
internal sealed record AssemblyAnswer(string Output, IReadOnlyList<InputAnswer> Inputs, string? Model);

/// <summary>The answer of <c>transducer export</c>.</summary>
internal sealed record CoefficientsAnswer(
    string Formula, IReadOnlyList<InputAnswer> Inputs, JsonNode Coefficients, JsonNode? Gain, double? Offset, bool Synthetic, IReadOnlyList<Warning> Warnings)
{
    /// <summary>Lists within lists, as deep as there are inputs: [i][j] is the coefficient of signalⁱ · influenceʲ. A term left out is zero.</summary>
    public static JsonNode Nested(NestedForm form)
    {
        return Level([.. form.Powers.Zip(form.Coefficients)], 0);

        JsonNode Level(List<(int[] Powers, double Coefficient)> terms, int input)
        {
            if (input == form.Powers[0].Length)
            {
                return JsonValue.Create(terms.Sum(term => term.Coefficient));
            }

            var highest = terms.Select(term => term.Powers[input]).DefaultIfEmpty().Max();
            return new JsonArray([.. Enumerable.Range(0, highest + 1).Select(power => Level(terms.FindAll(term => term.Powers[input] == power), input + 1))]);
        }
    }
}

/// <summary>The answer of <c>transducer apply</c>.</summary>
internal sealed record AppliedAnswer(IReadOnlyList<AppliedValue> Values, bool Synthetic, IReadOnlyList<Warning> Warnings)
{
    public ColumnsAnswer? Columns { get; init; }
}

internal sealed record AppliedValue : QuantityAnswer
{
    public AppliedValue(TransducerValue value, bool withBudget)
        : base(value.Quantity)
    {
        Extrapolated = value.IsExtrapolated;
        Budget = withBudget ? BudgetLineAnswer.ListOf(value.Budget) : null;
    }

    [JsonPropertyOrder(1)]
    public bool Extrapolated { get; }

    [JsonPropertyOrder(1)]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<BudgetLineAnswer>? Budget { get; }
}
