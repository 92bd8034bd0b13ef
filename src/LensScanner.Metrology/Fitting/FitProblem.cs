namespace LensScanner.Metrology.Fitting;

/// <summary>A model, data and parameters that have been checked to go together.</summary>
internal sealed class FitProblem
{
    public FitProblem(IFitModel model, FitData data, Parameter[] parameters, FitOptions options)
    {
        (Model, Data, Parameters, Options) = (model, data, parameters, options);
        var adjustable = new List<int>(parameters.Length);
        for (var i = 0; i < parameters.Length; i++)
        {
            if (!(parameters[i].Uncertainty >= 0) || !double.IsFinite(parameters[i].Value))
            {
                throw new BadInputException($"The parameter {parameters[i].Name} needs a finite value and an uncertainty that is not negative.");
            }

            if (!parameters[i].IsFixed)
            {
                adjustable.Add(i);
            }
        }

        CheckLengths(data.Inputs, data.Count);
        CheckLengths(data.Outputs, data.Count);
        Adjustable = [.. adjustable];
        Priors = new PriorKnowledge(parameters, Adjustable, options.ParameterCorrelation);
        var free = Adjustable.Length - Priors.Known.Length;
        DegreesOfFreedom = data.Outputs.Sum(output => data.Count - output.CountGaps(data.Count)) - free;
        if (DegreesOfFreedom < 0 || data.Count == 0)
        {
            throw new FitException(FitFailure.TooFewPoints, $"There are too few points: {data.Count} cannot determine {free} free parameters.");
        }
    }

    public IFitModel Model { get; }

    public FitData Data { get; }

    public Parameter[] Parameters { get; }

    public FitOptions Options { get; }

    /// <summary>The places of the parameters that are not fixed.</summary>
    public int[] Adjustable { get; }

    public PriorKnowledge Priors { get; }

    public int DegreesOfFreedom { get; }

    public bool HasCovarianceMatrix => Data.InputCovariance is not null || Data.OutputCovariance is not null;

    /// <summary>An error in a point's adjustment reaches the parameters only through the change in slope over that distance.</summary>
    public double AdjustmentTolerance => 100 * Options.Tolerance;

    public IAdjuster NewAdjuster()
    {
        var needsSlope = Array.ConvertAll(Parameters, parameter => !parameter.IsFixed);
        return HasCovarianceMatrix
            ? new CorrelatedAdjuster(Model, Data, Adjustable, needsSlope, AdjustmentTolerance)
            : new PointAdjuster(Model, Data, Adjustable, needsSlope, AdjustmentTolerance);
    }

    public FitException Inseparable(int[] columns)
    {
        var names = Array.ConvertAll(columns, column => Parameters[Adjustable[column]].Name);
        var message = names is [var only]
            ? $"The data say nothing about {only}: fix it, or measure where it has an effect."
            : $"The data cannot separate {string.Join(" and ", names[..^1])} from {names[^1]}: fix one of them, or spread the points wider.";
        return new FitException(FitFailure.Inseparable, message) { Parameters = names };
    }

    private static void CheckLengths(IReadOnlyList<Variable> variables, int count)
    {
        for (var i = 0; i < variables.Count; i++)
        {
            if (!variables[i].Values.Covers(count) || !variables[i].Uncertainty.Covers(count))
            {
                throw new BadInputException($"{variables[i].Name} needs a value and an uncertainty for each of the {count} points.");
            }
        }
    }
}
