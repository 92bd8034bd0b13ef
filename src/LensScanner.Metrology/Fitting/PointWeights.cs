using System.Numerics;
using System.Runtime.CompilerServices;
using Lane = System.Numerics.Vector<double>;

namespace LensScanner.Metrology.Fitting;

/// <summary>
/// For each point of a block, the covariance M = Uy + B·Ux·Bᵀ of its misfits, where B = ∂outputs/∂inputs, and the
/// Cholesky factor L of M. This is the "effective variance" of a straight line, for any number of coordinates.
/// </summary>
internal sealed class PointWeights
{
    private readonly FitData _data;
    private readonly ModelBlock _block;
    private readonly bool _correlated;
    private readonly Lane[] _covariance;

    // Row j holds L[j, 0..j-1] and then 1 / L[j, j].
    private readonly Lane[][][] _factor;
    private int _count;

    public PointWeights(FitData data, ModelBlock block, int[] uncertainInputs)
    {
        (_data, _block, UncertainInputs) = (data, block, uncertainInputs);
        _correlated = uncertainInputs is [0, ..] && !data.Correlation.IsZero;
        _covariance = _correlated ? block.NewColumn() : [];
        InputVariance = block.NewColumns(uncertainInputs.Length);
        OutputVariance = block.NewColumns(block.OutputCount);
        _factor = new Lane[block.OutputCount][][];
        Coupling = new Lane[block.OutputCount][][];
        for (var j = 0; j < block.OutputCount; j++)
        {
            _factor[j] = block.NewColumns(j + 1);
            Coupling[j] = block.NewColumns(uncertainInputs.Length);
        }
    }

    public int[] UncertainInputs { get; }

    /// <summary>In the order of <see cref="UncertainInputs"/>.</summary>
    public Lane[][] InputVariance { get; }

    public Lane[][] OutputVariance { get; }

    /// <summary>[output][uncertain input]: the covariance of a misfit with the input's adjustment.</summary>
    public Lane[][][] Coupling { get; }

    public void Load(int start, int count)
    {
        _count = count;
        var lanes = _block.Lanes;
        for (var k = 0; k < UncertainInputs.Length; k++)
        {
            _data.Inputs[UncertainInputs[k]].Uncertainty.CopyTo(InputVariance[k].AsSpan(0, lanes), start, count);
        }

        for (var j = 0; j < OutputVariance.Length; j++)
        {
            _data.Outputs[j].Uncertainty.CopyTo(OutputVariance[j].AsSpan(0, lanes), start, count);
        }

        if (_correlated)
        {
            _data.Correlation.CopyTo(_covariance.AsSpan(0, lanes), start, count);
            Columns.Multiply(_covariance, _covariance, InputVariance[0], lanes);
            Columns.Multiply(_covariance, _covariance, OutputVariance[0], lanes);
        }

        Square(InputVariance, lanes);
        Square(OutputVariance, lanes);
    }

    /// <summary>Forms and factors M from the slopes now in the block.</summary>
    public void Factor()
    {
        var lanes = _block.Lanes;
        for (var j = 0; j < _factor.Length; j++)
        {
            for (var k = 0; k < UncertainInputs.Length; k++)
            {
                Columns.Multiply(Coupling[j][k], _block.InputSlopes[j][UncertainInputs[k]], InputVariance[k], lanes);
            }

            if (_correlated && j == 0)
            {
                Columns.AddScaled(Coupling[0][0], -1, _covariance, lanes);
            }

            for (var l = 0; l <= j; l++)
            {
                FactorElement(j, l, lanes);
            }
        }
    }

    /// <summary>v ← L⁻¹v, for one column of each output.</summary>
    public void Whiten(Lane[][] v)
    {
        for (var j = 0; j < v.Length; j++)
        {
            for (var l = 0; l < j; l++)
            {
                Columns.SubtractProduct(v[j], _factor[j][l], v[l], _block.Lanes);
            }

            Columns.Multiply(v[j], v[j], _factor[j][j], _block.Lanes);
        }
    }

    /// <summary>target ← L⁻ᵀv. After <see cref="Whiten"/> this completes a product with M⁻¹.</summary>
    public void Weigh(Lane[][] v, Lane[][] target)
    {
        for (var j = v.Length - 1; j >= 0; j--)
        {
            v[j].AsSpan(0, _block.Lanes).CopyTo(target[j]);
            for (var l = j + 1; l < v.Length; l++)
            {
                Columns.SubtractProduct(target[j], _factor[l][j], target[l], _block.Lanes);
            }

            Columns.Multiply(target[j], target[j], _factor[j][j], _block.Lanes);
        }
    }

    private static void Square(Lane[][] columns, int lanes)
    {
        foreach (var column in columns)
        {
            Columns.Multiply(column, column, column, lanes);
        }
    }

    [MethodImpl(Columns.Hot)]
    private void FactorElement(int j, int l, int lanes)
    {
        var element = _factor[j][l];
        if (l == j)
        {
            OutputVariance[j].AsSpan(0, lanes).CopyTo(element);
        }
        else
        {
            Array.Clear(element);
        }

        for (var k = 0; k < UncertainInputs.Length; k++)
        {
            Columns.AddProduct(element, Coupling[j][k], _block.InputSlopes[l][UncertainInputs[k]], lanes);
        }

        if (_correlated && l == 0)
        {
            Columns.SubtractProduct(element, _covariance, _block.InputSlopes[j][0], lanes);
        }

        for (var t = 0; t < l; t++)
        {
            Columns.SubtractProduct(element, _factor[j][t], _factor[l][t], lanes);
        }

        if (l < j)
        {
            Columns.Multiply(element, element, _factor[l][l], lanes);
            return;
        }

        for (var i = 0; i < lanes; i++)
        {
            element[i] = Lane.One / Vector.SquareRoot(element[i]);
        }

        // The copies that pad the block carry no weight.
        _block.Numbers(element)[_count..].Clear();
    }
}
