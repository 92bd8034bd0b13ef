namespace LensScanner.Metrology.Calibration;

/// <summary>What a polynomial is in, what it gives, and how its points are weighted. These matter more than its degrees.</summary>
internal sealed record Choice(VariableKind Signal, VariableKind Output, WeightingKind Weighting)
{
    /// <summary>The log-likelihood that it must gain over the plainest choice.</summary>
    public double Price => 2 * new[] { Signal != VariableKind.Plain, Output != VariableKind.Plain, Weighting != WeightingKind.Absolute }.Count(it => it);

    /// <summary>Those that the points and the options leave open, the plainest first.</summary>
    public static List<Choice> Open(Samples samples, CharacteristicOptions options)
    {
        Check(samples, options);
        var (least, most) = (samples.Output.Values.Min(), samples.Output.Values.Max());
        VariableKind[] signals = options.Variable is { } variable ? [variable]
            : samples.Inputs[0].Values.Min() > 0 ? Enum.GetValues<VariableKind>()
            : [VariableKind.Plain, VariableKind.Sqrt];
        WeightingKind[] weightings = options.Weighting is { } weighting ? [weighting]
            : least < 0 && most > 0 ? [WeightingKind.Absolute, WeightingKind.Mixed]
            : Enum.GetValues<WeightingKind>();
        var mayBeLog = options.LogOutput ?? (least > 0 && options.Variable is null && weightings.Contains(WeightingKind.Relative));
        return
        [
            .. options.LogOutput == true ? [] : signals.SelectMany(signal => weightings.Select(one => new Choice(signal, VariableKind.Plain, one))),
            .. mayBeLog ? signals.Select(signal => new Choice(signal, VariableKind.Log, WeightingKind.Relative)) : [],
        ];
    }

    /// <param name="all">The points that set the ranges.</param>
    public PolynomialDesign Design(Samples all, Samples used) => new(
        used,
        [.. all.Inputs.Select((column, input) => InputScale.Of(column, input == 0 ? Signal : VariableKind.Plain))],
        InputScale.Of(all.Output, Output),
        Calibration.Weighting.Of(Weighting, all.Output.Values));

    private static void Check(Samples samples, CharacteristicOptions options)
    {
        foreach (var (column, isLog) in new[] { (samples.Inputs[0], options.Variable == VariableKind.Log), (samples.Output, options.LogOutput == true) })
        {
            if (isLog && Array.FindIndex(column.Values, value => value <= 0) is >= 0 and var point)
            {
                throw new BadInputException($"{samples.Place(point)}: {column.Name} is not above zero, so it has no logarithm.");
            }
        }

        if (options is { LogOutput: true, Weighting: not (null or WeightingKind.Relative) })
        {
            throw new BadInputException("Fitting the logarithm of the output implies a relative weighting, and cannot be combined with another.");
        }

        if (options.Method == CharacteristicMethod.LevelByLevel && options is { Weighting: not (null or WeightingKind.Absolute) } or { CrossDegree: not null })
        {
            throw new BadInputException("The level-by-level method weights all points equally and keeps every cross term; use the default method.");
        }
    }
}
