using System.Numerics;
using System.Runtime.CompilerServices;
using Lane = System.Numerics.Vector<double>;

namespace LensScanner.Metrology.Fitting;

/// <summary>
/// Adjusts points whose errors are independent of one another, a block at a time (the Gauss–Helmert model). With the
/// inputs moved by δ the misfit is w = y − f(x + δ) + B·δ, and the best δ is Ux·Bᵀ·M⁻¹·w.
/// </summary>
internal sealed class PointAdjuster : IAdjuster
{
    /// <summary>Small enough for a block's columns to stay in the first-level cache.</summary>
    public const int BlockPoints = 256;

    private readonly IFitModel _model;
    private readonly FitData _data;
    private readonly double _tolerance;
    private readonly Lane[][] _measuredInputs;
    private readonly Lane[][] _measuredOutputs;

    // δ of every point, kept from one set of parameters as the start for the next.
    private readonly Lane[][] _shifts;

    // For each output, its slopes by the adjustable parameters and then its misfit.
    private readonly Lane[][][] _rows;

    /// <param name="parameterNeedsSlope">The parameters to take slopes by; at least the adjustable ones.</param>
    /// <param name="tolerance">How nearly δ must settle, as a part of its input's uncertainty.</param>
    /// <param name="shifts">The <see cref="Shifts"/> to start from.</param>
    public PointAdjuster(IFitModel model, FitData data, int[] adjustable, bool[] parameterNeedsSlope, double tolerance, Lane[][]? shifts = null)
    {
        (_model, _data, _tolerance) = (model, data, tolerance);
        var isUncertain = new bool[data.Inputs.Count];
        var uncertain = new List<int>();
        for (var k = 0; k < isUncertain.Length; k++)
        {
            if (isUncertain[k] = !data.Inputs[k].Uncertainty.IsZero)
            {
                uncertain.Add(k);
            }
        }

        Block = new ModelBlock(Math.Min(data.Count, BlockPoints), data.Outputs.Count, isUncertain, parameterNeedsSlope);
        Weights = new PointWeights(data, Block, [.. uncertain]);
        _measuredInputs = Block.NewColumns(uncertain.Count);
        _measuredOutputs = Block.NewColumns(Block.OutputCount);
        Misfits = Block.NewColumns(Block.OutputCount);
        Multipliers = Block.NewColumns(Block.OutputCount);
        _shifts = shifts is null
            ? Array.ConvertAll(Weights.UncertainInputs, _ => new Lane[ModelBlock.LanesFor(data.Count)])
            : Array.ConvertAll(shifts, shift => (Lane[])shift.Clone());
        Slopes = Array.ConvertAll(adjustable, parameter => Array.ConvertAll(Block.ParameterSlopes, slopes => slopes[parameter]));
        _rows = new Lane[Block.OutputCount][][];
        for (var j = 0; j < _rows.Length; j++)
        {
            _rows[j] = [.. Array.ConvertAll(Slopes, slopes => slopes[j]), Misfits[j]];
        }
    }

    public ModelBlock Block { get; }

    public PointWeights Weights { get; }

    /// <summary>δ, as [uncertain input][point].</summary>
    public Lane[][] Shifts => _shifts;

    /// <summary>[adjustable parameter][output].</summary>
    public Lane[][][] Slopes { get; }

    /// <summary>L⁻¹w.</summary>
    public Lane[][] Misfits { get; }

    /// <summary>M⁻¹w.</summary>
    public Lane[][] Multipliers { get; }

    public void Linearise(double[] parameters, TriangularSystem system)
    {
        for (var start = 0; start < _data.Count; start += BlockPoints)
        {
            Adjust(parameters, start);
            foreach (var slopes in Slopes)
            {
                Weights.Whiten(slopes);
            }

            Weights.Whiten(_measuredOutputs);
            for (var j = 0; j < _rows.Length; j++)
            {
                system.SignalSquared += Columns.Dot(_measuredOutputs[j], _measuredOutputs[j], Block.Lanes);
                system.AddRows(_rows[j], Block.Lanes);
            }
        }

        if (!system.IsFinite)
        {
            Array.ForEach(_shifts, Array.Clear);
        }
    }

