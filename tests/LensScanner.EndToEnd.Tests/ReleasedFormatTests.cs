using System.Text.Json.Nodes;
using LensScanner.Acquisition.Jobs;
using LensScanner.Documents.Images;

namespace LensScanner.EndToEnd.Tests;

/// <summary>Released/0.1.0 holds simulated work as that release stored it, and never changes. The figures are those that it gave.</summary>
public sealed class ReleasedFormatTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public ReleasedFormatTests()
    {
        var source = Checkout.PathOf("tests/LensScanner.EndToEnd.Tests/Released/0.1.0");
        foreach (var file in Directory.GetFiles(source, "*", SearchOption.AllDirectories))
        {
            var copy = _folder.PathOf(Path.GetRelativePath(source, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_run_and_its_calibration_open_whole_and_the_rig_file_still_finds_that_calibration()
    {
        var run = await StoredAsync("runs", "show", "20261221-0002");
        Assert.Equal(("sample", 8, "cal-20261221-0001"), ((string)run["lens"]!, (int)run["points"]!, (string)run["calibration"]!));
        Assert.Equal(49.995570, (double)run["radius"]!["value"]!, 1e-6);
        Assert.Equal(0.004721, (double)run["radius"]!["u"]!, 1e-6);
        Assert.Equal("cal-20261221-0001", (string)(await StoredAsync("scan", "--rig", "rig.json", "--points", "4"))["calibration"]!);
    }

    [Fact]
    public void A_queued_job_opens()
    {
        using var store = new JobStore(_folder.PathOf("data"));
        var order = store.Find("20261221-0003")!.Order;
        Assert.Equal(("queued", 6, 2), (order.Lens, order.Scan!.Points, order.Repeats));
    }

    [Fact]
    public async Task A_recording_and_the_flow_open()
    {
        var samples = (await StoredAsync("monitor", "show", "m20261221-0001"))["samples"]!.AsArray();
        Assert.Equal(11, samples.Count);
        Assert.Equal(50.015520, (double)samples[0]!["radius"]!["value"]!, 1e-6);

        using var export = new Tool(_folder.Root, ["flow", "export", "--data", "data"]);
        Assert.Equal(0, await export.ExitAsync());
        Assert.Contains("2026-12-21T17:21:25.6150000Z,0.4528182934656295", export.Out, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_certificate_is_intact_and_the_lab_and_tolerance_files_serve_for_another()
    {
        Assert.True((bool)Assert.Single((await StoredAsync("certificate", "list"))["certificates"]!.AsArray())!["intact"]!);
        var table = Checkout.PathOf("examples/lenses/test-lenses.csv");
        Assert.Equal(12, (await StoredAsync("power", table, "--lab", "lab.json", "--tolerances", "tolerances.json", "--certificate"))["lenses"]!.AsArray().Count);
    }

    [Fact]
    public async Task A_transducer_model_and_a_camera_calibration_open()
    {
        var readings = _folder.Write("readings.csv", "dP [Pa],T [°C],P [hPa]\n20,21.5,1013");
        Assert.Equal(0.13761771, (double)(await Tool.JsonAsync(_folder.Root, "transducer", "apply", "unit.json", readings))["values"]![0]!["value"]!, 1e-8);
        Assert.Equal(1280, CalibrationFile.Read(_folder.PathOf("camera.json")).Map.Width);
    }

    private Task<JsonNode> StoredAsync(params string[] command) => Tool.JsonAsync(_folder.Root, [.. command, "--data", "data"]);
}
