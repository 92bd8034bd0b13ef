using LensScanner.Devices.Rigs;
using LensScanner.Devices.Sensors;
using LensScanner.Metrology.Calibration;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Acquisition.Flow;

/// <summary>A transducer's model, wired by name to the sensors' readings.</summary>
internal sealed class FlowModel
{
    public const string Unit = "m³/s";

    // An extrapolation whose U passes this part of full scale says nothing, and would ruin the volume.
    private const double WidestUncertainty = 0.1;

    private readonly (string Name, UnitConversion Conversion)[] _inputs;
    private readonly double _toUnit;
    private readonly double? _cutoff;

    /// <exception cref="RigFileException">The model takes what no sensor gives, or does not give a flow.</exception>
    public FlowModel(Transducer transducer, IReadOnlyList<SensorSettings> sensors, double? cutoff)
    {
        var readings = sensors.SelectMany(sensor => sensor.Readings).ToList();
        _inputs = [.. transducer.Inputs.Select(input =>
        {
            var reading = readings.Find(reading => reading.Name == input.Name) ?? throw new RigFileException(
                $"The flow model takes {input.Name}, but the rig file's readings are {string.Join(", ", readings.Select(other => other.Name))}.");
            return (input.Name, UnitConversion.Between(reading.ValueUnit, input.Unit)
                ?? throw new RigFileException($"The flow model takes {input.Name} in {input.Unit}, but that reading is in {reading.ValueUnit}."));
        })];
        _toUnit = transducer.Output.Unit.Length > 0 && UnitConversion.Between(transducer.Output.Unit, Unit) is { } conversion
            ? conversion.Factor
            : throw new RigFileException($"The flow model gives {transducer.Output.Label}; fit it to a column with a unit of flow, such as m3/s or L/min.");
        Transducer = transducer;
        _cutoff = cutoff;
    }

    /// <summary>Whether it was fitted to simulated points.</summary>
    public bool IsSynthetic => Transducer.Synthetic;

    public Transducer Transducer { get; }

    /// <summary>Readings that it does not take, each with the range in which it is known to hold all the same.</summary>
    public IReadOnlyList<InputScale> Conditions { get; init; } = [];

    /// <summary>The readings that it takes, the signal first.</summary>
    public IReadOnlyList<string> Inputs => [.. _inputs.Select(input => input.Name)];

    public FlowValue Evaluate(IReadOnlyList<SensorReading> all)
    {
        var readings = Array.ConvertAll(_inputs, input => all.First(reading => reading.Name == input.Name));
        if (readings.Where(reading => !reading.IsGood).Select(reading => reading.Problem).Distinct().ToList() is [_, ..] problems)
        {
            return new(FlowState.Missing, null, string.Join("; ", problems));
        }

        double[] values = [.. readings.Zip(_inputs, (reading, input) => input.Conversion.Apply(reading.Value))];
        double[] uncertainties = [.. readings.Zip(_inputs, (reading, input) => input.Conversion.Factor * reading.StandardUncertainty)];
        if (Math.Abs(readings[0].Value) <= _cutoff)
        {
            return BelowCutoff(values, _inputs[0].Conversion.Apply(_cutoff.Value));
        }

        var result = Transducer.Evaluate(values, uncertainties);
        if (result is null || (result.IsExtrapolated && result.Quantity.ExpandedUncertainty > WidestUncertainty * Transducer.Output.Span))
        {
            return new(FlowState.Missing, null, "the readings are too far outside the calibrated range");
        }

        var rate = new Quantity(_toUnit * result.Quantity.Value, _toUnit * result.Quantity.StandardUncertainty, result.Quantity.CoverageFactor, Unit);
        return result switch
        {
            { Extrapolated: [_, ..] names } => new(FlowState.Extrapolated, rate, $"outside the calibrated range of {string.Join(" and ", names)}"),
            { FarFromPoints: true } => new(FlowState.Extrapolated, rate, "no calibration point was near these readings"),
            _ when ConditionLeft(all) is { } condition => new(
                FlowState.Extrapolated, rate, Invariant($"the model holds for {condition.Name} from {condition.Min:G4} to {condition.Max:G4} {condition.Unit}")),
            _ => new(FlowState.Good, rate),
        };
    }

    /// <summary>A condition that cannot be checked is not taken to hold.</summary>
    private InputScale? ConditionLeft(IReadOnlyList<SensorReading> all) => Conditions.FirstOrDefault(condition =>
        !all.Any(reading => reading.Name == condition.Name && reading.IsGood && reading.Value >= condition.Min && reading.Value <= condition.Max));

    /// <summary>
    /// Zero, give or take the most that the cutoff can hide. Below the calibrated range that is bounded by a square-root law,
    /// as no resistance lets flow fall more slowly with the pressure drop.
    /// </summary>
    private FlowValue BelowCutoff(double[] values, double cutoff)
    {
        var signal = Math.Max(cutoff, Transducer.Inputs[0].Min);
        var flow = Transducer.Evaluate([signal, .. values[1..]], new double[values.Length])?.Quantity.Value ?? Transducer.Output.Min;
        var hidden = Input.Rectangular("cutoff", 0, _toUnit * Math.Abs(flow) * Math.Sqrt(cutoff / signal));
        return new(FlowState.BelowCutoff, Quantity.Of(0, hidden.StandardUncertainty, Unit));
    }
}
