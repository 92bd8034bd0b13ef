using System.Text.Json.Nodes;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Storage;
using LensScanner.Documents.Images;

namespace LensScanner.EndToEnd.Tests;

/// <summary>What release 0.1.0 stored. The figures are those that it gave.</summary>
public sealed class ReleasedFormatTests : IDisposable
{
    private readonly ScratchFolder _folder = ReleasedSamples.CopyOf("0.1.0");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_run_and_its_calibration_open_whole_and_the_rig_file_still_finds_that_calibration()
    {
        var run = await StoredAsync("runs", "show", "20261221-0002");
        Assert.Equal(("sample", 8, "cal-20261221-0001"), ((string)run["lens"]!, (int)run["points"]!, (string)run["calibration"]!));
        Assert.Equal(49.995570, (double)run["radius"]!["value"]!, 1e-6);
        Assert.Equal(0.004721, (double)run["radius"]!["u"]!, 1e-6);
        await StoredAsync("rig", "resume");
        Assert.Equal("cal-20261221-0001", (string)(await StoredAsync("scan", "--rig", "rig.json", "--points", "4"))["calibration"]!);
    }

    [Fact]
    public void Every_run_and_recording_has_a_job_with_its_state_and_the_stop_still_holds()
    {
        using var store = new JobStore(_folder.PathOf("data"));
        var queued = Assert.Single(store.Queue());
        Assert.Equal(("20261221-0003", "queued", 6, 2), (queued.Id, queued.Order.Lens, queued.Order.Scan!.Points, queued.Order.Repeats));
        Assert.Equal(RunState.Queued, queued.State);
        Assert.All(["20261221-0001", "20261221-0002", "m20261221-0001"], id => Assert.True(store.Find(id) is { Origin: JobOrigin.Terminal, State: RunState.Completed }));
        Assert.Equal(DateTimeOffset.Parse("2026-12-21T17:21:18.6530065Z", null), store.Runs.Get("20261221-0002").Ended);
        Assert.Equal(DateTimeOffset.Parse("2026-12-21T17:21:23.9157144Z", null), store.Recordings.Get("m20261221-0001").Ended);
        Assert.Equal(HoldKind.Stop, store.Hold!.Kind);
    }

    [Fact]
    public void Jobs_that_the_release_left_in_any_state_keep_it()
    {
        // The samples are changed into what a busy service, killed at a bad moment, would have left.
        Alter("runs.db", """
            UPDATE runs SET state = 'running', ended = NULL WHERE id = '20261221-0002';
            UPDATE runs SET state = 'failed', reason = 'no beam' WHERE id = '20261221-0003';
            UPDATE jobs SET request = json_set(request, '$.nominal', json('50.123456789012345'), '$.tolerance', 0.1), verdict = 'Fail';
            INSERT INTO jobs (id, request, series, repeat, due) VALUES ('m20261221-0001', '{"monitor":{"seconds":0.5}}', 'm20261221-0001', 1, (SELECT due FROM jobs));
            INSERT INTO certifications (front, name, back_plan) VALUES ('20261221-0003', 'a lens', (SELECT plan FROM runs WHERE number = 3));
            UPDATE hold SET reason = 'runs.db cannot be used: the disk is full.', job = 'm20261221-0001'
            """);
        Alter("monitor.db", "UPDATE recordings SET state = 'paused', reason = 'It was paused by the operator.', ended = NULL");

        using var store = new JobStore(_folder.PathOf("data"));

        Assert.Equal(RunState.Paused, store.Runs.Get("20261221-0002").State);
        var failed = store.Find("20261221-0003")!;
        Assert.Equal((RunState.Failed, "no beam"), (failed.State, failed.Reason));
        Assert.Equal((50.123456789012345, 0.1), (failed.Order.Scan!.Nominal, store.Runs.Get(failed.Id).Plan.Tolerance));
        Assert.True(failed.IsToBeRepeated && store.Queue().Exists(job => job.Id == failed.Id), "Its second repeat is still owed.");
        Assert.True(store.Find("m20261221-0001") is { Origin: JobOrigin.Queue, State: RunState.Paused, Reason: "It was paused by the operator." });
        Assert.Equal((HoldKind.Storage, "m20261221-0001"), (store.Hold!.Kind, store.Hold.JobId));
        Assert.True(new Acquisition.Certifying.CertificationStore(store).Latest is { Name: "a lens", Step: CertificationStep.Failed, BackPlan.Points: 6 });
    }

    [Fact]
    public async Task A_recording_and_the_flow_open()
    {
        var samples = (await StoredAsync("monitor", "show", "m20261221-0001"))["samples"]!.AsArray();
        Assert.Equal(11, samples.Count);
        Assert.Equal(50.015520, (double)samples[0]!["radius"]!["value"]!, 1e-6);

        using var export = new Tool(_folder.Root, ["flow", "export", "--data", "data"]);
        Assert.Equal(0, await export.ExitAsync());
        Assert.Contains("2026-12-21T17:21:25.6150000Z,0.4528182934656295", export.Out, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_certificate_is_intact_and_the_lab_and_tolerance_files_serve_for_another()
    {
        Assert.True((bool)Assert.Single((await StoredAsync("certificate", "list"))["certificates"]!.AsArray())!["intact"]!);
        var table = Checkout.PathOf("examples/lenses/test-lenses.csv");
        Assert.Equal(12, (await StoredAsync("power", table, "--lab", "lab.json", "--tolerances", "tolerances.json", "--certificate"))["lenses"]!.AsArray().Count);
    }

    [Fact]
    public async Task A_transducer_model_and_a_camera_calibration_open()
    {
        var readings = _folder.Write("readings.csv", "dP [Pa],T [°C],P [hPa]\n20,21.5,1013");
        Assert.Equal(0.13761771, (double)(await Tool.JsonAsync(_folder.Root, "transducer", "apply", "unit.json", readings))["values"]![0]!["value"]!, 1e-8);
        Assert.Equal(1280, CalibrationFile.Read(_folder.PathOf("camera.json")).Map.Width);
    }

    private void Alter(string file, string sql)
    {
        using var connection = new Microsoft.Data.Sqlite.SqliteConnection($"Data Source={_folder.PathOf($"data/{file}")};Pooling=False");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }

    private Task<JsonNode> StoredAsync(params string[] command) => Tool.JsonAsync(_folder.Root, [.. command, "--data", "data"]);
}
