using System.Text.Json.Nodes;
using LensScanner.Documents.Images;

namespace LensScanner.EndToEnd.Tests;

/// <summary>What release 0.2.0 stored, in the formats that it changed. The figures are those that it gave.</summary>
public sealed class SecondReleaseFormatTests : IDisposable
{
    private readonly ScratchFolder _folder = ReleasedSamples.CopyOf("0.2.0");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_scan_of_both_faces_opens_with_its_tray_and_its_calibration_from_two_references()
    {
        var run = await StoredAsync("runs", "show", "20261224-0004");

        Assert.Equal(("tray", "bench 2", "pass"), ((string)run["batch"]!, (string)run["operator"]!, (string)run["verdict"]!));
        Assert.Equal("cal-20261224-0002", (string)run["calibration"]!);
        Assert.Equal(50.003763, (double)run["radius"]!["value"]!, 1e-6);
        Assert.Equal(0.004711, (double)run["radius"]!["u"]!, 1e-6);
        Assert.Equal(10.775875, (double)run["power"]!["value"]!, 1e-6);
        Assert.Equal(21.144, (double)run["form"]!["rms"]!["value"]!, 1e-3);
    }

    [Fact]
    public async Task Notes_and_a_replaced_certificate_keep_their_meaning()
    {
        var voided = await StoredAsync("runs", "show", "20261224-0005");
        var certificates = (await StoredAsync("certificate", "list"))["certificates"]!.AsArray();

        Assert.Equal(["A fingerprint near the edge.", "The wrong lens."], voided["notes"]!.AsArray().Select(note => (string)note!["text"]!));
        Assert.Equal(["SIM-2026-0002", null], certificates.Select(certificate => (string?)certificate!["replacedBy"]));
        Assert.All(certificates, certificate => Assert.True((bool)certificate!["intact"]!));
    }

    [Fact]
    public async Task A_recording_the_flow_s_model_and_a_camera_s_optics_open()
    {
        var samples = (await StoredAsync("monitor", "show", "m20261224-0001"))["samples"]!.AsArray();
        var model = await StoredAsync("flow", "model", "--rig", "rig.json");

        Assert.Equal(49.962251, (double)samples[0]!["radius"]!["value"]!, 1e-6);
        Assert.Equal("Read from unit.json.", (string)model["description"]!);
        Assert.Equal(35, CalibrationFile.Read(_folder.PathOf("camera.json")).Optics!["focus"]);
    }

    private Task<JsonNode> StoredAsync(params string[] command) => Tool.JsonAsync(_folder.Root, [.. command, "--data", "data"]);
}
