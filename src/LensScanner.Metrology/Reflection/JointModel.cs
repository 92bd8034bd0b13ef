using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Reflection;

/// <summary>
/// Several scans in one fit. The first scan's parameters stand where they would alone; a later scan shares them, or has its own
/// after them. The last input says which scan a point belongs to, and without it a point is the first scan's.
/// </summary>
internal sealed class JointModel(IReadOnlyList<JointModel.Part> parts, int scanInput) : SpotModel(parts[0].Model.Layout)
{
    public IReadOnlyList<Part> Parts => parts;

    public override IReadOnlyList<ErrorMap> Maps => parts[0].Model.Maps;

    /// <summary>Joins problems that have the same outputs, and the same parameters in the same order.</summary>
    /// <param name="sourceOf">For a term of a later scan: the first scan's term that it is, and the sign between them; null if it is its own.</param>
    /// <param name="labelOf">What follows the name of a later scan's own term, by the scan's index.</param>
    public static SurfaceProblem Join(IReadOnlyList<SurfaceProblem> scans, Func<Term, (Term Term, int Sign)?> sourceOf, Func<int, string> labelOf)
    {
        var first = scans[0];
        List<Parameter> parameters = [.. first.Parameters];
        List<double> start = [.. first.Start ?? first.Values()];
        var parts = new List<Part>();
        foreach (var (index, scan) in scans.Index())
        {
            var sources = Enumerable.Range(0, first.Parameters.Length).Select(i => (Place: i, Sign: 1)).ToArray();
            foreach (var term in index == 0 ? [] : Terms.All)
            {
                if (sourceOf(term) is { } shared)
                {
                    sources[(int)term] = ((int)shared.Term, shared.Sign);
                    continue;
                }

                sources[(int)term] = (parameters.Count, 1);
                parameters.Add(scan[term] with { Name = $"{term.Name()}, {labelOf(index)}" });
                start.Add(scan.Start?[(int)term] ?? scan[term].Value);
            }

            parts.Add(new Part(scan.Model, sources));
        }

        var model = new JointModel(parts, first.Data.Inputs.Count);
        return new SurfaceProblem(model, Stacked(scans), [.. parameters], Widened(first.Correlation, parameters.Count)) { Start = [.. start], Options = first.Options };
    }

    public override void Evaluate(ReadOnlySpan<double> parameters, ModelBlock block)
    {
        var scanOf = block.InputCount > scanInput ? block.Input(scanInput).ToArray() : new double[block.Count];
        foreach (var slopes in block.ParameterSlopes.SelectMany(output => output))
        {
            Array.Clear(slopes);
        }

        for (var index = 0; index < parts.Count; index++)
        {
            var rows = Enumerable.Range(0, block.Count).Where(row => scanOf[row] == index).ToArray();
            if (rows.Length > 0)
            {
                Evaluate(parts[index], parameters, block, rows);
            }
        }
    }

    private static FitData Stacked(IReadOnlyList<SurfaceProblem> scans)
    {
        double[] Column(Func<FitData, Series> series) =>
            [.. scans.SelectMany(scan => Enumerable.Range(0, scan.Data.Count).Select(point => series(scan.Data)[point]))];
        Variable Joined(Func<FitData, Variable> variable) => variable(scans[0].Data) with
        {
            Values = Column(data => variable(data).Values),
            Uncertainty = Column(data => variable(data).Uncertainty),
        };

        var data = scans[0].Data;
        double[] scanOf = [.. scans.SelectMany((scan, index) => Enumerable.Repeat((double)index, scan.Data.Count))];
        return new FitData(
            scanOf.Length,
            [.. data.Inputs.Select((_, input) => Joined(one => one.Inputs[input])), new("scan", scanOf)],
            [.. data.Outputs.Select((_, output) => Joined(one => one.Outputs[output]))]);
    }

    private static double[,]? Widened(double[,]? correlation, int size)
    {
        if (correlation is null)
        {
            return null;
        }

        var wider = new double[size, size];
        for (var row = 0; row < correlation.GetLength(0); row++)
        {
            Array.Copy(correlation, row * correlation.GetLength(1), wider, row * size, correlation.GetLength(1));
        }

        return wider;
    }

    private static void Scatter(ReadOnlySpan<double> values, Span<double> target, int[] rows, int sign = 1)
    {
        for (var i = 0; i < rows.Length && !target.IsEmpty; i++)
        {
            target[rows[i]] = sign * values[i];
        }
    }

    private void Evaluate(Part part, ReadOnlySpan<double> parameters, ModelBlock block, int[] rows)
    {
        var inputs = Math.Min(scanInput, block.InputCount);
        var own = new ModelBlock(
            rows.Length,
            block.OutputCount,
            [.. Enumerable.Range(0, inputs).Select(input => block.InputSlopes[0][input].Length > 0)],
            Array.ConvertAll(part.Sources, source => block.ParameterSlopes[0][source.Place].Length > 0));
        for (var input = 0; input < inputs; input++)
        {
            var all = block.Input(input).ToArray();
            new Series(Array.ConvertAll(rows, row => all[row])).CopyTo(own.Inputs[input], 0, rows.Length);
        }

        part.Model.Evaluate(part.Values(parameters), own);
        for (var output = 0; output < block.OutputCount; output++)
        {
            Scatter(own.Output(output), block.Output(output), rows);
            for (var input = 0; input < inputs; input++)
            {
                Scatter(own.InputSlope(output, input), block.InputSlope(output, input), rows);
            }

            foreach (var (parameter, source) in part.Sources.Index())
            {
                Scatter(own.ParameterSlope(output, parameter), block.ParameterSlope(output, source.Place), rows, source.Sign);
            }
        }
    }

    /// <param name="Sources">For each of the scan's parameters, its place among the joint ones, and the sign between the two.</param>
    internal sealed record Part(SpotModel Model, (int Place, int Sign)[] Sources)
    {
        public double[] Values(ReadOnlySpan<double> joint)
        {
            var values = new double[Sources.Length];
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = Sources[i].Sign * joint[Sources[i].Place];
            }

            return values;
        }
    }
}
