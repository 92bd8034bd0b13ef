using System.Text.Json.Nodes;
using LensScanner.Acquisition.Storage;

namespace LensScanner.Benchmarks.Serving;

/// <summary>Kills the service again and again while it works through a queue, and then accounts for every job and point.</summary>
internal sealed class KillStudy : IStudy
{
    private const int Points = 49;
    private const double Step = 24.0 / (Points - 1);
    private const int Repeats = 2;

    private readonly List<string> _accepted = [];
    private readonly HashSet<(string Scan, string Point)> _shown = [];

    public string Name => "kills";

    public string Description => "SIGKILL of the service at 200 random moments, with nothing lost or doubled";

    public async Task<bool> RunAsync(int? count)
    {
        var (kills, random, folder) = (count ?? 200, new Random(1), ServiceProcess.NewFolder(movesTakeTime: true));
        var (inStartUp, midScan) = (0, 0);
        for (var kill = 0; kill < kills; kill++)
        {
            // One kill in ten comes while the process starts. The others come at any time in the 2 s after it listens.
            using (var service = new ServiceProcess(folder, seed: kill))
            {
                var isEarly = kill % 10 == 0;
                await (isEarly ? Task.CompletedTask : service.ListeningAsync());
                var watching = isEarly ? Task.CompletedTask : FeedAndWatchAsync(service);
                await Task.Delay(random.Next(isEarly ? 700 : 2000));
                service.Kill();
                await watching;
                inStartUp += isEarly ? 1 : 0;
            }

            midScan += kill % 10 != 0 && WasScanning(folder) ? 1 : 0;
        }

        var isSound = await AuditAsync(folder, $"| kills | {kills}: {inStartUp} during start-up, {midScan} with a scan part done |");
        Directory.Delete(folder, recursive: true);
        return isSound;
    }

    /// <summary>A copy is looked at, so that recovering from the kill is left to the service.</summary>
    private static bool WasScanning(string folder)
    {
        var copy = Directory.CreateDirectory(Path.Combine(folder, "copy"));
        foreach (var name in new[] { RunStore.FileName, $"{RunStore.FileName}-wal" }.Where(name => File.Exists(Path.Combine(folder, name))))
        {
            File.Copy(Path.Combine(folder, name), Path.Combine(copy.FullName, name));
        }

        bool wasScanning;
        using (var store = new RunStore(copy.FullName))
        {
            wasScanning = store.List(20).Exists(run => run.PointCount > 0 && !run.State.HasEnded());
        }

        copy.Delete(recursive: true);
        return wasScanning;
    }

    /// <summary>Keeps the queue from running dry, and notes all that the service says, until it dies.</summary>
    private async Task FeedAndWatchAsync(ServiceProcess service)
    {
        try
        {
            while (true)
            {
                var jobs = (await service.GetAsync("/api/queue"))["jobs"]!.AsArray();
                if (jobs.Count < 2)
                {
                    _accepted.Add(await service.SubmitAsync(Points, Repeats));
                    continue;
                }

                var scan = $"/api/scans/{jobs[0]!["id"]}";
                await foreach (var point in service.PointsAsync(scan))
                {
                    _shown.Add((scan, JsonNode.Parse(point.Data)!.ToJsonString()));
                }
            }
        }
        catch (Exception error) when (error is HttpRequestException or IOException or System.Net.Sockets.SocketException)
        {
            // It has been killed.
        }
    }

    private async Task<bool> AuditAsync(string folder, string killsRow)
    {
        using var service = new ServiceProcess(folder, seed: int.MaxValue);
        await service.ListeningAsync();
        JsonNode[] scans;
        do
        {
            await Task.Delay(1000);
            scans = [.. (await service.GetAsync("/api/scans?limit=1000"))["scans"]!.AsArray().OfType<JsonNode>()];
        }
        while (scans.Any(scan => (string?)scan["state"] is "queued" or "running") || (await service.GetAsync("/api/queue"))["jobs"]!.AsArray().Count > 0);

        var (stored, lost, doubled) = (new HashSet<(string, string)>(), 0, 0);
        foreach (var path in scans.Select(scan => $"/api/scans/{scan["id"]}"))
        {
            var points = (await service.GetAsync($"{path}/points")).AsArray();
            var places = points.Select(point => (int)Math.Round((double)point!["h"]! / Step)).ToHashSet();
            stored.UnionWith(points.Select(point => (path, point!.ToJsonString())));
            (lost, doubled) = (lost + Enumerable.Range(-Points / 2, Points).Except(places).Count(), doubled + points.Count - places.Count);
        }

        service.Kill();
        using var store = new RunStore(folder);
        var integrity = store.Database.Query("PRAGMA integrity_check", row => row.GetString(0))[0];
        var series = scans.CountBy(scan => $"/api/scans/{scan["job"]!["series"]}").ToDictionary();
        var (completed, changed) = (scans.Count(scan => (string?)scan["state"] == "completed"), _shown.Except(stored).Count());
        var miscounted = _accepted.Count(job => !series.ContainsKey(job)) + series.Values.Count(repeats => repeats != Repeats);
        var covered = scans.Count(scan => scan["radius"] is { } radius && Math.Abs((double)radius["value"]! - 50) <= (double)radius["U"]!);
        Console.WriteLine($"""
            | | |
            |---|---|
            {killsRow}
            | scans completed | {completed} of {scans.Length}; R ± U covers the truth in {covered} |
            | jobs lost, or repeated too seldom or too often | {miscounted} of {series.Count} |
            | points stored; lost; doubled | {stored.Count}; {lost}; {doubled} |
            | points that a client saw and that later differed | {changed} of {_shown.Count} |
            | SQLite's integrity check | {integrity} |
            """);
        return scans.Length > 0 && completed == scans.Length && miscounted + lost + doubled + changed == 0 && integrity == "ok";
    }
}
