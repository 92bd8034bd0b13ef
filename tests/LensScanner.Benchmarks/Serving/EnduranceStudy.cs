using System.Diagnostics;
using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;

namespace LensScanner.Benchmarks.Serving;

/// <summary>One very long scan through the real drivers, with many clients watching, and the service's memory on the way.</summary>
internal sealed partial class EnduranceStudy : IStudy
{
    private const int Clients = 50;
    private const int Stalled = 5;

    public string Name => "endurance";

    public string Description => "A scan of 100,000 points with 50 clients watching: rate, memory and answer times";

    public async Task<bool> RunAsync(int? count)
    {
        var (points, folder) = (count ?? 100_000, ServiceProcess.NewFolder(movesTakeTime: false));
        bool isSound;
        using (var service = new ServiceProcess(folder, seed: 1))
        {
            await service.ListeningAsync();
            await RateAsync(service, points / 20, stalled: 0);
            isSound = await WatchAsync(service, points);
            var (alone, ignored) = (await RateAsync(service, points / 10, stalled: 0), await RateAsync(service, points / 10, stalled: Clients));
            Console.WriteLine($"Scans of {points / 10} points: {alone:F0} a second alone, and {ignored:F0} with {Clients} clients that read nothing.");
            Console.WriteLine($"A stop during a scan was answered in {await StopAsync(service, points):F0} ms.");
        }

        Directory.Delete(folder, recursive: true);
        return isSound;
    }

    private static async Task<bool> WatchAsync(ServiceProcess service, int points)
    {
        var scan = await service.SubmitAsync(points);
        var stalled = await StallAsync(service, scan, Stalled);
        var watching = Task.WhenAll(Enumerable.Range(0, Clients).Select(_ => Task.Run(async () =>
            await service.PointsAsync(scan).Index().CountAsync(pair => pair.Item.EventId == $"{pair.Index}"))));
        var dashboard = PollAsync(service, $"{scan}/plot", watching);
        var (clock, answers, resident, tenth, before) = (Stopwatch.StartNew(), new List<double>(), new List<double>(), 1, 0);
        Console.WriteLine("| points | points a second | resident memory, median and peak [MB] | managed heap [MB] |\n|---|---|---|---|");
        for (; tenth <= 10 && !watching.IsFaulted; await Task.Delay(250))
        {
            var asked = Stopwatch.StartNew();
            var now = (await service.GetAsync("/api/scans?limit=1"))["scans"]![0]!;
            answers.Add(asked.Elapsed.TotalMilliseconds);
            resident.Add(service.ResidentMegabytes);
            if ((int)now["points"]! is var taken && (taken >= (long)points * tenth / 10 || (string?)now["state"] == "failed"))
            {
                var heap = double.Parse(Heap().Match(await service.Client.GetStringAsync("/metrics")).Groups[1].Value, provider: null) / 1e6;
                Console.WriteLine(
                    $"| {taken} | {(taken - before) / clock.Elapsed.TotalSeconds:F0} | {resident.Median():F0}, {resident.Max():F0} | {heap:F0} |");
                (tenth, before, resident, clock) = (tenth + 1, taken, [], Stopwatch.StartNew());
            }
        }

        var whole = (await watching).Count(received => received == points);
        await dashboard;
        stalled.ForEach(response => response.Dispose());
        var result = await service.GetAsync(scan);
        var (radius, expanded) = ((double?)result["radius"]?["value"], (double?)result["radius"]?["U"]);
        Console.WriteLine($"\nThe scan is {result["state"]}, with R = {radius:F4} ± {expanded:F4} mm for a true 50.");
        Console.WriteLine($"{whole} of {Clients} clients had every point once and in order; {Stalled} more read nothing, and one drew the plot.");
        Console.WriteLine(
            $"The scan's state was answered in {answers.Median():F0} ms (median), {answers.Percentile(99):F0} ms (99 %), {answers.Max():F0} ms (worst).");
        return whole == Clients && (int)result["points"]! == points && Math.Abs(radius - 50 ?? double.NaN) <= 2 * expanded;
    }

    private static async Task<double> RateAsync(ServiceProcess service, int points, int stalled)
    {
        var scan = await service.SubmitAsync(points);
        var responses = await StallAsync(service, scan, stalled);
        while ((await service.GetAsync("/api/queue"))["jobs"]!.AsArray().Count > 0)
        {
            await Task.Delay(500);
        }

        responses.ForEach(response => response.Dispose());
        var times = (await service.GetAsync($"{scan}/points")).AsArray().Select(point => (DateTimeOffset)point!["time"]!).ToList();
        return (times.Count - 1) / (times[^1] - times[0]).TotalSeconds;
    }

    private static async Task<double> StopAsync(ServiceProcess service, int points)
    {
        await service.PointsAsync(await service.SubmitAsync(points)).Take(100).CountAsync();
        var clock = Stopwatch.StartNew();
        using var response = (await service.Client.PostAsync("/api/rig/stop", null)).EnsureSuccessStatusCode();
        return clock.Elapsed.TotalMilliseconds;
    }

    private static async Task<List<HttpResponseMessage>> StallAsync(ServiceProcess service, string scan, int clients) =>
        [.. await Task.WhenAll(Enumerable.Range(0, clients)
            .Select(_ => service.Client.GetAsync($"{scan}/events", HttpCompletionOption.ResponseHeadersRead)))];

    /// <summary>As the dashboard does.</summary>
    private static async Task PollAsync(ServiceProcess service, string path, Task until)
    {
        for (; !until.IsCompleted; await Task.Delay(250))
        {
            await service.Client.GetByteArrayAsync(path);
        }
    }

    [GeneratedRegex(@"^dotnet_total_memory_bytes.* (\S+)$", RegexOptions.Multiline)]
    private static partial Regex Heap();
}
