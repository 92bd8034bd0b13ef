namespace LensScanner.Metrology.Fitting;

/// <summary>The outputs of one point.</summary>
public delegate void PointFunction(ReadOnlySpan<double> inputs, ReadOnlySpan<double> parameters, Span<double> outputs);

/// <summary>A model given as a plain function, with slopes found by differences.</summary>
public sealed class FunctionModel(PointFunction function) : IFitModel
{
    /// <summary>A curve y = f(x; parameters).</summary>
    public FunctionModel(Func<double, ReadOnlySpan<double>, double> curve)
        : this((inputs, parameters, outputs) => outputs[0] = curve(inputs[0], parameters))
    {
    }

    public void Evaluate(ReadOnlySpan<double> parameters, ModelBlock block)
    {
        double[] inputs = new double[block.InputCount], varied = parameters.ToArray();
        double[] outputs = new double[block.OutputCount], slopes = new double[block.OutputCount];
        for (var point = 0; point < block.Count; point++)
        {
            for (var i = 0; i < inputs.Length; i++)
            {
                inputs[i] = block.Input(i)[point];
            }

            function(inputs, varied, outputs);
            for (var output = 0; output < outputs.Length; output++)
            {
                block.Output(output)[point] = outputs[output];
            }

            Differentiate(inputs, block.InputSlopes, point);
            Differentiate(varied, block.ParameterSlopes, point);
        }

        void Differentiate(double[] arguments, System.Numerics.Vector<double>[][][] columns, int point)
        {
            for (var i = 0; i < arguments.Length; i++)
            {
                if (columns[0][i].Length == 0)
                {
                    continue;
                }

                var centre = arguments[i];
                var step = StepAt(centre);
                arguments[i] = centre + step;
                function(inputs, varied, slopes);
                arguments[i] = centre - step;
                function(inputs, varied, outputs);
                arguments[i] = centre;
                for (var output = 0; output < outputs.Length; output++)
                {
                    block.Numbers(columns[output][i])[point] = (slopes[output] - outputs[output]) / (2 * step);
                }
            }
        }
    }

    // Near the cube root of a double's precision, where truncation and rounding balance. The floor serves values
    // that pass through zero, so a function should be written in units that keep its parameters above about 1e-6.
    private static double StepAt(double value) => 1e-6 * Math.Max(Math.Abs(value), 1e-2);
}
