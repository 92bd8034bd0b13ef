using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Calibration;

/// <param name="Extrapolated">The inputs that lie outside the range in which they were calibrated.</param>
/// <param name="FarFromPoints">Every input is in its range, but no calibration point was near this combination of them.</param>
internal sealed record TransducerValue(Quantity Quantity, IReadOnlyList<BudgetLine> Budget, IReadOnlyList<string> Extrapolated, bool FarFromPoints)
{
    public bool IsExtrapolated => Extrapolated.Count > 0 || FarFromPoints;
}

/// <summary>
/// One characteristic, or an assembly in which the output of one is an input of others, by name. The whole is one function of
/// the outer inputs, so an input that several characteristics share is counted once, with its correlation.
/// </summary>
internal sealed class Transducer
{
    // For each characteristic's inputs: the place among the outer inputs followed by the outputs, and the change of unit.
    private readonly (int Place, UnitConversion Conversion)[][] _wires;

    public Transducer(params IReadOnlyList<Characteristic> characteristics)
    {
        Characteristics = InOrder(characteristics);
        var outputs = Characteristics.Select(one => one.Output).ToList();
        Inputs = [.. Characteristics.Reverse().SelectMany(one => one.Inputs)
            .Where(input => !outputs.Exists(output => output.Name == input.Name)).DistinctBy(input => input.Name)];
        List<InputScale> all = [.. Inputs, .. outputs];
        _wires = [.. Characteristics.Select(one => one.Inputs.Select(input =>
        {
            var place = all.FindIndex(source => source.Name == input.Name);
            return (place, UnitConversion.Between(all[place].Unit, input.Unit) ?? throw new BadInputException(
                $"{one.Output.Name} takes {input.Name} in {input.Unit}, but elsewhere in the assembly it is in {all[place].Unit}."));
        }).ToArray())];
    }

    /// <summary>Each after those that it depends on.</summary>
    public IReadOnlyList<Characteristic> Characteristics { get; }

    /// <summary>What must be measured.</summary>
    public IReadOnlyList<InputScale> Inputs { get; }

    public InputScale Output => Characteristics[^1].Output;

    public bool Synthetic => Characteristics.Any(one => one.Synthetic);

    /// <param name="uncertainties">The inputs' standard uncertainties, which are independent of one another.</param>
    /// <returns>Null where the model has no value, as for the logarithm of zero.</returns>
    public TransducerValue? Evaluate(double[] values, double[] uncertainties)
    {
        var points = new double[Characteristics.Count][];
        var value = Run([.. values, .. new double[2 * points.Length]], points);
        var predictions = Characteristics.Select((one, index) => one.Predict(points[index])).ToList();
        if (!double.IsFinite(value + predictions.Sum(prediction => prediction.Variance)))
        {
            return null;
        }

        var inputs = Inputs.Select((input, index) => new Input(input.Name, values[index], uncertainties[index], input.Unit))
            .Concat(Characteristics.Zip(predictions, (one, prediction) =>
                new Input($"characteristic of {one.Output.Name}", 0, Math.Sqrt(prediction.Variance - prediction.Reference), one.Output.Unit)
                {
                    Type = EvaluationType.A,
                    DegreesOfFreedom = one.DegreesOfFreedom,
                }))
            .Concat(Characteristics.Zip(predictions, (one, prediction) =>
                new Input($"reference for {one.Output.Name}", 0, Math.Sqrt(prediction.Reference), one.Output.Unit)))
            .ToList();
        double[] estimates = [.. inputs.Select(input => input.Value)];
        var scratch = new double[points.Length][];
        var sensitivities = inputs.Select((input, index) =>
            input.StandardUncertainty > 0 ? Gum.Sensitivity(at => Run(at, scratch), estimates, index, Step(index, input)) : 0);
        var evaluation = Gum.Combine(value, [.. sensitivities], new InputSet(inputs), Output.Unit);
        List<string> outside = [.. Characteristics
            .SelectMany((one, index) => one.Inputs.Where((input, place) => !input.Covers(points[index][place]))).Select(input => input.Name).Distinct()];
        var far = Characteristics.Zip(predictions).Any(one => one.First.Correction is null && one.Second.Coefficients > 9 * one.Second.Scatter);
        return new(evaluation.Result, [.. evaluation.Budget.Where(line => line.Variance > 0)], outside, far && outside.Count == 0);
    }

    /// <summary>A characteristic's own error may be too small beside its output to take a difference over.</summary>
    private double Step(int index, Input input) => index < Inputs.Count
        ? input.StandardUncertainty
        : Math.Max(input.StandardUncertainty, 1e-4 * Characteristics[(index - Inputs.Count) % Characteristics.Count].Output.Span);

    /// <param name="at">The outer inputs, then each characteristic's own error, then each one's reference's.</param>
    /// <param name="points">Receives the inputs that each characteristic saw.</param>
    private double Run(ReadOnlySpan<double> at, double[][] points)
    {
        var values = at[..(Inputs.Count + points.Length)].ToArray();
        for (var index = 0; index < points.Length; index++)
        {
            points[index] = Array.ConvertAll(_wires[index], wire => wire.Conversion.Apply(values[wire.Place]));
            values[Inputs.Count + index] += Characteristics[index].ValueAt(points[index]) + at[values.Length + index];
        }

        return values[^1];
    }

    private static List<Characteristic> InOrder(IReadOnlyList<Characteristic> all)
    {
        if (all.Count is 0 or > CalibrationLimits.Characteristics)
        {
            throw new BadInputException($"An assembly has from 1 to {CalibrationLimits.Characteristics} characteristics, not {all.Count}.");
        }

        if (all.GroupBy(one => one.Output.Name).FirstOrDefault(group => group.Count() > 1) is { } twice)
        {
            throw new BadInputException($"Two characteristics give {twice.Key}; an assembly takes one for each quantity.");
        }

        var ordered = new List<Characteristic>();
        foreach (var one in all)
        {
            Visit(one, []);
        }

        var ends = all.Select(one => one.Output.Name).Except(all.SelectMany(one => one.Inputs).Select(input => input.Name)).ToList();
        return ends.Count == 1 ? ordered : throw new BadInputException(
            $"The assembly has more than one result: nothing takes {string.Join(" or ", ends)} as an input. Names must match exactly.");

        void Visit(Characteristic one, List<string> path)
        {
            var name = one.Output.Name;
            if (path.Contains(name))
            {
                throw new BadInputException($"The assembly has a cycle: {string.Join(" needs ", path.Skip(path.IndexOf(name)).Append(name))}.");
            }

            if (!ordered.Contains(one))
            {
                foreach (var source in all.Where(other => one.Inputs.Any(input => input.Name == other.Output.Name)))
                {
                    Visit(source, [.. path, name]);
                }

                ordered.Add(one);
            }
        }
    }
}
