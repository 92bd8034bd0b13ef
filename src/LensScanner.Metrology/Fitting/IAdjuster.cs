namespace LensScanner.Metrology.Fitting;

/// <summary>Moves the points, within their uncertainties, to the nearest places on a model.</summary>
internal interface IAdjuster
{
    /// <summary>The most rounds of adjustment for one set of parameters.</summary>
    const int MaxRounds = 30;

    /// <summary>Adds each point's weighted misfit, and its slopes by the adjustable parameters, to a system.</summary>
    void Linearise(double[] parameters, TriangularSystem system);
}
