using System.Diagnostics;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Acquisition.Tests.Scanning.Studies;
using LensScanner.Simulation;

namespace LensScanner.Benchmarks;

/// <summary>The time from one stored point to the next, with devices that take none. It includes the simulator's ray tracing.</summary>
internal sealed class ScanPointStudy : IStudy
{
    /// <summary>What bluesky with LiveFit is stated to take on two cores. It is not run here.</summary>
    private const double BlueskyMilliseconds = 5.5;

    private const int Window = 1000;

    public string Name => "point";

    public string Description => "The software's cost for a scan point, stored and refitted, with and without the disk's sync.";

    public async Task<bool> RunAsync(int? count)
    {
        var points = Math.Max(count ?? 10_000, 2 * Window);
        await ScanAsync(20_000, sync: false, settle: 0);
        Console.WriteLine($"| ms a point | first {Window:N0} | last {Window:N0} | all {points:N0} | times less than bluesky's {BlueskyMilliseconds} |\n|---|--:|--:|--:|--:|");
        foreach (var sync in new[] { false, true })
        {
            var times = await ScanAsync(points, sync, settle: 0);
            var mean = times[^1] / (points - 1);
            Console.WriteLine($"| {(sync ? "each point synced" : "no sync")} | {times[Window] / Window:F3} | {(times[^1] - times[^(Window + 1)]) / Window:F3} | {mean:F3} | {BlueskyMilliseconds / mean:F1} |");
        }

        const int Slow = 300;
        var (with, without) = ((await ScanAsync(Slow, sync: true, settle: 0.01))[^1] / (Slow - 1), (await ScanAsync(Slow, sync: false, settle: 0.01))[^1] / (Slow - 1));
        Console.WriteLine($"\nWhere the rig settles for 10 ms, a point takes {with:F2} ms with the sync and {without:F2} ms without.");
        return true;
    }

    /// <returns>When each point was stored, in ms from the first.</returns>
    private static async Task<double[]> ScanAsync(int points, bool sync, double settle)
    {
        var folder = Directory.CreateTempSubdirectory("lensscanner-");
        var (bench, stamps) = (BenchCase.All[0], new List<long>(points));
        using (var store = new RunStore(folder.FullName))
        {
            store.Database.Execute(sync ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = OFF");
            await using var rig = new InstantRig(bench.Rig with { Scan = new() { Settle = settle } }, bench.Draw(1));
            var context = new RigContext(rig, TimeProvider.System, Serilog.Core.Logger.None) { Listener = _ => stamps.Add(Stopwatch.GetTimestamp()) };
            var run = (await OneJob.ScanAsync(context, store, bench.Plan with { Points = points })).Run;
            if (run.State != RunState.Completed || run.PointCount != points)
            {
                throw new InvalidOperationException(run.Reason);
            }
        }

        folder.Delete(recursive: true);
        return [.. stamps.Select(stamp => Stopwatch.GetElapsedTime(stamps[0], stamp).TotalMilliseconds)];
    }
}
