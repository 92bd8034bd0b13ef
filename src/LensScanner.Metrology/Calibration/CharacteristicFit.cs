namespace LensScanner.Metrology.Calibration;

internal enum CharacteristicMethod
{
    /// <summary>One weighted solve, with whatever is not given chosen by cross-validation.</summary>
    CrossValidation,

    /// <summary>The paper's method, for a grid.</summary>
    LevelByLevel,
}

/// <summary>What is null is chosen from the points.</summary>
internal sealed record CharacteristicOptions
{
    public CharacteristicMethod Method { get; init; }

    public int[]? Degrees { get; init; }

    /// <summary>With <see cref="Degrees"/>: the highest total degree of a term that mixes inputs. Default: every product.</summary>
    public int? CrossDegree { get; init; }

    public VariableKind? Variable { get; init; }

    /// <summary>Whether the polynomial gives the output's logarithm. It does not where only <see cref="Variable"/> is given.</summary>
    public bool? LogOutput { get; init; }

    public WeightingKind? Weighting { get; init; }

    /// <summary>The reference's own relative standard uncertainty.</summary>
    public double ReferenceUncertainty { get; init; }
}

/// <summary>The best shape for one variable and weighting.</summary>
/// <param name="Score">The negative log-likelihood of points left out; the least wins.</param>
internal sealed record Candidate(InputScale Signal, InputScale Output, WeightingKind Weighting, Shape Shape, double Score);

/// <param name="CrossValidated">The rms error at points left out one by one, in the units of the characteristic's scatter.</param>
/// <param name="Candidates">What was tried, the best first. Empty for the level-by-level method.</param>
internal sealed record CharacteristicFit(
    Characteristic Characteristic,
    Samples Samples,
    CharacteristicMethod Method,
    Shape Shape,
    double CrossValidated,
    IReadOnlyList<Candidate> Candidates,
    IReadOnlyList<Warning> Warnings);
