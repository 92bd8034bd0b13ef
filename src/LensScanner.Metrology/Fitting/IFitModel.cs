namespace LensScanner.Metrology.Fitting;

/// <summary>outputs = f(inputs; parameters), for a block of points at a time. <see cref="FunctionModel"/> is the easy way to one.</summary>
public interface IFitModel
{
    /// <summary>Fills the block's outputs, and those of its slopes that are not empty. NaN marks a point outside the model.</summary>
    void Evaluate(ReadOnlySpan<double> parameters, ModelBlock block);
}
