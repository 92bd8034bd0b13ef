using System.Text.Json.Nodes;
using LensScanner.Documents.Images;
using LensScanner.Metrology.Imaging;

namespace LensScanner.Cli.Tests.Compatibility;

/// <summary>Every command still takes the flags that a release took, and gives every key that it gave.</summary>
public sealed class ReleasedCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly AnswerKeys _keys = new();

    public ReleasedCommandTests() => _folder.Write("rig.json", CompatibilityRig.Text);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_commands_that_measure_keep_their_keys()
    {
        const string Rig = "--rig ~rig.json --data ~data";
        var scan = await RunAsync("scan", $"{Rig} --lens one --model conic --monte-carlo 1000");
        await RunAsync("scan", $"{Rig} --target-u 0.02 --points 12");
        await RunAsync("rig calibrate", $"{Rig} --radius 50 --u-radius 0.001 --reference sphere --points 12");
        await RunAsync("runs list", "--data ~data");
        await RunAsync("runs show", "last --data ~data");
        await RunAsync("runs export", "last --raw --data ~data");
        await RunAsync("runs report", "last --data ~data");
        await RunAsync("monitor", $"{Rig} --seconds 0.2 --at 3 --rate 50 --lens eye");
        await RunAsync("monitor list", "--data ~data");
        await RunAsync("monitor show", "last --data ~data");
        await RunAsync("monitor export", "last --data ~data");
        await RunAsync("monitor report", "last --data ~data");
        var certificate = await RunAsync("certify", $"{Rig} --name two --t 6 --u-t 0.01 --n 1.5 --u-n 0.0001 --nominal 15.4 --tolerance 0.1");
        await RunAsync("certificate scan", $"{scan["id"]} --nominal 50 --tolerance 0.5 --customer someone --replaces {certificate["number"]} --data ~data");
        await RunAsync("certificate list", "--data ~data");
        await RunAsync("certificate show", $"{certificate["number"]} --data ~data");
        await RunAsync("doctor", Rig);
        await RunAsync("flow watch", $"{Rig} --seconds 0.3");
        await RunAsync("flow capture", $"~points.csv {Rig} --reference 0.4 --seconds 1");
        await RunAsync("flow export", "--data ~data");
        _keys.AssertNoneIsLost("measuring-keys.tsv");
    }

    [Fact]
    public async Task The_commands_that_compute_keep_their_keys()
    {
        await RunAsync("fit", "@surfaces/sphere.csv --distance 100 --u-h 0.001 --u-b 0.1 --monte-carlo 1000 --report ~fit.html");
        await RunAsync("fit", "@surfaces/sphere.csv --distance 100 --u-h 0.001 --u-b 0.1 --method per-point");
        await RunAsync("fit", "@surfaces/sphere.csv --distance 100 --u-h 0.001 --u-b 0.1 --model asphere --terms 1 --exclude 2");
        await RunAsync("fit", "@surfaces/parabola.csv --distance 98 --separation 29 --u-h 0.001 --u-b 0.1 --model parabola");
        _folder.Write("line.csv", "x,y\n1,2.1\n2,3.9\n3,6.2\n4,7.9\n");
        await RunAsync("line", "~line.csv --at-x 2 --at-y 4 --u-at-y 0.1");
        await RunAsync("power", "@lenses/mixed-set.csv --monte-carlo 1000");
        await RunAsync("power", "@lenses/test-lenses.csv --tolerance 0.05 --certificate --data ~data");
        await RunAsync("transducer fit", "@flow/type.csv --degrees 4,1,1 --variable sqrt --save ~type.json --data ~data");
        await RunAsync("transducer plan", "~type.json");
        await RunAsync("transducer adjust", "~type.json @flow/unit.csv --save ~unit.json --data ~data");
        await RunAsync("transducer apply", "~unit.json @flow/readings.csv --budget");
        await RunAsync("transducer export", "~unit.json");
        _folder.Write("gauge.csv", "V [V],dP [Pa]\n0,0.1\n1,50\n2,99.8\n3,150.1\n4,200\n5,249.9\n");
        await RunAsync("transducer fit", "~gauge.csv --degrees 1 --save ~gauge.json --data ~data");
        await RunAsync("transducer assemble", "~gauge.json ~type.json --save ~both.json");
        await RunAsync("calibration", "@calibration/belt-weigher.csv --noise 0.004 --data ~data");
        await RunAsync("init", "--rig ~camera-rig.json --like simulated-camera");
        await RunAsync("simulate", "--rig ~rig.json --in-process --save ~simulated.json");
        await RunAsync("camera target", "--save ~target.svg");
        await RunAsync("camera calibrate", "--rig ~camera-rig.json --save ~camera.json");
        await File.WriteAllBytesAsync(_folder.PathOf("spot.pgm"), Pgm.Encode(Spot(1280, 960), "Simulated spot"));
        await RunAsync("spot", "~spot.pgm --calibration ~camera.json");
        await RunAsync("fit", "~missing.csv", status: 1);
        _keys.AssertNoneIsLost("computing-keys.tsv");
    }

    private static Frame Spot(int width, int height)
    {
        var noise = new Random(1);
        var pixels = Enumerable.Range(0, width * height)
            .Select(i => (ushort)(10 + noise.Next(3) + (200 * Math.Exp(-(Math.Pow((i % width) - 300, 2) + Math.Pow((i / width) - 200, 2)) / 50))));
        return new Frame(width, height, [.. pixels], 255);
    }

    /// <param name="arguments">~ stands for the test's folder, and @ for the examples.</param>
    private async Task<JsonNode> RunAsync(string command, string arguments, int status = 0)
    {
        var expanded = arguments.Split(' ').Select(word => word[0] switch
        {
            '~' => _folder.PathOf(word[1..]),
            '@' => Checkout.PathOf($"examples/{word[1..]}"),
            _ => word,
        });
        var run = await CommandLine.RunAsync([.. command.Split(' '), .. expanded, "--json"]);
        Assert.True(run.Status == status, $"{command}: {run.Error}");
        return _keys.Add(command, JsonNode.Parse(run.Out)!);
    }
}
