using LensScanner.Acquisition.Cameras;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Cli.Cameras;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Faults;
using Serilog.Core;

namespace LensScanner.Cli.Tests.Cameras;

public class CameraRigTests
{
    private static readonly string RigPath = Checkout.PathOf("config/simulated-camera.json");

    [Fact]
    public async Task The_simulated_camera_reads_the_front_face_past_its_ghost_and_its_faults()
    {
        var file = RigFile.Load(RigPath);
        var bench = new VirtualBench(file.Settings, BenchTruth.From(file) with { Instant = true }, TimeProvider.System, seed: 1);
        bench.Mount(bench.Truth.Lens with { Ghost = 0.3 });
        bench.Faults.Add(new() { Kind = FaultKind.LaggingReading, Probability = 0.3 });
        bench.Faults.Add(new() { Kind = FaultKind.RepeatedReading, Probability = 0.3 });
        await using var rig = RigFactory.Create(bench, Logger.None, CameraWiring.For(file, bench));
        await rig.PrepareAsync(default);
        Assert.Equal(SpotState.Dark, (await rig.Detector.ReadAsync(default)).State);
        await rig.Laser!.SwitchAsync(true, default);

        foreach (var position in new[] { -12, -5, -0.5, 0.5, 3, 12 })
        {
            await rig.Stage.MoveToAsync(position, default);
            var reading = await rig.Detector.ReadAsync(default);

            // The sphere of the rig file: R = 50 at 0.04, the screen at 100.008, and the detector's zero at 0.06.
            var h = position - 0.04;
            var b = position + 0.06 + Math.Tan(2 * Math.Asin(h / 50)) * (100.008 + 50 - Math.Sqrt(2500 - h * h));
            Assert.Equal(SpotState.Good, reading.State);
            Assert.Equal(b, reading.X, 0.04);
            Assert.Equal(reading, ((RigCamera)rig.Detector).LastView!.Reading);
        }

        // Bare glass returns nearly as much from its back face, and no picture can say which spot is which.
        bench.Mount(bench.Truth.Lens with { Ghost = 0.92 });
        Assert.Contains("two spots", (await Assert.ThrowsAsync<SpotLostException>(() => rig.Detector.ReadAsync(default))).Message);
    }

    [Fact]
    public void A_camera_that_is_calibrated_anew_makes_another_rig()
    {
        using var folder = new ScratchFolder();
        var settings = RigFile.Load(RigPath).Settings;
        var path = folder.Write("rig.json", RigFile.ToJson(settings with { Detector = settings.Detector with { Calibration = "camera.json" } }));
        Assert.Equal(FingerprintWith("one"), FingerprintWith("one"));
        Assert.NotEqual(FingerprintWith("one"), FingerprintWith("another"));

        string FingerprintWith(string calibration)
        {
            folder.Write("camera.json", calibration);
            return BenchOf.Fingerprint(RigFile.FromJson(RigFile.ToJson(RigFile.Load(path).Settings)), isSimulated: true);
        }
    }

    [Fact]
    public async Task A_whole_scan_by_camera_gives_the_true_radius()
    {
        using var folder = new ScratchFolder();
        using var store = new RunStore(folder.Root);
        var file = RigFile.Load(RigPath);
        var bench = new VirtualBench(file.Settings, BenchTruth.From(file) with { Instant = true }, TimeProvider.System, seed: 2);
        await using var rig = RigFactory.Create(bench, Logger.None, CameraWiring.For(file, bench));
        var context = new RigContext(rig, TimeProvider.System, Logger.None);

        var scan = await OneJob.ScanAsync(context, store, ScanPlan.For(file.Settings));

        Assert.Equal((RunState.Completed, 24), (scan.Run.State, scan.Points.Count));
        Assert.True(scan.Result!.Radius.Covers(50) && scan.Result.Radius.ExpandedUncertainty < 0.03, scan.Result.Radius.ToString());
        Assert.All(scan.Warnings, warning => Assert.Equal("assumed", warning.Code));
    }

    [Fact]
    public async Task A_real_camera_needs_a_calibration_that_is_not_the_simulators()
    {
        using var folder = new ScratchFolder();
        var (picture, saved) = (folder.PathOf("new/target.pgm"), folder.PathOf("camera.json"));
        var report = await CommandLine.JsonAsync("camera", "calibrate", "--rig", RigPath, "--picture", picture, "--save", saved);
        Assert.True((bool)report["simulated"]!);
        Assert.True((bool)(await CommandLine.JsonAsync("camera", "calibrate", picture, "--save", saved))["simulated"]!);

        Assert.Contains("needs a \"calibration\"", Refusal(""));
        Assert.Contains("of the simulated camera", Refusal(", \"calibration\": \"camera.json\""));

        string Refusal(string more)
        {
            var real = $"\"camera\", \"port\": \"video0\"{more}";
            var file = RigFile.Load(
                folder.Write("rig.json", File.ReadAllText(RigPath).Replace("\"camera\", \"port\": \"simulated\"", real, StringComparison.Ordinal)));
            var bench = new VirtualBench(file.Settings, new(), TimeProvider.System, seed: 1);
            return Assert.Throws<RigFileException>(() => RigFactory.Create(bench, Logger.None, CameraWiring.For(file, bench))).Message;
        }
    }
}