    /// <summary>Adjusts the block that begins at a point, and returns how many points it holds.</summary>
    public int Adjust(double[] parameters, int start)
    {
        var count = Math.Min(BlockPoints, _data.Count - start);
        Load(start, count);
        var firstLane = start / Lane.Count;
        var round = 0;
        do
        {
            Evaluate(parameters, firstLane);
            Weights.Factor();
            Weights.Whiten(Misfits);
            Weights.Weigh(Misfits, Multipliers);
        }
        while (Shift(firstLane) && ++round < IAdjuster.MaxRounds);
        return count;
    }

    private void Load(int start, int count)
    {
        Block.Resize(count);
        Weights.Load(start, count);
        for (int k = 0, uncertain = 0; k < Block.InputCount; k++)
        {
            var column = Weights.UncertainInputs.Contains(k) ? _measuredInputs[uncertain++] : Block.Inputs[k];
            _data.Inputs[k].Values.CopyTo(column.AsSpan(0, Block.Lanes), start, count);
        }

        for (var j = 0; j < Block.OutputCount; j++)
        {
            _data.Outputs[j].Values.CopyTo(_measuredOutputs[j].AsSpan(0, Block.Lanes), start, count);
        }
    }

    [MethodImpl(Columns.Hot)]
    private void Evaluate(double[] parameters, int firstLane)
    {
        var lanes = Block.Lanes;
        for (var k = 0; k < _shifts.Length; k++)
        {
            Lane[] input = Block.Inputs[Weights.UncertainInputs[k]], measured = _measuredInputs[k], shift = _shifts[k];
            for (var i = 0; i < lanes; i++)
            {
                input[i] = measured[i] + shift[firstLane + i];
            }
        }

        _model.Evaluate(parameters, Block);
        for (var j = 0; j < Misfits.Length; j++)
        {
            if (_data.Outputs[j].HasGaps)
            {
                ClearGaps(j, firstLane * Lane.Count);
            }

            Lane[] misfit = Misfits[j], measured = _measuredOutputs[j], modelled = Block.Outputs[j];
            for (var i = 0; i < lanes; i++)
            {
                misfit[i] = measured[i] - modelled[i];
            }

            for (var k = 0; k < _shifts.Length; k++)
            {
                Lane[] slope = Block.InputSlopes[j][Weights.UncertainInputs[k]], shift = _shifts[k];
                for (var i = 0; i < lanes; i++)
                {
                    misfit[i] += slope[i] * shift[firstLane + i];
                }
            }
        }
    }

    /// <summary>An output that was not measured has no misfit and no slopes, whatever the model makes of it.</summary>
    private void ClearGaps(int output, int start)
    {
        var measured = _data.Outputs[output].Values;
        for (var i = 0; i < Block.Count; i++)
        {
            if (!double.IsNaN(measured[Math.Min(start + i, _data.Count - 1)]))
            {
                continue;
            }

            Block.Numbers(_measuredOutputs[output])[i] = 0;
            Block.Output(output)[i] = 0;
            Clear(Block.InputSlopes[output], i);
            Clear(Block.ParameterSlopes[output], i);
        }

        void Clear(Lane[][] slopes, int point)
        {
            foreach (var column in slopes)
            {
                if (column.Length > 0)
                {
                    Block.Numbers(column)[point] = 0;
                }
            }
        }
    }

    /// <summary>Sets each δ to its best value, and says whether any moved enough to matter.</summary>
    [MethodImpl(Columns.Hot)]
    private bool Shift(int firstLane)
    {
        var moved = Vector<long>.Zero;
        var limit = new Lane(_tolerance * _tolerance);
        for (var k = 0; k < _shifts.Length; k++)
        {
            Lane[] shifts = _shifts[k], variance = Weights.InputVariance[k], coupling = Weights.Coupling[0][k], multiplier = Multipliers[0];
            for (var i = 0; i < Block.Lanes; i++)
            {
                var shift = coupling[i] * multiplier[i];
                for (var j = 1; j < Multipliers.Length; j++)
                {
                    shift += Weights.Coupling[j][k][i] * Multipliers[j][i];
                }

                var change = shift - shifts[firstLane + i];
                moved |= Vector.GreaterThan(change * change, limit * variance[i]);
                shifts[firstLane + i] = shift;
            }
        }

        return moved != Vector<long>.Zero;
    }
}
