using System.Diagnostics;
using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;

namespace LensScanner.Benchmarks;

/// <summary>The variable LENSSCANNER names a published executable; without it, the one built here is timed. Memory needs GNU time.</summary>
internal sealed class ProcessStudy : IStudy
{
    private const int Repeats = 9;

    public string Name => "process";

    public string Description => "The whole of `lensscanner fit`, on ten rows and on a million, beside numpy and ODRPACK.";

    public Task<bool> RunAsync(int? count)
    {
        var executable = Environment.GetEnvironmentVariable("LENSSCANNER") ?? Path.Combine(AppContext.BaseDirectory, "lensscanner");
        Console.WriteLine("| rows | numpy and ODRPACK, ms | MB | `fit --json`, ms | MB | times faster | `fit`, ms | answers |\n|--:|--:|--:|--:|--:|--:|--:|---|");
        var allAgree = true;
        foreach (var rows in new[] { 10, count ?? 1_000_000 })
        {
            using var table = new SphereTable(rows);
            string[] fit = [executable, "fit", table.Path, .. SphereTable.Options];
            var (theirs, ours) = (Measure(Peer.Command("sphere.py", table.Path)), Measure([.. fit, "--json"]));
            var radius = JsonNode.Parse(ours.Output)!["radius"]!;
            var agree = SphereTable.Agree(JsonNode.Parse(theirs.Output)!, (double)radius["value"]!, (double)radius["u"]!);
            allAgree &= agree;
            Console.WriteLine($"| {rows:N0} | {theirs.Milliseconds:F0} | {theirs.Megabytes:F0} | {ours.Milliseconds:F0} | {ours.Megabytes:F0} "
                + $"| {theirs.Milliseconds / ours.Milliseconds:F1} | {Measure(fit).Milliseconds:F0} | {(agree ? "agree" : "DIFFER")} |");
        }

        return Task.FromResult(allAgree);
    }

    private static (string Output, double Milliseconds, double Megabytes) Measure(string[] command)
    {
        var record = Path.GetTempFileName();
        var output = Peer.Output(["time", "--format=%M", $"--output={record}", .. command]);
        var kibibytes = double.Parse(File.ReadAllText(record), System.Globalization.CultureInfo.InvariantCulture);
        File.Delete(record);
        var times = Enumerable.Range(0, Repeats).Select(_ =>
        {
            var began = Stopwatch.GetTimestamp();
            Peer.Output(command);
            return Stopwatch.GetElapsedTime(began).TotalMilliseconds;
        });
        return (output, times.Median(), kibibytes * 1024 / 1e6);
    }
}
