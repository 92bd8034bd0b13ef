using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.LensPower;

/// <summary>Where a quantity stands among a measurement's inputs, and its correction if it has one.</summary>
internal readonly record struct Slot(int Reading, int Correction = -1)
{
    public double Of(ReadOnlySpan<double> inputs) => Correction < 0 ? inputs[Reading] : inputs[Reading] + inputs[Correction];
}

/// <summary>Turns what was stated into inputs, and says what it had to assume on the way.</summary>
internal sealed class LensInputs
{
    private readonly List<Input> _inputs = [];
    private readonly List<(int Index, Face.OfScan Scan, double Slope)> _scans = [];

    public List<Warning> Warnings { get; } = [];

    public double[] Values => [.. _inputs.Select(input => input.Value)];

    public Slot Add(string name, Given given, string unit)
    {
        if (given.Readings.Distinct().Count() == 1)
        {
            return new(Add(Single(name, given.Readings[0], given.Uncertainty, unit, given.WrittenIn ?? new(unit, 1))));
        }

        if (given.Readings.Any(double.IsInfinity))
        {
            throw new BadInputException($"The repeats of {name} mix flat and curved readings; give them as sags instead.");
        }

        var mean = Add(Input.FromRepeats(name, given.Readings, unit));
        if (given.Uncertainty is null)
        {
            Assume($"u({name}) is only the scatter of its repeats: no uncertainty was stated for the instrument, so none is included.");
        }

        return given.Uncertainty is > 0 and var common ? new(mean, Add(new Input($"{name} instrument", 0, common, unit))) : new(mean);
    }

    /// <param name="slope">∂input/∂(the scan's curvature), which carries the scans' covariance over to their inputs.</param>
    public Slot Add(string name, Face.OfScan scan, double value, double slope, string unit)
    {
        if (_scans.Exists(other => other.Scan.Id == scan.Id))
        {
            throw new BadInputException($"Scan {scan.Id} is given twice, but each face needs a scan of its own.");
        }

        var uncertainty = Math.Abs(slope) * scan.Curvature.StandardUncertainty;
        var index = Add(scan.Curvature with { Name = name, Value = value, StandardUncertainty = uncertainty, Unit = unit });
        _scans.Add((index, scan, slope));
        return new(index);
    }

    /// <returns>The index, and where it came from in words.</returns>
    public (Slot Index, string Origin) Add(Material material)
    {
        if (material.Index is null == material.Glass is null)
        {
            throw new BadInputException($"Give either the index n or a glass{(material.Index is null ? "" : ", not both")}.");
        }

        var wavelength = material.Wavelength ?? Glass.HeliumD;
        Glass.CheckWavelength(wavelength);
        if (material.Index is { } index)
        {
            return index is > 1 and <= 5
                ? (Add("n", Given.Of(index, material.Uncertainty), ""),
                    Invariant($"n = {index}, as given") + (material.Wavelength is null ? "" : Invariant($" for {wavelength} nm")))
                : throw new BadInputException(Invariant($"The index n must be above 1 and at most 5, not {index}."));
        }

        if (material.Wavelength is null)
        {
            Warnings.Add(new("wavelength-assumed", Invariant($"No wavelength was stated, so the helium d line, {wavelength} nm, is assumed.")));
        }

        if (material.Uncertainty is null)
        {
            Assume(Invariant($"u(n) was not stated, so {material.Glass!.IndexUncertainty} is assumed for the batch's deviation from the catalogue value."));
        }

        var computed = new Input("n", material.Glass!.IndexAt(wavelength), material.Uncertainty ?? material.Glass.IndexUncertainty);
        return (new(Add(computed)), Invariant($"{material.Glass.Name} at {wavelength} nm, n = {computed.Value:F6}"));
    }

    public InputSet ToSet()
    {
        var correlation = new double[_inputs.Count, _inputs.Count];
        foreach (var (a, b) in _scans.SelectMany((first, i) => _scans.Take(i).Select(second => (first, second))))
        {
            var covariance = a.Slope * b.Slope * a.Scan.CovarianceWith(b.Scan);
            var product = _inputs[a.Index].StandardUncertainty * _inputs[b.Index].StandardUncertainty;
            correlation[a.Index, b.Index] = correlation[b.Index, a.Index] = covariance == 0 ? 0 : Math.Clamp(covariance / product, -1, 1);
        }

        return new(_inputs, correlation);
    }

    private Input Single(string name, double value, double? uncertainty, string unit, WrittenUnit written)
    {
        if (double.IsInfinity(value))
        {
            if (uncertainty != 0)
            {
                Assume($"{name} is taken as perfectly flat; to allow for its flatness, scan it or give its sag.");
            }

            return new(name, value, 0, unit);
        }

        if (uncertainty is { } stated)
        {
            return new(name, value, stated, unit);
        }

        var halfWidth = written.LastDigit(value) / 2;
        var rounding = $"±{Rounding.Trimmed(halfWidth)} {written.Name}".TrimEnd();
        Assume($"u({name}) was not stated, so only the rounding of its last digit ({rounding}) is assumed; the true one may be larger.");
        return Input.Rectangular(name, value, halfWidth * written.Size, unit);
    }

    private int Add(Input input)
    {
        _inputs.Add(input);
        return _inputs.Count - 1;
    }

    private void Assume(string message) => Warnings.Add(new("uncertainty-assumed", message));
}
