using LensScanner.Metrology.Calibration;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Documents.Transducers;

/// <summary>A characteristic in words, for the terminal and the report alike.</summary>
internal static class TransducerText
{
    public const string SyntheticNotice = "SYNTHETIC DATA: these numbers come from a simulation, not from an instrument.";

    public static string Signature(this Characteristic one) =>
        $"{one.Output.VariableName} in {string.Join(", ", one.Inputs.Select(input => input.VariableName))}";

    public static string Headline(this CharacteristicFit fit) => $"{fit.Characteristic.Signature()}: degrees {string.Join(", ", fit.Shape.Degrees)}";

    public static string Detail(this CharacteristicFit fit) => double.IsFinite(fit.CrossValidated)
        ? $"rms error at points left out: {fit.Characteristic.ScatterText(fit.CrossValidated)}"
        : "too few points to cross-validate";

    public static string Key(this Enum choice) => choice.ToString().ToLowerInvariant();

    /// <summary>A scatter in the units of the characteristic's weighting.</summary>
    public static string ScatterText(this Characteristic one, double scatter) => one.Weighting.Kind switch
    {
        WeightingKind.Absolute => Amount(scatter, one.Output.Unit),
        WeightingKind.Relative => $"{Significant(100 * scatter)} % of reading",
        _ => $"{Significant(100 * scatter)} % of reading, and at least {Amount(scatter * one.Weighting.Floor, one.Output.Unit)}",
    };

    public static string RangeText(this InputScale scale) => Invariant($"{scale.Name} {scale.Min:G6} to {scale.Max:G6} {scale.Unit}").TrimEnd();

    public static List<(string Name, string Value)> Facts(this CharacteristicFit fit)
    {
        var one = fit.Characteristic;
        var products = fit.Shape.IsNested ? "every product of the inputs" : $"products of the inputs up to total degree {fit.Shape.CrossDegree}";
        return
        [
            ("Method", fit.Method == CharacteristicMethod.LevelByLevel ? "level by level" : "least squares; what was not given is chosen by cross-validation"),
            ("Variables", $"{one.Output.VariableName} against {one.Inputs[0].VariableName}"),
            ("Weighting", one.Weighting.Kind.Key()),
            ("Terms", $"{one.Polynomial.Terms.Length}{(one.Inputs.Count > 1 ? $" ({products})" : "")}, from {fit.Samples.Count} points"),
            ("Scatter", one.ScatterText(one.Scatter)),
            ("Reference", one.ReferenceUncertainty > 0 ? $"u = {Trimmed(100 * one.ReferenceUncertainty)} %" : "taken as free of systematic error"),
            ("Valid for", string.Join("; ", one.Inputs.Select(RangeText))),
        ];
    }

    public static TextTable CandidateTable(this CharacteristicFit fit) => new(
        ["Variables", "Weighting", "Degrees", "Log-likelihood behind the best"],
        [.. fit.Candidates.Where(candidate => double.IsFinite(candidate.Score)).Select(candidate => new[]
        {
            $"{candidate.Output.VariableName} against {candidate.Signal.VariableName}", candidate.Weighting.Key(), candidate.Shape.ToString(),
            Invariant($"{candidate.Score - fit.Candidates[0].Score:F1}"),
        })],
        TextColumns: 3);

    public static TextTable PointTable(IReadOnlyList<InputScale> inputs, IEnumerable<double[]> points) => new(
        [.. inputs.Select(input => input.Label)], [.. points.Select(point => Array.ConvertAll(point, value => Invariant($"{value:G5}")))], TextColumns: 0);

    public static TextTable ToTable(this UnitAdjustment adjustment)
    {
        var samples = adjustment.Samples;
        var output = adjustment.Unit.Output;
        return new(
            [.. samples.Inputs.Select(input => input.Label), output.Label, "The type gives", "Adjusted ± U"],
            [.. samples.Output.Values.Select((measured, point) =>
            {
                var adjusted = adjustment.Unit.QuantityAt(samples.Point(point));
                return (string[])
                [
                    .. samples.Point(point).Select(Trimmed), Trimmed(measured),
                    Like(adjustment.Type.ValueAt(samples.Point(point)), adjusted.ExpandedUncertainty), Pair(adjusted.Value, adjusted.ExpandedUncertainty),
                ];
            })],
            TextColumns: 0);
    }

    /// <summary>"Q = Σ c[i][j] · dP^i · T^j", and for an adjusted unit its gain g and its offset too.</summary>
    public static string NestedFormula(this Characteristic one)
    {
        var indices = string.Concat(one.Inputs.Select((_, input) => $"[{IndexName(input)}]"));
        var powers = string.Concat(one.Inputs.Select((scale, input) =>
            $" · {(scale.Variable == VariableKind.Plain ? scale.Name : $"({scale.VariableName})")}^{IndexName(input)}"));
        var type = one.IsLogarithmic ? $"exp(Σ c{indices}{powers})" : $"Σ c{indices}{powers}";
        return one.Correction is { } correction
            ? Invariant($"{one.Output.Name} = ({type}) · (Σ g{indices}{powers}) + {correction.Coefficients[^1]}")
            : $"{one.Output.Name} = {type}";
    }

    public static string IndexName(int input) => ((char)('i' + input)).ToString();

    internal static string Amount(double value, string unit) => $"{Significant(value)} {unit}".TrimEnd();
}
