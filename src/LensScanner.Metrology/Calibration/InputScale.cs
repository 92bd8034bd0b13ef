namespace LensScanner.Metrology.Calibration;

/// <summary>What a polynomial is a polynomial in.</summary>
internal enum VariableKind
{
    Plain,

    /// <summary>The square root, with the sign of the input, so that a reading just below zero still has a value.</summary>
    Sqrt,

    Log,
}

/// <summary>An input or the output of a characteristic, and the range in which it was calibrated.</summary>
internal sealed record InputScale(string Name, string Unit, double Min, double Max, VariableKind Variable = VariableKind.Plain)
{
    public string Label => Unit.Length > 0 ? $"{Name} [{Unit}]" : Name;

    public string VariableName => Variable switch
    {
        VariableKind.Sqrt => $"√{Name}",
        VariableKind.Log => $"ln {Name}",
        _ => Name,
    };

    public double Span => Max - Min;

    public double Centre => (VariableAt(Max) + VariableAt(Min)) / 2;

    public double HalfWidth => (VariableAt(Max) - VariableAt(Min)) / 2;

    public static InputScale Of(SampleColumn column, VariableKind variable) =>
        new(column.Name, column.Unit, column.Values.Min(), column.Values.Max(), variable);

    public double VariableAt(double value) => Variable switch
    {
        VariableKind.Sqrt => Math.CopySign(Math.Sqrt(Math.Abs(value)), value),
        VariableKind.Log => Math.Log(value),
        _ => value,
    };

    /// <summary>The variable, mapped so that the range is −1 to 1.</summary>
    public double Scaled(double value) => (VariableAt(value) - Centre) / HalfWidth;

    public double Unscaled(double scaled)
    {
        var variable = Centre + (scaled * HalfWidth);
        return Variable switch
        {
            VariableKind.Sqrt => variable * Math.Abs(variable),
            VariableKind.Log => Math.Exp(variable),
            _ => variable,
        };
    }

    /// <summary>The margin lets a reading taken at the end of the range pass, with its noise.</summary>
    public bool Covers(double value) => Math.Abs(Scaled(value)) <= 1.004;

    /// <summary>How many separate settings the values show. Those within 1 % of the range of one another are repeats of one.</summary>
    public int CountLevels(double[] values)
    {
        var (levels, start) = (0, double.NegativeInfinity);
        foreach (var scaled in values.Select(Scaled).Order())
        {
            (levels, start) = scaled - start > 0.02 ? (levels + 1, scaled) : (levels, start);
        }

        return levels;
    }
}
