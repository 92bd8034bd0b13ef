using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Hosting;
using LensScanner.Simulation.Tests.Drivers;
using Serilog.Core;

namespace LensScanner.Simulation.Tests;

public sealed class RigFactoryTests
{
    private const string Minimal = """
        {
          "screen":   { "distance": 100 },
          "stage":    { "driver": "grbl", "port": "simulated", "min": -15, "max": 15 },
          "detector": { "driver": "conex-psd", "port": "simulated" },
        """;

    [Fact]
    public async Task Without_a_simulation_section_the_lens_is_a_convex_sphere_of_50_mm()
    {
        await using var rig = RigFactory.Create(RigFile.Parse(Minimal + "}", "rig.json"), TimeProvider.System, Logger.None);
        await rig.PrepareAsync(default);
        await rig.Stage.MoveToAsync(0.2, default);

        // Near the axis, b = h·(1 + 2d/R).
        Assert.Equal(1, (await rig.Detector.ReadAsync(default)).X, 0.001);
    }

    [Theory]
    [InlineData("""{ "lens": { "raduis": 50 } }""", "\"simulation.lens.raduis\" is not a known key; did you mean \"radius\"?")]
    [InlineData("""{ "stage": { "noise": -1 } }""", "\"simulation.stage.noise\" cannot be negative (it is -1).")]
    [InlineData("""{ "lens": {}, "tray": [] }""", "\"simulation.tray\" cannot be given together with \"lens\".")]
    [InlineData("""{ "faults": [{ "kind": "stall" }] }""", "\"simulation.faults[0]\" needs either \"at\" or \"probability\".")]
    [InlineData("""{ "faults": [{ "kind": "stall", "device": "detector", "at": 1 }] }""",
        "\"simulation.faults[0]\" cannot happen to the detector.")]
    public void A_mistake_in_the_truth_is_named(string section, string expected)
    {
        var file = RigFile.Parse($"{Minimal}\n\"simulation\": {section} }}", "rig.json");

        Assert.Equal($"rig.json, line 5: {expected}", Assert.Throws<RigFileException>(() => BenchTruth.From(file)).Message);
    }

    [Fact]
    public async Task A_fault_can_be_scripted_in_the_rig_file()
    {
        var file = RigFile.Parse(Minimal + """ "simulation": { "faults": [{ "kind": "limitSwitch", "at": 2 }] } }""", "rig.json");
        await using var rig = RigFactory.Create(file, TimeProvider.System, Logger.None);
        await rig.PrepareAsync(default);
        await rig.Stage.MoveToAsync(1, default);

        var fault = await Assert.ThrowsAsync<RigFaultException>(() => rig.Stage.MoveToAsync(2, default));

        Assert.Contains("tripped a limit switch", fault.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_gpio_laser_starts_off_and_is_off_after_disposal(bool activeLow)
    {
        await using var test = new TestBench(
            TestBench.Settings() with { Laser = new() { Driver = "gpio", Port = "simulated", Pin = 17, ActiveLow = activeLow } });
        await test.Rig.PrepareAsync(default);
        Assert.False(test.Bench.IsLaserOn);
        await test.Rig.Laser!.SwitchAsync(true, default);
        Assert.True(test.Bench.IsLaserOn);

        await test.Rig.DisposeAsync();

        Assert.False(test.Bench.IsLaserOn);
    }

    [Theory]
    [InlineData("zaber")]
    [InlineData("smc100")]
    public async Task Devices_on_a_daisy_chain_share_a_port(string driver)
    {
        var apart = TestBench.Settings(driver);
        var chained = apart with
        {
            Stage = apart.Stage with { Port = "simulated:chain" },
            Carriage = apart.Carriage! with { Port = "simulated:chain", Address = 2 },
        };
        await using var test = await new TestBench(chained, transport: Transport.Tcp).PrepareAsync();

        await test.ScanAsync(-2, 3);

        Assert.Equal(test.Rig.Settings.Stage.Port, test.Rig.Settings.Carriage!.Port);
    }

    [Theory]
    [InlineData("conex-cc", "conex-psd", "is a detector")]
    [InlineData("kdc101", "kpa101", "is a different device (KPA101")]
    public async Task Swapped_ports_are_named_before_anything_moves(string stage, string detector, string expected)
    {
        using var host = SimulatorHost.OnLoopback(new VirtualBench(TestBench.Settings(stage, detector), new(), TimeProvider.System));
        var right = host.Settings;
        var swapped = right with
        {
            Stage = right.Stage with { Port = right.Detector.Port },
            Detector = right.Detector with { Port = right.Stage.Port },
        };
        await using var rig = new Rig(swapped, new(TimeProvider.System, Logger.None));

        Assert.Contains(
            expected, (await Assert.ThrowsAsync<RigFaultException>(() => rig.PrepareAsync(default))).Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_camera_is_supplied_from_above_and_given_the_screen_to_look_at()
    {
        var bench = new VirtualBench(TestBench.Settings(detector: "camera"), new(), TimeProvider.System);
        var (camera, seen) = (new InstantRig(bench.Settings, new()).Detector, default(VirtualScreen));

        await using var rig = RigFactory.Create(bench, Logger.None, (_, screen) =>
        {
            seen = screen;
            return camera;
        });

        Assert.Same(camera, rig.Detector);
        Assert.Same(bench.Screen, seen);
    }
}
