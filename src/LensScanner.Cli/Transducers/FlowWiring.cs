using System.Device.I2c;
using System.Text;
using LensScanner.Acquisition.Flow;
using LensScanner.Cli.Shell;
using LensScanner.Devices.Boards;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Sensors;
using LensScanner.Devices.Tracing;
using LensScanner.Documents.Transducers;
using LensScanner.Metrology.Calibration;
using LensScanner.Simulation;
using LensScanner.Simulation.Flow;
using Serilog;

namespace LensScanner.Cli.Transducers;

/// <summary>Joins a rig file's sensors to their buses or to the simulated flow bench, and to the flow's model.</summary>
internal sealed class FlowWiring
{
    private static readonly ModelFormat Format = new(TransducerFile.ToJson, text => TransducerFile.Parse(Encoding.UTF8.GetBytes(text), "The flow model in use"));

    private readonly RigFile _file;
    private readonly TimeProvider _clock;
    private readonly ILogger _log;
    private readonly FlowBench _bench;

    /// <param name="seed">Overrides the file's.</param>
    public FlowWiring(RigFile file, TimeProvider clock, ILogger log, int? seed = null)
    {
        _file = file;
        _clock = clock;
        _log = log;
        var truth = BenchTruth.From(file);
        var air = truth.Flow ?? new();
        if (air.Faults.FirstOrDefault(fault => !Sensors.SelectMany(sensor => sensor.Readings).Any(one => one.Name == fault.Reading)) is { } stray)
        {
            throw file.Simulation!.Error("flow.faults", $"names the reading \"{stray.Reading}\", which no sensor gives");
        }

        var room = air.RoomTemperature ?? truth.Temperature ?? file.Settings.Thermal?.Temperature;
        _bench = new FlowBench(air with { RoomTemperature = room }, clock, seed ?? truth.Seed);
    }

    public WireTrace? Trace { get; init; }

    public IReadOnlyList<SensorSettings> Sensors => _file.Settings.Sensors ?? [];

    /// <summary>Does nothing that a real sensor could see.</summary>
    public Action<double> SetSimulatedFlow => flow => _bench.Truth = _bench.Truth with { Rate = flow, Swing = 0 };

    private FlowSettings Settings => _file.Settings.Flow ?? new();

    public static FlowWiring Of(CommandContext context, RigFile file) =>
        new(file, context.Terminal.Clock, context.Log, context.Get(CommonOptions.Seed)) { Trace = context.Trace };

    /// <summary>Every sensor, the flow and its history, not yet started. Null if the rig has no sensors.</summary>
    public FlowMeter? NewMeter(string dataFolder) =>
        Sensors.Count == 0 ? null : new(NewPoller(Sensors), LoadModel(), Settings, dataFolder, _log, Format) { SetSimulatedFlow = SetSimulatedFlow };

    public SensorPoller NewPoller(IEnumerable<SensorSettings> sensors)
    {
        Trace?.Describe(_file.Settings);
        return new([.. sensors], sensor => Trace.OpenI2c(sensor.Description, () => Connect(sensor)), _clock, _log);

        I2cDevice Connect(SensorSettings sensor) => sensor.IsSimulated ? _bench.Connect(sensor) : BoardPorts.OpenI2c(sensor.Port, sensor.BusAddress);
    }

    public FlowModel? LoadModel() => Settings.Model is not { } model ? null : new(
        model == FlowSettings.SimulatedModel ? Calibrated() : TransducerFile.Load(_file.PathOf(model)),
        Sensors,
        Settings.Cutoff);

    /// <summary>The simulated bench is calibrated as a real one would be, from noisy points, so its model does not hold the truth.</summary>
    private static Transducer Calibrated()
    {
        var columns = LeastSquares.Transposed(FlowBench.Calibrate());
        var points = new Samples(
            "the simulated calibration", [new("dP", "Pa", columns[0]), new("T", "K", columns[1]), new("P", "kPa", columns[2])], new("Q", "m3/s", columns[3]));

        // The shape is given, which spares the search at every start.
        var options = new CharacteristicOptions { Degrees = [4, 2, 2], CrossDegree = 3, Variable = VariableKind.Log, LogOutput = true };
        return new(CharacteristicFitter.Fit(points, options).Characteristic with { Synthetic = true });
    }
}
