using System.Text.Json.Nodes;
using LensScanner.Documents.Json;
using LensScanner.Metrology.Calibration;
using static LensScanner.Documents.Json.ResultJson;

namespace LensScanner.Documents.Transducers;

/// <summary>The results of the transducer and calibration commands. Scripts rely on these keys.</summary>
internal static class TransducerJson
{
    public static JsonObject ToJson(this CharacteristicFit fit) => new()
    {
        ["output"] = fit.Characteristic.Output.Name,
        ["inputs"] = fit.Characteristic.Inputs.Select(ToJson).ToJsonArray(),
        ["degrees"] = Numbers(fit.Shape.Degrees),
        ["crossDegree"] = Math.Min(fit.Shape.CrossDegree, fit.Shape.Degrees.Sum()),
        ["variable"] = fit.Characteristic.Inputs[0].Variable.Key(),
        ["outputVariable"] = fit.Characteristic.Output.Variable.Key(),
        ["weighting"] = fit.Characteristic.Weighting.Kind.Key(),
        ["terms"] = fit.Characteristic.Polynomial.Terms.Length,
        ["points"] = fit.Samples.Count,
        ["scatter"] = Number(fit.Characteristic.Scatter),
        ["crossValidatedError"] = Number(fit.CrossValidated),
        ["degreesOfFreedom"] = fit.Characteristic.DegreesOfFreedom,
        ["synthetic"] = fit.Characteristic.Synthetic,
    };

    public static JsonObject ToJson(this InputScale scale) => new() { ["name"] = scale.Name, ["unit"] = scale.Unit, ["min"] = scale.Min, ["max"] = scale.Max };

    /// <summary>Each point as an object with the inputs' names.</summary>
    public static JsonArray ToJson(this IEnumerable<double[]> points, IReadOnlyList<InputScale> inputs) =>
        points.Select(point => new JsonObject(inputs.Zip(point, (input, value) => KeyValuePair.Create(input.Name, Number(value))))).ToJsonArray();

    /// <summary>The coefficients as lists within lists: [i][j] is that of signalⁱ · influenceʲ. A term that is left out is zero.</summary>
    public static JsonNode ToJson(this NestedForm form)
    {
        return Level([.. form.Powers.Zip(form.Coefficients)], 0);

        JsonNode Level(List<(int[] Powers, double Coefficient)> terms, int input) => input == form.Powers[0].Length
            ? JsonValue.Create(terms.Sum(term => term.Coefficient))
            : Enumerable.Range(0, terms.Select(term => term.Powers[input]).DefaultIfEmpty().Max() + 1)
                .Select(power => Level(terms.FindAll(term => term.Powers[input] == power), input + 1)).ToJsonArray();
    }

    public static JsonObject ToJson(this CalibrationComparison comparison) => new()
    {
        ["output"] = comparison.Standards.Output.Name,
        ["signals"] = comparison.Standards.Inputs.Select(signal => JsonValue.Create(signal.Name)).ToJsonArray(),
        ["noise"] = comparison.Noise.Select(noise => Number(noise)).ToJsonArray(),
        ["models"] = comparison.Models.Select((analysis, index) => new JsonObject
        {
            ["name"] = analysis.Model.Name,
            ["rank"] = index + 1,
            ["formula"] = analysis.Model.Formula(comparison.Standards),
            ["coefficients"] = analysis.Coefficients.Select(coefficient => coefficient.ToJson()).ToJsonArray(),
            ["correctedCoefficients"] = analysis.CorrectedCoefficients.Select(coefficient => coefficient.ToJson()).ToJsonArray(),
            ["residual"] = Number(analysis.Residual),
            ["degreesOfFreedom"] = analysis.DegreesOfFreedom,
            ["totalError"] = Number(analysis.TotalError),
            ["correctedTotalError"] = Number(analysis.CorrectedTotalError),
            ["errors"] = analysis.Errors.Select(errors => new JsonObject
            {
                ["z"] = Number(errors.Z),
                ["signals"] = errors.Signals.Select(signal => Number(signal)).ToJsonArray(),
                ["transferredVariance"] = Number(errors.TransferredVariance),
                ["calibrationVariance"] = Number(errors.CalibrationVariance),
                ["bias"] = Number(errors.Bias),
            }).ToJsonArray(),
        }).ToJsonArray(),
        ["bestCorrected"] = comparison.BestCorrected.Model.Name,
    };

    private static JsonArray Numbers(int[] values) => values.Select(value => JsonValue.Create(value)).ToJsonArray();
}
