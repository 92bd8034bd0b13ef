using LensScanner.Acquisition.Scanning;
using LensScanner.Cli.Rigs;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation;
using LensScanner.Simulation.Bench;
using Serilog.Core;

namespace LensScanner.Benchmarks;

/// <summary>Runs on a virtual clock, so the times are those of the simulated axes and the waits, whatever the computer is doing.</summary>
internal sealed class ScanTimeStudy : IStudy
{
    private const double MostForDeadBack = 19.5;

    public string Name => "scan-time";

    public string Description => "How long the default scan takes at the stages' true speeds, through the real drivers.";

    public async Task<bool> RunAsync(int? count)
    {
        LeapingClock.ConfineThreadPool();
        await Task.Yield();
        var bare = BenchTruth.From(RigTemplates.Default).Lens;
        var mirror = bare with { Ghost = 0 };
        Console.WriteLine("| lens | back face | time [s] |\n|---|---|--:|");
        var dead = await PrintAsync("a dead back", mirror, BackFace.Dead);
        await PrintAsync("bare glass", bare, BackFace.Bare);
        await PrintAsync("a dead back, searched in vain", mirror, BackFace.Bare);
        return dead <= MostForDeadBack;
    }

    private static async Task<double> PrintAsync(string name, LensTruth lens, BackFace back)
    {
        var file = RigTemplates.Default;
        var settings = file.Settings with { Scan = file.Settings.Scan with { Settle = 0.05 }, Sensors = null, Flow = null };
        var clock = new LeapingClock();
        var rig = RigFactory.Create(new VirtualBench(settings, BenchTruth.From(file) with { Lens = lens, SpeedUp = 1 }, clock, seed: 1), Logger.None);
        var scanning = ScanAsync();
        var seconds = await clock.RunAsync(scanning, TimeSpan.FromHours(1)) ? await scanning : double.NaN;
        Console.WriteLine($"| {name} | `{back.ToString().ToLowerInvariant()}` | {seconds:F1} |");
        return seconds;

        async Task<double> ScanAsync()
        {
            await using (rig)
            {
                await rig.PrepareAsync(CancellationToken.None);
                var loop = new ScanLoop(new RigContext(rig, clock, Logger.None), ScanPlan.For(settings) with { BackFace = back }, null, [], (_, _) => { });
                await loop.RunAsync(CancellationToken.None);
                return clock.Elapsed.TotalSeconds;
            }
        }
    }
}
