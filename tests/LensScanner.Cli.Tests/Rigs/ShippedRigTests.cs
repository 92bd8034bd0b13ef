using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Rigs.Files;

namespace LensScanner.Cli.Tests.Rigs;

public sealed partial class ShippedRigTests
{
    public static TheoryData<string> RigFiles => [.. ConfigFolder.RigFiles];

    [Theory]
    [MemberData(nameof(RigFiles))]
    public async Task In_simulation_it_passes_the_doctor_and_gives_the_radius_as_well_as_the_manual_says(string name)
    {
        using var folder = new ScratchFolder();
        var rig = folder.PathOf("rig.json");
        await CommandLine.JsonAsync("simulate", "--rig", Checkout.PathOf($"config/{name}"), "--in-process", "--save", rig);
        Hurry(rig);

        await CommandLine.JsonAsync("doctor", "--rig", rig, "--data", folder.Root, "--seed", "1");
        var scan = await CommandLine.JsonAsync("scan", "--rig", rig, "--data", folder.Root, "--seed", "1");

        Assert.Equal(("completed", true), ((string?)scan["state"], (bool)scan["simulated"]!));
        Assert.Equal(50, (double)scan["radius"]!["value"]!, 4 * (double)scan["radius"]!["u"]!);
        var row = File.ReadLines(Checkout.PathOf("hardware/README.md")).SingleOrDefault(line => line.StartsWith($"| [{name}]", StringComparison.Ordinal));
        if (!name.StartsWith("simulated", StringComparison.Ordinal))
        {
            Numbers.AssertDigits(Numbers.Parse(StatedUncertainty().Match(row!).Groups[1].Value), (double)scan["radius"]!["U"]!, digits: 1.3);
        }
    }

    /// <summary>Takes out the waiting, which has no part in the result, and keeps a busy machine from being taken for a fault.</summary>
    private static void Hurry(string path)
    {
        var file = RigFile.Load(path);
        var simulation = file.Simulation?.ToJson() ?? new JsonObject();
        simulation["instant"] = true;
        var settings = file.Settings.Devices.Aggregate(
            file.Settings with { Scan = file.Settings.Scan with { Settle = 0 } },
            (rig, device) => rig.With(device.Role, device.Settings with { Timeout = 30 }));
        File.WriteAllText(path, new RigFile(path, settings, RigNode.Parse(simulation.ToJsonString(), path)).ToJsonWithSimulation());
    }

    [GeneratedRegex("± ([0-9.]+) mm")]
    private static partial Regex StatedUncertainty();
}
