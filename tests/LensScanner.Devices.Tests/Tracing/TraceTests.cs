using System.Globalization;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Sensors;
using LensScanner.Devices.Tracing;
using LensScanner.Simulation;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Faults;
using LensScanner.Simulation.Flow;
using Serilog.Core;

namespace LensScanner.Devices.Tests.Tracing;

/// <summary>Each driver is recorded on the simulator, and then meets the recording in its place.</summary>
public sealed class TraceTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    private string Path => _folder.PathOf("trace.jsonl");

    [Theory]
    [InlineData("grbl", "conex-psd", "grbl", nameof(FaultKind.LimitSwitch))]
    [InlineData("zaber", "kpa101", "gpio", nameof(FaultKind.Stall))]
    [InlineData("smc100", "ads1115", "gpio", nameof(FaultKind.LimitSwitch))]
    [InlineData("kdc101", "conex-psd", "grbl", nameof(FaultKind.Stall))]
    public async Task A_replay_gives_the_same_readings_and_the_same_fault(string stage, string detector, string laser, string fault)
    {
        var recorded = await RecordAsync(Settings(stage, detector, laser), new() { Kind = Enum.Parse<FaultKind>(fault), At = 3 });
        var replay = TraceReplay.Load(Path);
        await using var rig = replay.CreateRig();

        var replayed = await WorkAsync(rig);

        Assert.Empty(replay.Departures);
        Assert.Equal(recorded, replayed);
        Assert.Equal(3, recorded.Count);
        Assert.Matches("stalled|limit switch", recorded[^1]);
    }

    [Fact]
    public void A_released_trace_is_read()
    {
        var replay = TraceReplay.Load(Checkout.PathOf("tests/LensScanner.EndToEnd.Tests/Released/0.2.0/trace.jsonl"));

        Assert.Equal(("grbl", "conex-psd"), (replay.Settings.Stage.Driver, replay.Settings.Detector.Driver));
    }

    [Fact]
    public async Task A_pulled_cable_and_the_reconnection_are_replayed()
    {
        var recorded = await RecordAsync(Settings("zaber", "conex-psd", "gpio"), new() { Kind = FaultKind.Unplug, Device = Role.Detector, At = 6 });
        var replay = TraceReplay.Load(Path);
        await using var rig = replay.CreateRig();

        Assert.Equal(recorded, await WorkAsync(rig));
        Assert.Empty(replay.Departures);
        Assert.Equal(2, File.ReadLines(Path).Select(TraceEntry.Parse).Count(entry => entry is { Device: "detector", Event: TraceEvent.Opened }));
        Assert.StartsWith("0.3", recorded[^1], StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_driver_that_leaves_the_recording_is_told_at_which_line()
    {
        await RecordAsync(Settings("grbl", "conex-psd", "grbl"));
        var replay = TraceReplay.Load(Path);
        await using var rig = replay.CreateRig();
        await rig.PrepareAsync(default);
        await rig.Laser!.SwitchAsync(true, default);

        await Assert.ThrowsAsync<RigFaultException>(() => rig.Stage.MoveToAsync(9, default));

        var line = File.ReadLines(Path).ToList().FindIndex(text => text.Contains("G0 X0.1", StringComparison.Ordinal)) + 1;
        Assert.Equal(
            $"stage, line {line}: the trace has \"Sent G21 G90 G53 G0 X0.1⏎\", but the driver did \"Sent G21 G90 G53 G0 X9⏎\"",
            Assert.Single(replay.Departures));
    }

    [Fact]
    public async Task A_sensor_is_replayed_with_its_refusals_even_from_a_file_that_was_cut_short()
    {
        var settings = new SensorSettings
        {
            Driver = SensorDriver.Sdp810,
            Port = "simulated",
            Timeout = 60,
            Readings = [new() { Name = "dP", Of = Channel.DifferentialPressure, U = 0.5 }],
        };
        var bench = new FlowBench(new(), TimeProvider.System, seed: 1);
        double recorded;
        using (var trace = WireTrace.Create(Path, TimeProvider.System, Logger.None))
        {
            trace.Describe(Settings("grbl", "conex-psd", "grbl") with { Sensors = [settings] });
            using var sensor = new Sensor(settings, () => trace.OpenI2c(settings.Description, () => bench.Connect(settings)), TimeProvider.System);
            recorded = (await sensor.ReadAsync(default))[0].Value;
        }

        await File.AppendAllTextAsync(Path, """{"t":9,"ev""");
        using var replayed = TraceReplay.Load(Path).CreateSensor(0);

        Assert.Equal(recorded, (await replayed.ReadAsync(default))[0].Value);
        Assert.InRange(recorded, 100, 115);
    }

    [Fact]
    public void A_trace_replaces_an_earlier_trace_and_no_other_file()
    {
        WireTrace.Create(Path, TimeProvider.System, Logger.None).Dispose();
        WireTrace.Create(Path, TimeProvider.System, Logger.None).Dispose();
        var other = _folder.Write("rig.json", "{}");

        Assert.Throws<IOException>(() => WireTrace.Create(other, TimeProvider.System, Logger.None));

        Assert.Equal("{}", File.ReadAllText(other));
        Assert.Single(File.ReadLines(Path));
    }

    [Fact]
    public void A_trace_ends_at_its_limit_and_holds_no_password()
    {
        var settings = Settings("grbl", "camera", "grbl");
        using (var trace = new WireTrace(File.Create(Path), TimeProvider.System, Logger.None, limit: 5000))
        {
            trace.Describe(settings with { Detector = settings.Detector with { Port = "http://me:secret@127.0.0.1:9/still" } });
            for (var i = 0; i < 1000; i++)
            {
                trace.Record("stage", TraceEvent.Sent, [0x18]);
            }
        }

        Assert.InRange(new FileInfo(Path).Length, 5000, 5200);
        Assert.Equal(TraceEvent.Full, TraceEntry.Parse(File.ReadLines(Path).Last()).Event);
        Assert.Contains("\"http://127.0.0.1:9/still\"", File.ReadAllText(Path), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_full_disk_ends_the_trace_and_not_the_work()
    {
        using var trace = new WireTrace(new FullDisk(), TimeProvider.System, Logger.None);
        var bench = new VirtualBench(Settings("grbl", "conex-psd", "grbl"), new() { Instant = true }, TimeProvider.System, seed: 1);
        await using var rig = RigFactory.Create(bench, Logger.None, trace: trace);

        Assert.StartsWith("0.3", (await WorkAsync(rig))[^1], StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();

    private static RigSettings Settings(string stage, string detector, string laser) => new()
    {
        Screen = new() { Distance = 100 },
        Stage = new()
        {
            Driver = stage,
            Port = "simulated",
            Min = -15,
            Max = 15,
            Timeout = 20,
            CountsPerMm = stage is "zaber" or "kdc101" ? 6400 : null,
            CommandGap = 0.01,
        },
        Detector = new() { Driver = detector, Port = "simulated", U = 0.005, Timeout = 20 },
        Laser = new() { Driver = laser, Port = "simulated", Pin = laser == "gpio" ? 17 : null, Timeout = 20 },
    };

    /// <returns>Each point's position and reading, or its fault without the port's name.</returns>
    private static async Task<List<string>> WorkAsync(Rig rig)
    {
        var results = new List<string>();
        foreach (var h in new[] { 0.1, 0.2, 0.3 })
        {
            try
            {
                await rig.PrepareAsync(default);
                await rig.Laser!.SwitchAsync(true, default);
                var position = await rig.Stage.MoveToAsync(h, default);
                var reading = await rig.Detector.ReadAsync(default);
                results.Add(string.Create(CultureInfo.InvariantCulture, $"{position:R} {reading.X:R} {reading.State}"));
            }
            catch (RigFaultException fault)
            {
                results.Add(System.Text.RegularExpressions.Regex.Replace(fault.Message, @" on [\w:]+", ""));
            }
        }

        return results;
    }

    private async Task<List<string>> RecordAsync(RigSettings settings, Fault? fault = null)
    {
        var bench = new VirtualBench(settings, new() { SpeedUp = 20, Faults = fault is null ? [] : [fault] }, TimeProvider.System, seed: 1);
        using var trace = WireTrace.Create(Path, TimeProvider.System, Logger.None);
        await using var rig = RigFactory.Create(bench, Logger.None, trace: trace);
        return await WorkAsync(rig);
    }

    private sealed class FullDisk : MemoryStream
    {
        public override void Write(ReadOnlySpan<byte> buffer) => throw new IOException("No space left on device");
    }
}
