using System.Globalization;
using System.Text.RegularExpressions;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Cli.Shell;
using LensScanner.Simulation;
using LensScanner.Simulation.Bench;
using Serilog;

namespace LensScanner.Benchmarks.Soak;

/// <summary>Scans through the real drivers, scan loop and store, with faults drawn from the seeds 1, 2, 3 and so on.</summary>
internal sealed partial class SoakStudy : IStudy
{
    /// <summary>Names a seed to begin with, so that one scan can be run again. A single scan shows its log.</summary>
    private const string FirstSeedVariable = "LENSSCANNER_FIRST_SEED";

    /// <summary>Of simulated time. A scan without faults takes about half a minute.</summary>
    private static readonly TimeSpan HangLimit = TimeSpan.FromHours(1);

    public string Name => "soak";

    public string Description => "1,000 scans with seeded faults across the drivers: wrong results, hangs and lost points.";

    public async Task<bool> RunAsync(int? count)
    {
        LeapingClock.ConfineThreadPool();
        await Task.Yield();
        var first = int.Parse(Environment.GetEnvironmentVariable(FirstSeedVariable) ?? "1", CultureInfo.InvariantCulture);
        var (folder, outcomes) = (Directory.CreateTempSubdirectory("lensscanner-soak-"), new List<Outcome>());
        using (var log = count == 1 ? Logging.Create(folder.FullName, Terminal.OfProcess(), verbose: true) : new LoggerConfiguration().CreateLogger())
        using (var store = new RunStore(folder.FullName))
        {
            // Surviving a loss of power is another study's business.
            store.Database.Execute("PRAGMA synchronous = OFF");
            foreach (var seed in Enumerable.Range(first, count ?? 1000))
            {
                outcomes.Add(await ScanAsync(SoakCase.From(seed), store, log));
                outcomes[^1].Defects.ForEach(defect => Console.WriteLine($"seed {seed}: {defect.Kind}: {defect.Detail}\n    {SoakCase.From(seed)}"));
            }
        }

        folder.Delete(recursive: true);
        Print(outcomes);
        return outcomes.TrueForAll(outcome => outcome.Defects.Count == 0);
    }

    private static async Task<Outcome> ScanAsync(SoakCase soak, RunStore store, ILogger log)
    {
        log.Debug("Drawn: {Case}", soak);

        // Each scan has a bench of its own, so a stall on the one before does not hold it.
        new JobStore(store).Hold = null;
        var (clock, announced) = (new LeapingClock(), 0);
        var bench = new VirtualBench(soak.Rig, soak.Truth, clock);
        var rig = RigFactory.Create(bench, log, SoakCameras.For(bench));
        var context = new RigContext(rig, clock, log) { Listener = news => announced += news is PointStored ? 1 : 0 };
        var scanning = OneJob.ScanAsync(context, store, ScanPlan.For(soak.Rig));
        if (!await clock.RunAsync(scanning, HangLimit))
        {
            return new(bench, null, clock.Elapsed, [new(DefectKind.Hang, $"the scan, after {announced} points and {clock.Elapsed}")]);
        }

        var scan = await scanning;
        List<Defect> defects = [.. ScanAudit.Of(bench, scan, announced), .. ScanAudit.SafetyDefects(bench, scan.Run)];
        defects.AddRange(await clock.RunAsync(rig.DisposeAsync().AsTask(), HangLimit) ? [] : [new(DefectKind.Hang, "closing the rig")]);
        return new(bench, scan, clock.Elapsed, defects);
    }

    private static void Print(List<Outcome> outcomes)
    {
        var completed = outcomes.FindAll(outcome => outcome.Scan?.Run.State == RunState.Completed);
        var stopped = outcomes.FindAll(outcome => outcome.Scan?.Run.State == RunState.Failed);
        var covered = completed.Count(outcome => outcome.Scan!.Result!.Radius.Covers(outcome.Bench.Truth.Lens.Radius));
        Console.WriteLine("| simulated | count |\n|---|---|");
        Console.WriteLine($"| scans | {outcomes.Count} |\n| hours of bench time | {outcomes.Sum(outcome => outcome.Took.TotalHours):F1} |");
        Console.WriteLine($"| occasions struck by a fault | {outcomes.Sum(outcome => outcome.Bench.Faults.Strikes)} |");
        Console.WriteLine($"| points checked | {outcomes.Sum(outcome => outcome.Scan?.Points.Count)} |");
        Console.WriteLine($"| completed | {completed.Count} |\n| of which U covers the true R | {100.0 * covered / completed.Count:F1} % |");
        Console.WriteLine($"| stopped, with the cause named | {stopped.Count} |");
        var warned = outcomes.Count(outcome => outcome.Scan?.Run.Remarks.Any(remark => remark.Code == "unsafe") == true);
        Console.WriteLine($"| warned of a device not made safe | {warned} |");
        foreach (var kind in Enum.GetValues<DefectKind>())
        {
            Console.WriteLine($"| scans with the defect {kind} | {outcomes.Count(outcome => outcome.Defects.Exists(defect => defect.Kind == kind))} |");
        }

        Console.WriteLine("\n| cause of stopping | scans | first seed |\n|---|---|---|");
        foreach (var cause in stopped.GroupBy(outcome => Particulars().Replace(outcome.Scan!.Run.Reason!, "…")).OrderByDescending(cause => cause.Count()))
        {
            Console.WriteLine($"| {cause.Key} | {cause.Count()} | {cause.First().Bench.Seed} |");
        }
    }

    [GeneratedRegex("""^The .*? on simulated[:\w]*\)?|"[^"]*"|-?[0-9][0-9.]*""")]
    private static partial Regex Particulars();

    private sealed record Outcome(VirtualBench Bench, FittedRun? Scan, TimeSpan Took, List<Defect> Defects);
}
