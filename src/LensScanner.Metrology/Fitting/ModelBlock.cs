using System.Numerics;
using System.Runtime.InteropServices;

namespace LensScanner.Metrology.Fitting;

/// <summary>
/// Some points, laid out as columns for a model to evaluate. The last point is repeated until the columns hold a whole
/// number of <see cref="Vector{T}"/>s. A slope that the fit does not need is an empty column.
/// </summary>
public sealed class ModelBlock
{
    private readonly int _capacity;

    internal ModelBlock(int points, int outputs, ReadOnlySpan<bool> inputNeedsSlope, ReadOnlySpan<bool> parameterNeedsSlope)
    {
        _capacity = Lanes = LanesFor(points);
        Inputs = NewColumns(inputNeedsSlope.Length);
        Outputs = NewColumns(outputs);
        InputSlopes = new Vector<double>[outputs][][];
        ParameterSlopes = new Vector<double>[outputs][][];
        for (var output = 0; output < outputs; output++)
        {
            InputSlopes[output] = NewColumns(inputNeedsSlope);
            ParameterSlopes[output] = NewColumns(parameterNeedsSlope);
        }
    }

    private ModelBlock(ModelBlock outer, int inputs)
    {
        _capacity = Lanes = outer.Lanes;
        Inputs = NewColumns(inputs);
        Outputs = outer.Outputs;
        InputSlopes = Array.ConvertAll(outer.InputSlopes, _ => NewColumns(inputs));
        ParameterSlopes = outer.ParameterSlopes;
    }

    /// <summary>The length of each column.</summary>
    public int Count => Lanes * Vector<double>.Count;

    public int InputCount => Inputs.Length;

    public int OutputCount => Outputs.Length;

    /// <summary>The vectors of each column that are in use.</summary>
    internal int Lanes { get; private set; }

    internal Vector<double>[][] Inputs { get; }

    internal Vector<double>[][] Outputs { get; }

    internal Vector<double>[][][] InputSlopes { get; }

    internal Vector<double>[][][] ParameterSlopes { get; }

    public ReadOnlySpan<double> Input(int input) => Numbers(Inputs[input]);

    public Span<double> Output(int output) => Numbers(Outputs[output]);

    /// <summary>∂output/∂input.</summary>
    public Span<double> InputSlope(int output, int input) => Numbers(InputSlopes[output][input]);

    /// <summary>∂output/∂parameter.</summary>
    public Span<double> ParameterSlope(int output, int parameter) => Numbers(ParameterSlopes[output][parameter]);

    internal static int LanesFor(int points) => (points + Vector<double>.Count - 1) / Vector<double>.Count;

    /// <summary>For a model inside another: it fills this block's outputs and parameter slopes, from inputs of its own with all their slopes.</summary>
    internal ModelBlock WithOwnInputs(int count) => new(this, count);

    internal void Resize(int points) => Lanes = LanesFor(points);

    internal Span<double> Numbers(Vector<double>[] column) =>
        column.Length == 0 ? [] : MemoryMarshal.Cast<Vector<double>, double>(column.AsSpan(0, Lanes));

    internal Vector<double>[] NewColumn() => new Vector<double>[_capacity];

    internal Vector<double>[][] NewColumns(int count)
    {
        var columns = new Vector<double>[count][];
        for (var i = 0; i < count; i++)
        {
            columns[i] = NewColumn();
        }

        return columns;
    }

    private Vector<double>[][] NewColumns(ReadOnlySpan<bool> needed)
    {
        var columns = new Vector<double>[needed.Length][];
        for (var i = 0; i < needed.Length; i++)
        {
            columns[i] = needed[i] ? NewColumn() : [];
        }

        return columns;
    }
}
