namespace LensScanner.Metrology.Calibration;

/// <summary>Models of one set of standards, ranked by their total error in use.</summary>
/// <param name="Models">The least error first.</param>
internal sealed record CalibrationComparison(
    Samples Standards, double[] Noise, IReadOnlyList<CalibrationAnalysis> Models, IReadOnlyList<Warning> Warnings)
{
    /// <summary>The work grows with standards × signals × terms², so this is lower than for a characteristic.</summary>
    public const int MaxStandards = 10_000;

    /// <summary>The simplest model whose corrected coefficients come within 2 % of the least error. It need not be the first.</summary>
    public CalibrationAnalysis BestCorrected => Models.Where(one => one.CorrectedTotalError <= 1.02 * Models.Min(other => other.CorrectedTotalError))
        .MinBy(one => one.Model.Terms.Count)!;

    /// <param name="models">Of several, one that the standards cannot give is passed over with a warning.</param>
    /// <param name="noise">One value for each signal, one for all, or none.</param>
    public static CalibrationComparison Of(Samples standards, IReadOnlyList<CalibrationModel> models, double[] noise)
    {
        standards.CheckSize(MaxStandards);
        standards.Check(CalibrationLimits.Signals);
        var signals = standards.Inputs;
        if ((noise.Length > 1 && noise.Length != signals.Count) || noise.Any(one => one is not (>= 0 and <= CalibrationLimits.Magnitude)))
        {
            throw new BadInputException(
                $"Give one non-negative noise value for each signal ({string.Join(", ", signals.Select(signal => signal.Name))}) or one for all.");
        }

        var warnings = new List<Warning>();
        if (noise is [])
        {
            warnings.Add(new("no-noise", "No noise in use was given (--noise), so the transferred variance and the bias are taken as zero."));
        }

        noise = noise.Length == signals.Count ? noise : [.. signals.Select(_ => noise.FirstOrDefault())];
        var analyses = new List<CalibrationAnalysis>();
        foreach (var model in models)
        {
            try
            {
                analyses.Add(new CalibrationAnalysis(model, standards, noise));
                warnings.AddRange(Check(analyses[^1], standards, noise));
            }
            catch (BadInputException error) when (analyses.Count > 0)
            {
                warnings.Add(new("model-skipped", $"The model {model.Name} is left out. {error.Message}"));
            }
        }

        return new(standards, noise, [.. analyses.OrderBy(analysis => analysis.TotalError)], warnings);
    }

    private static IEnumerable<Warning> Check(CalibrationAnalysis analysis, Samples standards, double[] noise)
    {
        var name = analysis.Model.Name;
        if (analysis.DegreesOfFreedom < 3)
        {
            yield return new("few-points", $"The model {name} has few degrees of freedom ({analysis.DegreesOfFreedom}), so its errors are poorly known.");
        }

        // At σ = (1 − J)/5 the terms left out add a tenth to the variance.
        if (analysis.Model.Terms.Any(term => term.Power is null && 5 * noise[term.Signal] > 1 - standards.Inputs[term.Signal].Values.Max()))
        {
            yield return new("near-saturation", $"Near the top of the range the noise is not small compared with 1 − J: the errors of the model {name} are larger than shown.");
        }
    }
}
