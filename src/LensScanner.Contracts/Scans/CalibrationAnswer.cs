using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Serialization;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;
using MathNet.Numerics;
using static System.Text.Json.Serialization.JsonIgnoreCondition;

namespace LensScanner.Contracts;

[Description("A rig calibration, and what it is traceable to.")]
internal record CalibrationSummary(string Id, string Run, DateTimeOffset Created, bool Simulated, string? Reference, QuantityAnswer ReferenceRadius)
{
    [Description("All its references, oldest first. reference and referenceRadius are those of the last.")]
    public IReadOnlyList<ReferenceAnswer> References { get; init; } = [];
}

[Description("A reference surface. A flat has no radius.")]
internal sealed record ReferenceAnswer(string Run, string? Name, QuantityAnswer? Radius, QuantityAnswer Curvature)
{
    public static ReferenceAnswer Of(ReferenceSurface surface)
    {
        var curvature = Quantity.Of(surface.Curvature, surface.UCurvature, "1/mm");
        return new(surface.RunId, surface.Name, surface.Curvature == 0 ? null : (Quantity?)SurfaceResult.RadiusOf(curvature), curvature);
    }

    public override string ToString()
    {
        var surface = new ReferenceSurface(Run, Name, Curvature.Value ?? 0, Curvature.StandardUncertainty ?? 0);
        return $"{Name ?? $"a reference {surface.Shape()}"} ({surface.Figure()})";
    }
}

[Description("One of the bench's repeating errors, at some places in mm: over the axis's travel, or over one turn of its screw.")]
internal sealed record ErrorMapAnswer(
    MapKind Kind,
    string Name,
    string Unit,
    double[] At,
    double[] Error,
    [property: Description("The error's standard uncertainty.")] double[] U,
    [property: Description("The same before the calibration.")] double[] UBefore)
{
    private const int Places = 61;

    public static ErrorMapAnswer Of(RigCalibration calibration, ErrorMap map)
    {
        var places = map.Pitch is { } pitch ? Generate.LinearSpaced(Places, 0, pitch) : Generate.LinearSpaced(Places, map.From, map.To);
        var read = calibration.Read(map, places);
        return new(map.Kind, map.Name, map.Unit, places, Array.ConvertAll(read, at => at.Error), Array.ConvertAll(read, at => at.U), Array.ConvertAll(read, at => at.UBefore));
    }
}

[Description("The U over R that a scan of 48 points would have, for a lens of some radius.")]
internal sealed record ExpectedAnswer(double Radius, double RelativeUncertainty);

/// <summary>The answer of <c>rig calibrate</c>. It has a key for each term that the rig has.</summary>
internal sealed record CalibrationAnswer : CalibrationSummary
{
    private readonly RigCalibrationOutcome _fit;

    private CalibrationAnswer(CalibrationSummary summary, RigCalibrationOutcome fit)
        : base(summary)
    {
        _fit = fit;
        Warnings = fit.Warnings;
    }

    [Description("In the order of the covariance's rows.")]
    public IReadOnlyList<string> Terms => [.. _fit.Calibration.Terms.Select(term => JsonNamingPolicy.CamelCase.ConvertName(term.ToString()))];

    public double[][] Covariance => _fit.Calibration.TermCovariance();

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

    [JsonIgnore(Condition = WhenWritingNull)]
    public QuantityAnswer? ScreenTilt => Find(Term.ScreenTilt);

    public IReadOnlyList<ErrorMapAnswer> Maps => [.. (_fit.Calibration.Maps ?? []).Select(map => ErrorMapAnswer.Of(_fit.Calibration, map))];

    [Description("The parameters that the calibration hardly improved.")]
    public IReadOnlyList<string> Unchecked => _fit.Review?.Unchecked ?? [];

    public IReadOnlyList<ExpectedAnswer> Expected => [.. (_fit.Review?.Expected ?? []).Select(lens => new ExpectedAnswer(lens.Radius, lens.RelativeU))];

    [Description("Which further reference would help most, in words.")]
    public string? Advice => _fit.Review?.Advice;

    [Description("The curvature of that reference in 1/mm, which is 0 for a flat. Null if none would help much.")]
    public double? NextCurvature => 1 / _fit.Review?.NextRadius;

    public DateTimeOffset? Expires { get; init; }

    [Description("Each term, with its change since the calibration before.")]
    public IReadOnlyList<CalibratedTerm> Changes { get; init; } = [];

    [Description("The path of the HTML report, if the command wrote one.")]
    public string? Report { get; init; }

    public double ChiSquared => _fit.ChiSquared;

    public int DegreesOfFreedom => _fit.DegreesOfFreedom;

    public IReadOnlyList<Warning> Warnings { get; init; }

    public static CalibrationAnswer Of(CalibrationSummary summary, RigCalibrationOutcome fit) => new(summary, fit);

    /// <summary>Each term by its name in words.</summary>
    public IEnumerable<(string Name, string Value)> Facts() => _fit.Calibration.Quantities().Select(found => (found.Term.Name(), found.Quantity.ToString()));

    private QuantityAnswer? Find(Term term) =>
        _fit.Calibration.Quantities().Where(found => found.Term == term).Select(found => (QuantityAnswer)found.Quantity).FirstOrDefault();
}
