namespace LensScanner.Metrology.LensPower;

/// <summary>A user's tolerances by nominal power, and the rule to judge them by.</summary>
internal sealed record ToleranceScheme(DecisionRule Rule)
{
    /// <summary>What a certificate calls the specification. Null where each tolerance is given with its lens.</summary>
    public string? Name { get; init; }

    /// <summary>In dioptres.</summary>
    public IReadOnlyList<ToleranceBand> Lenses { get; init; } = [];

    /// <summary>In prism dioptres.</summary>
    public IReadOnlyList<ToleranceBand> Prisms { get; init; } = [];

    public double? For(ItemKind kind, double? nominal) =>
        (kind == ItemKind.Prism ? Prisms : Lenses).Where(band => nominal is { } power && Math.Abs(power) <= band.UpTo)
        .MinBy(band => band.UpTo)?.Tolerance;
}

/// <summary>The tolerance, either way, of nominal powers up to and including a size.</summary>
internal sealed record ToleranceBand(double UpTo, double Tolerance);
