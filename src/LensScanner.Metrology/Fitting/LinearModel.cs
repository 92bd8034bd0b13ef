namespace LensScanner.Metrology.Fitting;

/// <summary>
/// y = Σ parameterᵢ · inputᵢ. The inputs are the columns of a design matrix, such as the terms of a polynomial; a
/// constant input of 1 gives an intercept.
/// </summary>
public sealed class LinearModel : IFitModel
{
    public void Evaluate(ReadOnlySpan<double> parameters, ModelBlock block)
    {
        block.Output(0).Clear();
        for (var term = 0; term < parameters.Length; term++)
        {
            Columns.AddScaled(block.Outputs[0], parameters[term], block.Inputs[term], block.Lanes);
            block.InputSlope(0, term).Fill(parameters[term]);
            if (block.ParameterSlope(0, term) is { IsEmpty: false } slope)
            {
                block.Input(term).CopyTo(slope);
            }
        }
    }
}
