namespace LensScanner.Metrology.Fitting;

public enum FitFailure
{
    TooFewPoints,

    /// <summary>The model gives no number for some point at the starting values, or a point has no uncertainty at all.</summary>
    OutsideModel,

    /// <summary>The data cannot tell some parameters apart.</summary>
    Inseparable,

    NotConverged,
}

/// <summary>A fit has no trustworthy result.</summary>
public sealed class FitException(FitFailure failure, string message, Exception? cause = null) : BadInputException(message, cause)
{
    public FitFailure Failure { get; } = failure;

    /// <summary>The parameters that cannot be told apart.</summary>
    public IReadOnlyList<string> Parameters { get; init; } = [];
}
