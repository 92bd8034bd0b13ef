using System.Text.Json.Nodes;
using LensScanner.Acquisition.Engine;
using LensScanner.Cli.Rigs;
using LensScanner.Cli.Shell;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Faults;
using LensScanner.Simulation.Hosting;

namespace LensScanner.Cli.Tests.Rigs;

public sealed class DoctorTests : IDisposable
{
    /// <summary>Its time-outs are long, so that a busy machine is not taken for a fault.</summary>
    private static readonly RigSettings Rig = Patient(RigTemplates.Default.Settings with { Sensors = null, Flow = null }, timeout: 30);

    private readonly ScratchFolder _folder = new();

    [Theory]
    [InlineData("grbl", "conex-psd")]
    [InlineData("zaber", "kpa101")]
    [InlineData("smc100", "conex-psd")]
    [InlineData("kdc101", "kpa101")]
    public async Task A_sound_rig_passes_with_nothing_moved_and_the_laser_off(string stage, string detector)
    {
        var rig = Rig with
        {
            Stage = Rig.Stage with { Driver = stage, Axis = null, CountsPerMm = stage is "zaber" or "kdc101" ? 6400 : null },
            Detector = Rig.Detector with { Driver = detector },
        };
        var bench = new VirtualBench(rig, new(), TimeProvider.System, seed: 1);
        using var host = SimulatorHost.OnLoopback(bench);

        var (status, json) = await DoctorAsync(host.Settings);

        Assert.Equal((0, true, true), (status, (bool)json["ok"]!, (bool)json["simulated"]!));
        Assert.Contains("45 % of full scale", Said(json, "beam", "ok"));
        Assert.Contains("rig calibrate", Said(json, "calibration", "warning"));
        Assert.Equal((0, 0, false), (bench.SlideFor(Role.Stage).Moves, bench.SlideFor(Role.Carriage).Moves, bench.IsLaserOn));
    }

    [Theory]
    [InlineData("""{ "lens": { "centre": 60 } }""", 2, "problem", "no beam")]
    [InlineData("""{ "detector": { "level": 3 } }""", 2, "problem", "saturated")]
    [InlineData("""{ "detector": { "noise": 0.2 } }""", 0, "warning", "\"detector.u\" is 0.01")]
    [InlineData("""{ "detector": { "zero": 3.6 } }""", 0, "warning", "edge")]
    public async Task What_is_wrong_with_the_beam_is_named(string simulation, int exit, string health, string words)
    {
        var (status, json) = await DoctorAsync(Rig, simulation);

        Assert.Equal(exit, status);
        Assert.Contains(words, Said(json, "beam", health));
        Assert.Equal(0, (await DoctorAsync(Rig, simulation, "--no-beam")).Status);
    }

    [Theory]
    [InlineData("fluidNc", "FluidNC v4", "ok", "The spot is at")]
    [InlineData("grblHal", "grblHAL 1.1f", "skipped", "until it has homed")]
    public async Task A_sound_rig_that_has_not_homed_passes_on_any_firmware(string firmware, string name, string beam, string words)
    {
        var (status, json) = await DoctorAsync(Rig, $$"""{ "controllers": { "firmware": "{{firmware}}" } }""");

        Assert.Equal(0, status);
        Assert.StartsWith(name, Said(json, "stage", "ok"));
        Assert.Contains(words, Said(json, "beam", beam));
    }

    [Fact]
    public async Task A_laser_that_its_switch_does_not_switch_is_found_out()
    {
        using var unswitched = SimulatorHost.OnLoopback(new(Rig with { Laser = null }, new(), TimeProvider.System, seed: 1));

        var (_, json) = await DoctorAsync(unswitched.Settings with { Laser = Rig.Laser! with { Port = unswitched.Settings.Stage.Port } });

        Assert.Contains("with the laser switched off", Said(json, "beam", "problem"));
    }

    [Fact]
    public async Task Swapped_ports_are_told_from_each_other()
    {
        var bench = new VirtualBench(Rig with { Carriage = null, Laser = null }, new(), TimeProvider.System, seed: 1);
        using var host = SimulatorHost.OnLoopback(bench);
        var rig = Patient(host.Settings, timeout: 0.5);

        var (status, json) = await DoctorAsync(
            rig with { Stage = rig.Stage with { Port = rig.Detector.Port }, Detector = rig.Detector with { Port = rig.Stage.Port } });

        Assert.Equal((2, 0), (status, bench.SlideFor(Role.Stage).Moves));
        Assert.Matches("CONEX-PSD.*the port of \"detector\"", Said(json, "stage", "problem"));
        Assert.Matches("GRBL 1.1.*the port of \"stage\"", Said(json, "detector", "problem"));
    }

