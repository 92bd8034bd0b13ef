using System.Diagnostics;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology.LensPower;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Benchmarks;

/// <summary>Times a page of each kind of search, as JSON, beside one plain SQL statement that counts the same runs without the index.</summary>
internal sealed class SearchStudy : IStudy
{
    private const int Page = 50;
    private const int Tries = 21;
    private const double MostMilliseconds = 100;
    private const int RunsPerBatch = 20;

    private static readonly DateTimeOffset First = new(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public string Name => "search";

    public string Description => "A page of a search among 200,000 stored runs";

    public Task<bool> RunAsync(int? count)
    {
        var runs = count ?? 200_000;
        var folder = Directory.CreateTempSubdirectory("lensscanner-search-");
        try
        {
            using var store = new JobStore(folder.FullName);
            store.InTransaction(() => Fill(store, runs));
            return Task.FromResult(Measure(store, runs));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>A run every quarter of an hour, of which every hundredth fails. They have no points, which no list reads.</summary>
    private static void Fill(JobStore store, int runs)
    {
        var rig = RigFile.Parse(
            """
            {
              "screen": { "distance": 100, "u": 0.02 },
              "stage": { "driver": "grbl", "port": "simulated", "axis": "X", "min": -15, "max": 15 },
              "detector": { "driver": "conex-psd", "port": "simulated" }
            }
            """,
            "the study's rig").Settings;
        for (var n = 0; n < runs; n++)
        {
            var time = First.AddMinutes(15 * n);
            var plan = ScanPlan.For(rig) with { Lens = $"Lens SN-{n:D6}", Nominal = 50, Tolerance = 0.1 };
            var id = store.Runs.Create(plan, rig, isSimulated: true, time, $"tray {n / RunsPerBatch}", "night shift");
            store.Add(new(id, new() { Scan = plan }, JobOrigin.Terminal, id, 1, time, RunState.Queued), owner: null);
            store.SetState(id, RunState.Completed, null, time);
            store.Runs.UpdateSummary(new(id, time, RunState.Completed, true, plan, "")
            {
                Radius = Quantity.Of(50, 0.01, "mm"),
                Verdict = n % 100 == 0 ? Verdict.Fail : Verdict.Pass,
                Summary = new([], null, null),
            });
        }
    }

    private static bool Measure(JobStore store, int runs)
    {
        (string Name, ScanQuery Query, int Offset, string Where)[] searches =
        [
            ("the newest page", new(), 0, "1"),
            ("the oldest page", new(), runs - Page, "1"),
            ("part of a name", new() { Search = "sn-0000" }, 0, "plan ->> 'lens' LIKE '%sn-0000%'"),
            ("a name that none has", new() { Search = "prism" }, 0, "plan ->> 'lens' LIKE '%prism%'"),
            ("a batch", new() { Batch = "tray 7" }, 0, "batch = 'tray 7'"),
            ("the first month", new() { Since = First, Until = First.AddDays(31).AddTicks(-1) }, 0, "created < '2020-02'"),
            ("a verdict", new() { Verdict = Verdict.Fail }, 0, "verdict = 'Fail'"),
            ("a name and a verdict, the oldest page", new() { Search = "lens", Verdict = Verdict.Fail }, (runs / 100) - Page, "plan ->> 'lens' LIKE '%lens%' AND verdict = 'Fail'"),
        ];
        var catalogue = new RunCatalogue(store, EngineStatus.Unknown);
        var holds = true;
        Console.WriteLine("| search | matches | median [ms] | slowest [ms] | plain SQL [ms] |\n|---|---|---|---|---|");
        foreach (var (name, query, offset, where) in searches)
        {
            var total = catalogue.Search(query, offset, Page).Total;
            var times = Enumerable.Range(0, Tries).Select(_ => Time(() => AnswerJson.Write(catalogue.Search(query, offset, Page)))).Order().ToList();
            var expected = 0;
            var plain = Time(() => expected = store.Runs.Database.Query($"SELECT count(*) FROM runs NOT INDEXED WHERE {where}", row => row.GetInt32(0))[0]);
            Console.WriteLine($"| {name} | {total} | {times[Tries / 2]:F0} | {times[^1]:F0} | {plain:F0} |");
            holds &= total == expected && times[Tries / 2] < MostMilliseconds;
        }

        return holds;
    }

    private static double Time(Action work)
    {
        var start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }
}
