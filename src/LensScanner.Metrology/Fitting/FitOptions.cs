namespace LensScanner.Metrology.Fitting;

public sealed record FitOptions
{
    /// <summary>How near the best values the fit must come, in standard uncertainties. Default 1e-9.</summary>
    public double Tolerance { get; init; } = 1e-9;

    /// <summary>Default 500.</summary>
    public int MaxIterations { get; init; } = 500;

    /// <summary>Correlations among the parameters that are known beforehand: a row and a column for every parameter.</summary>
    public double[,]? ParameterCorrelation { get; init; }

    /// <summary>
    /// How many more Gauss–Newton steps may follow one that raised χ², before it counts as failed. In a narrow, curved valley a full
    /// step lands on the wall and the next comes down again, where damped steps would creep along the floor.
    /// </summary>
    internal int StepsAhead { get; init; }

    /// <summary>Where the search begins, if not at the parameters' own values. It does not apply to a fixed parameter.</summary>
    internal IReadOnlyList<double>? Start { get; init; }
}
