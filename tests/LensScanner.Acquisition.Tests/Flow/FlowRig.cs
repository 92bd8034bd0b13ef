using LensScanner.Acquisition.Flow;
using LensScanner.Devices.Sensors;
using LensScanner.Metrology.Calibration;
using LensScanner.Simulation.Flow;
using Microsoft.Extensions.Time.Testing;
using Serilog.Core;

namespace LensScanner.Acquisition.Tests.Flow;

/// <summary>A flow bench with its sensors, on a clock that moves only while a test waits.</summary>
internal sealed class FlowRig : IDisposable
{
    public static readonly SensorSettings[] Sensors =
    [
        Sensor(SensorDriver.Sdp810, 1, new() { Name = "dP", Of = Channel.DifferentialPressure, U = 0.05, UScale = 0.002, CompensateWith = "P" }),
        Sensor(SensorDriver.Sht4x, 5, new() { Name = "T", Of = Channel.Temperature, U = 0.1 }),
        Sensor(SensorDriver.Lps22hb, 5, new() { Name = "P", Of = Channel.Pressure, U = 0.05 }),
        Sensor(SensorDriver.Bme280, 10, new() { Name = "room", Of = Channel.Temperature, U = 0.1, Band = [18, 24] }) with { Ambient = true },
    ];

    public FlowRig(int seed = 1) => Bench = new(new FlowTruth { Rate = 0.4 }, Clock, seed);

    public static Transducer Transducer { get; } = Calibrated();

    public FakeTimeProvider Clock { get; } = new();

    public FlowBench Bench { get; }

    public ScratchFolder Folder { get; } = new();

    public SensorPoller NewPoller() => new(Sensors, Bench.Connect, Clock, Logger.None);

    public async Task<FlowMeter> StartMeterAsync(FlowSettings? settings = null)
    {
        var meter = new FlowMeter(NewPoller(), new FlowModel(Transducer, Sensors, cutoff: 0.5), settings ?? new(), Folder.Root, Logger.None);
        await RunAsync(meter.StartAsync(CancellationToken.None));
        return meter;
    }

    public void Break(string reading, SensorFaultKind kind) => Bench.Truth = Bench.Truth with { Faults = [new() { Reading = reading, Kind = kind }] };

    public async Task RunAsync(Task task)
    {
        await UntilAsync(() => task.IsCompleted);
        await task;
    }

    /// <summary>The bindings sleep on the real clock, so this one is held to 20 times its pace.</summary>
    public async Task UntilAsync(Func<bool> condition)
    {
        for (var step = 0; !condition(); step++)
        {
            Assert.True(step < 10_000, "The condition never came about.");
            Clock.Advance(TimeSpan.FromMilliseconds(50));
            await Task.Delay(2);
        }
    }

    public void Dispose() => Folder.Dispose();

    private static SensorSettings Sensor(SensorDriver driver, double period, ReadingSettings reading) =>
        new() { Driver = driver, Port = "simulated", Period = period, Timeout = 600, Ambient = false, Readings = [reading] };

    private static Transducer Calibrated()
    {
        var columns = LeastSquares.Transposed(FlowBench.Calibrate());
        var samples = new Samples("", [new("dP", "Pa", columns[0]), new("T", "K", columns[1]), new("P", "kPa", columns[2])], new("Q", "m3/s", columns[3]));
        return new(CharacteristicFitter.Fit(samples, new() { Variable = VariableKind.Log, LogOutput = true }).Characteristic);
    }
}
