using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Serialization;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using static System.Text.Json.Serialization.JsonIgnoreCondition;

namespace LensScanner.Contracts;

[Description("A rig calibration, and what it is traceable to.")]
internal record CalibrationSummary(string Id, string Run, DateTimeOffset Created, bool Simulated, string? Reference, QuantityAnswer ReferenceRadius);

/// <summary>The answer of <c>rig calibrate</c>. It has a key for each term that the rig has.</summary>
internal sealed record CalibrationAnswer : CalibrationSummary
{
    private readonly RigCalibrationOutcome _fit;

    private CalibrationAnswer(CalibrationSummary summary, RigCalibrationOutcome fit)
        : base(summary) => _fit = fit;

    [Description("In the order of the covariance's rows.")]
    public IReadOnlyList<string> Terms => [.. _fit.Calibration.Terms.Select(term => JsonNamingPolicy.CamelCase.ConvertName(term.ToString()))];

    public double[][] Covariance => _fit.Calibration.Covariance;

    [JsonIgnore(Condition = WhenWritingNull)]
    public QuantityAnswer? Distance => Find(Term.Distance);

    [JsonIgnore(Condition = WhenWritingNull)]
    public QuantityAnswer? Separation => Find(Term.Separation);

    [JsonIgnore(Condition = WhenWritingNull)]
    public QuantityAnswer? StageScale => Find(Term.StageScale);

    [JsonIgnore(Condition = WhenWritingNull)]
    public QuantityAnswer? DetectorScale => Find(Term.DetectorScale);

    [JsonIgnore(Condition = WhenWritingNull)]
    public QuantityAnswer? FarScale => Find(Term.FarScale);

    public double ChiSquared => _fit.ChiSquared;

    public int DegreesOfFreedom => _fit.DegreesOfFreedom;

    public IReadOnlyList<Warning> Warnings => _fit.Warnings;

    public static CalibrationAnswer Of(CalibrationSummary summary, RigCalibrationOutcome fit) => new(summary, fit);

    /// <summary>Each term by its name in words.</summary>
    public IEnumerable<(string Name, string Value)> Facts() => _fit.Calibration.Quantities().Select(found => (found.Term.Name(), found.Quantity.ToString()));

    private QuantityAnswer? Find(Term term) =>
        _fit.Calibration.Quantities().Where(found => found.Term == term).Select(found => (QuantityAnswer)found.Quantity).FirstOrDefault();
}