    [Fact]
    public async Task A_controller_that_cannot_home_is_named_before_a_scan_would_find_out()
    {
        var unhomed = Rig with { Stage = Rig.Stage with { Home = false }, Carriage = null };
        using var host = SimulatorHost.OnLoopback(new(unhomed, new(), TimeProvider.System, seed: 1));

        var (_, json) = await DoctorAsync(host.Settings with { Stage = host.Settings.Stage with { Home = true } });

        Assert.Contains("$22=1", Said(json, "stage", "problem"));
    }

    [Fact]
    public async Task Every_problem_is_listed_at_once()
    {
        var rig = Patient(RigTemplates.Default.Settings, timeout: 30);
        rig = rig with
        {
            Sensors = [.. rig.Sensors!.Select(sensor => sensor with { Timeout = 600 })],
            Stage = rig.Stage with { Port = _folder.PathOf("absent"), UScale = null },
            Detector = new() { Driver = "camera", Port = _folder.PathOf("video0"), Calibration = "camera.json" },
            Scan = new() { From = -20, To = 20 },
            Flow = rig.Flow! with { Model = "absent.json" },
        };

        var (status, json) = await DoctorAsync(rig, """{ "flow": { "faults": [{ "reading": "T", "kind": "dead" }] } }""");

        Assert.Equal((2, false), (status, (bool)json["ok"]!));
        Assert.Contains("no such port", Said(json, "stage", "problem"));
        Assert.Matches("camera calibrate.*no camera on", Said(json, "detector", "problem"));
        Assert.Contains("detector", Said(json, "beam", "skipped"));
        Assert.Matches("SHT4x.*does not answer.*\"address\"", Said(json, "sensors[2]", "problem"));
        Assert.Contains("absent.json", Said(json, "flow", "problem"));
        Assert.Contains("Some devices are simulated", Said(json, "rig", "problem"));
        Assert.Contains("outside the stage's travel", Said(json, "scan", "problem"));
        Assert.Contains("\"detector.u\", \"stage.uScale\"", Said(json, "uncertainties", "warning"));
    }

    [Fact]
    public async Task A_rig_that_is_in_use_is_not_spoken_to()
    {
        var bench = new VirtualBench(Rig, new(), TimeProvider.System, seed: 1);
        bench.Faults.Add(new() { Kind = FaultKind.SplitReply, Probability = 1 });
        using var host = SimulatorHost.OnLoopback(bench);
        using var claim = RigClaim.Take(host.Settings, _folder.Root, TimeProvider.System);

        var (status, json) = await DoctorAsync(host.Settings);

        // Any reply at all would have been struck.
        Assert.Equal((2, 0), (status, bench.Faults.Strikes));
        Assert.Contains("in use by", Said(json, "rig", "problem"));
    }

    public void Dispose() => _folder.Dispose();

    private static RigSettings Patient(RigSettings rig, double timeout) =>
        rig.Devices.Aggregate(rig, (all, device) => all.With(device.Role, device.Settings with { Timeout = timeout }));

    private static string Said(JsonNode json, string subject, string status)
    {
        var check = Assert.Single(json["checks"]!.AsArray(), one => (string?)one!["subject"] == subject)!;
        Assert.True((string?)check["status"] == status, check.ToJsonString());
        return (string)check["message"]!;
    }

    private async Task<(int Status, JsonNode Json)> DoctorAsync(RigSettings rig, string simulation = "{}", params string[] more)
    {
        var truth = JsonNode.Parse(simulation)!;
        truth["instant"] = true;
        var file = new RigFile("", rig, Devices.Rigs.Files.RigNode.Parse(truth.ToJsonString(), ""));
        string[] arguments = ["doctor", "--rig", _folder.Write("rig.json", file.ToJsonWithSimulation()), "--data", _folder.Root, "--seed", "1"];
        using StringWriter output = new(), error = new();
        var status = await Application.RunAsync([.. arguments, "--json", .. more], new(output, error, () => null, TimeProvider.System), default);
        Assert.True(status is 0 or 2, error.ToString());
        return (status, JsonNode.Parse(output.ToString())!);
    }
}
