using System.Globalization;
using LensScanner.Acquisition.Storage;

namespace LensScanner.Benchmarks.Interleaving;

/// <summary>Random interleavings of commands, faults and restarts on a fake clock, drawn from the seeds 1, 2, 3 and so on.</summary>
internal sealed class InterleavingStudy : IStudy
{
    /// <summary>Names a seed to begin with, so that one sequence can be run again.</summary>
    private const string FirstSeedVariable = "LENSSCANNER_FIRST_SEED";

    /// <summary>Making a store takes longer than a sequence, so each serves so many.</summary>
    private const int SequencesPerStore = 1000;

    private const int MostShown = 5;

    private readonly Dictionary<Act, (int Sent, int Acknowledged)> _deeds = [];
    private int _jobs;
    private int _violations;

    public string Name => "interleavings";

    public string Description => "100,000 random sequences of commands, faults and restarts, held against a model of what is safe.";

    public async Task<bool> RunAsync(int? count)
    {
        LeapingClock.ConfineThreadPool();
        await Task.Yield();
        var first = int.Parse(Environment.GetEnvironmentVariable(FirstSeedVariable) ?? "1", CultureInfo.InvariantCulture);
        var end = first + (count ?? 100_000);
        for (var seed = first; seed < end;)
        {
            seed = await RunOnOneStoreAsync(seed, Math.Min(end, seed + SequencesPerStore));
        }

        Console.WriteLine($"| simulated | count |\n|---|---|\n| sequences | {end - first} |\n| jobs | {_jobs} |");
        foreach (var (act, (sent, acknowledged)) in _deeds.OrderBy(pair => pair.Key))
        {
            Console.WriteLine($"| {act}: sent; acknowledged | {sent}; {acknowledged} |");
        }

        Console.WriteLine($"| sequences with a violation | {_violations} |");
        return _violations == 0;
    }

    /// <returns>The next seed. A violation leaves the store unfit for it.</returns>
    private async Task<int> RunOnOneStoreAsync(int seed, int end)
    {
        var folder = Directory.CreateTempSubdirectory("lensscanner-interleavings-");
        using (var store = new JobStore(folder.FullName))
        {
            // Surviving a loss of power is another study's business.
            store.Runs.Database.Execute("PRAGMA synchronous = OFF");
            for (var isSound = true; isSound && seed < end; seed++)
            {
                using var sequence = new Sequence(seed, store);
                await sequence.RunAsync();
                Count(seed, sequence);
                isSound = sequence.Violations.Count == 0;
            }
        }

        folder.Delete(recursive: true);
        return seed;
    }

    private void Count(int seed, Sequence sequence)
    {
        _jobs += sequence.Jobs.Count;
        foreach (var (_, deed) in sequence.History)
        {
            var (sent, acknowledged) = _deeds.GetValueOrDefault(deed.Act);
            _deeds[deed.Act] = (sent + 1, acknowledged + (deed.IsAcknowledged ? 1 : 0));
        }

        if (sequence.Violations.Count > 0 && ++_violations <= MostShown)
        {
            Console.WriteLine($"seed {seed}: {string.Join("; ", sequence.Violations.Distinct())}");
            sequence.History.ForEach(step => Console.WriteLine($"    {step.Time,6} ms  {step.Deed.Act} {step.Deed.Job?.Id} {step.Deed.Answer.Status}"));
        }
    }
}
