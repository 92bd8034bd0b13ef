using System.ComponentModel;
using System.Text.Json.Serialization;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;
using static System.Text.Json.Serialization.JsonIgnoreCondition;

namespace LensScanner.Contracts;

/// <summary>The answer of <c>power</c>, and the results of a certificate. Certificates store it, so a key that is added may be absent.</summary>
internal record PowerAnswer
{
    [JsonIgnore(Condition = WhenWritingNull)]
    public IReadOnlyList<ItemAnswer>? Lenses { get; init; }

    [Description("Instead of lenses, where the item is one scanned face.")]
    [JsonIgnore(Condition = WhenWritingNull)]
    public IReadOnlyList<ItemAnswer>? Surfaces { get; init; }

    public bool Simulated { get; init; }

    public DecisionRuleAnswer? DecisionRule { get; init; }

    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    [Description("Only the command gives it, where it read a table.")]
    [JsonIgnore(Condition = WhenWritingNull)]
    public ColumnsAnswer? Columns { get; init; }

    public static PowerAnswer Of(IReadOnlyList<Assessment> items, ToleranceScheme scheme, params IEnumerable<Warning> general)
    {
        List<ItemAnswer> answers = [.. items.Select(item => new ItemAnswer(item))];
        var isSurface = items is [{ Kind: ItemKind.Surface }];
        return new()
        {
            Lenses = isSurface ? null : answers,
            Surfaces = isSurface ? answers : null,
            Simulated = items.Any(item => item.IsSimulated),
            DecisionRule = new(scheme.Rule.GuardBand, scheme.Rule.Statement, scheme.Name),
            Warnings = [.. general, .. items.Warnings()],
        };
    }
}

internal sealed record DecisionRuleAnswer(double GuardBand, string Statement, string? Specification);

/// <summary>A result that was judged. It has one of a power, a radius, or the curvature of a face that cannot be told from flat.</summary>
internal record FindingAnswer
{
    [JsonIgnore(Condition = WhenWritingNull)]
    public QuantityAnswer? Power { get; init; }

    [JsonIgnore(Condition = WhenWritingNull)]
    public QuantityAnswer? Radius { get; init; }

    [JsonIgnore(Condition = WhenWritingNull)]
    public QuantityAnswer? Curvature { get; init; }

    public double? Nominal { get; init; }

    [Description("The lower and the upper limit.")]
    public double?[]? Tolerance { get; init; }

    public Verdict Verdict { get; init; }

    public double? ProbabilityOfConformity { get; init; }

    public string Explanation { get; init; } = "";

    public string? DominantInput { get; init; }

    [Description("For an undecided result, the uncertainties that would decide it.")]
    public IReadOnlyList<NeededUncertainty> Needed { get; init; } = [];

    public IReadOnlyList<BudgetLineAnswer> Budget { get; init; } = [];

    public MonteCarloAnswer? MonteCarlo { get; init; }

    public static FindingAnswer Of(Finding finding, ItemKind kind)
    {
        var judged = new FindingAnswer
        {
            Nominal = finding.Nominal,
            Tolerance = finding.Decision.Tolerance is { } limits ? [limits.Lower, limits.Upper] : null,
            Verdict = finding.Decision.Verdict,
            ProbabilityOfConformity = finding.Decision.Probability,
            Explanation = finding.Explanation(),
            DominantInput = finding.Advice?.Dominant.Name,
            Needed = [.. (finding.Advice?.Needs ?? []).Select(need => new NeededUncertainty(need.Input.Name, need.Uncertainty, need.Input.Unit))],
            Budget = BudgetLineAnswer.ListOf(finding.Budget),
            MonteCarlo = MonteCarloAnswer.Of(finding.MonteCarlo, finding.Result),
        };
        return (kind, finding.Result.Unit) switch
        {
            (_, "mm") => judged with { Radius = finding.Result },
            (ItemKind.Surface, _) or (_, "1/mm") => judged with { Curvature = finding.Result },
            _ => judged with { Power = finding.Result },
        };
    }

    public QuantityAnswer Result() => (Radius ?? Curvature ?? Power)!;
}

internal sealed record NeededUncertainty(string Name, double U, string Unit);

/// <summary>One lens, prism or face. Its own result is its first meridian's, and its verdict is that of all of them.</summary>
internal sealed record ItemAnswer : FindingAnswer
{
    public ItemAnswer()
    {
    }

    public ItemAnswer(Assessment item)
        : base(Of(item.Findings[0], item.Kind))
    {
        Name = item.Name;
        Kind = item.Kind;
        Verdict = Assessment.Overall(item.Deciding());
        if (item is { Kind: ItemKind.Spherical, Findings: [_, var power] })
        {
            Power = power.Result;
            Findings = [.. item.Findings.Select(finding => Of(finding, item.Kind))];
        }

        BackFocalLength = Extra("backFocalLength");
        FocalLength = Extra("focalLength");
        Cylinder = Extra("cylinder");
        Conic = Extra("conic");
        FrontRadius = Extra("radius1");
        BackRadius = Extra("radius2");
        Index = Extra("index");
        Meridians = item.Kind == ItemKind.Cylindrical ? [.. item.Findings.Select(finding => Of(finding, item.Kind))] : null;
        Glass = item.Material;
        Scans = [.. item.Scans.Select(scan => scan.Id)];
        Warnings = item.Warnings;

        QuantityAnswer? Extra(string key) => item.Extras.FirstOrDefault(extra => extra.Key == key)?.Result;
    }

    [JsonPropertyOrder(-1)]
    public string Name { get; init; } = "";

    [JsonPropertyOrder(-1)]
    public ItemKind Kind { get; init; }

    public QuantityAnswer? BackFocalLength { get; init; }

    public QuantityAnswer? FocalLength { get; init; }

    [JsonIgnore(Condition = WhenWritingNull)]
    public QuantityAnswer? Cylinder { get; init; }

    [JsonIgnore(Condition = WhenWritingNull)]
    public QuantityAnswer? Conic { get; init; }

    [Description("Where one scan gave both radii. A flat has none.")]
    [JsonIgnore(Condition = WhenWritingNull)]
    public QuantityAnswer? FrontRadius { get; init; }

    [JsonIgnore(Condition = WhenWritingNull)]
    public QuantityAnswer? BackRadius { get; init; }

    [Description("At the laser's wavelength, as measured by a scan of each side.")]
    [JsonIgnore(Condition = WhenWritingNull)]
    public QuantityAnswer? Index { get; init; }

    [JsonIgnore(Condition = WhenWritingNull)]
    public IReadOnlyList<FindingAnswer>? Meridians { get; init; }

    [Description("Where a lens is judged by its front radius: that, and then its power.")]
    [JsonIgnore(Condition = WhenWritingNull)]
    public IReadOnlyList<FindingAnswer>? Findings { get; init; }

    public string? Glass { get; init; }

    public IReadOnlyList<string> Scans { get; init; } = [];

    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    public IReadOnlyList<FindingAnswer> AllFindings() => Meridians ?? Findings ?? [this];
}
