using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.LensPower;

internal enum ItemKind
{
    Spherical,
    Cylindrical,
    Prism,

    /// <summary>One scanned face.</summary>
    Surface,
}

/// <summary>A result that is judged against a tolerance.</summary>
/// <param name="Name">Such as "Back vertex power".</param>
internal sealed record Finding(string Name, Quantity Result, IReadOnlyList<BudgetLine> Budget, Decision Decision)
{
    public double? Nominal { get; init; }

    public Advice? Advice { get; init; }

    public MonteCarloResult? MonteCarlo { get; init; }

    /// <summary>Whether a warning keeps it from passing or failing, whatever its value.</summary>
    public bool IsWithheld { get; private init; }

    public Finding Withheld() => this with { Decision = new(Verdict.Undecided, Decision.Tolerance), Advice = null, IsWithheld = true };

    public static Finding Of(string name, Evaluation evaluation, double? nominal, double? tolerance, DecisionRule rule)
    {
        var limits = nominal is { } centre && tolerance is { } halfWidth ? Tolerance.Around(centre, halfWidth) : null;
        var decision = rule.Decide(evaluation.Result, limits, evaluation.DegreesOfFreedom);
        return new(name, evaluation.Result, evaluation.Budget, decision) { Nominal = nominal, Advice = Advice.For(evaluation, decision, rule) };
    }
}

/// <summary>A result that is reported and not judged.</summary>
/// <param name="Key">Its name in JSON.</param>
/// <param name="Result">Null where it has no useful value, as for the focal length of a plate.</param>
internal sealed record Extra(string Key, string Name, Quantity? Result);

/// <summary>All that was found of one lens, prism or face.</summary>
/// <param name="Findings">One, or one for each meridian of a cylindrical lens.</param>
internal sealed record Assessment(string Name, ItemKind Kind, IReadOnlyList<Finding> Findings, IReadOnlyList<Warning> Warnings)
{
    public IReadOnlyList<Extra> Extras { get; init; } = [];

    /// <summary>Where the index came from, in words.</summary>
    public string? Material { get; init; }

    /// <summary>The faces as they were given, each with its place in the lens, such as "front".</summary>
    public IReadOnlyList<(string Place, Face Face)> Faces { get; init; } = [];

    /// <summary>Whether the power rests on reflections that came through the glass.</summary>
    public bool UsesBackReflection { get; init; }

    public IEnumerable<Face.OfScan> Scans => Faces.Select(face => face.Face).OfType<Face.OfScan>();

    public bool IsSimulated => Scans.Any(scan => scan.IsSimulated);

    public Verdict Verdict => Overall(Findings);

    /// <summary>One failure fails the whole, and it passes only if every part does.</summary>
    public static Verdict Overall(IEnumerable<Finding> findings) =>
        findings.Select(finding => finding.Decision.Verdict).Distinct().ToList() switch
        {
            [Verdict.Pass] => Verdict.Pass,
            var verdicts => verdicts.Contains(Verdict.Fail) ? Verdict.Fail : Verdict.Undecided,
        };
}
