using System.Net;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using Microsoft.Extensions.Time.Testing;
using static LensScanner.Service.Tests.TestService;

namespace LensScanner.Service.Tests.Api;

public sealed class QueueTests
{
    [Fact]
    public async Task Jobs_run_in_order_and_one_that_fails_does_not_end_the_night()
    {
        await using var service = await new TestService { RecoveryTimeout = TimeSpan.Zero }.StartAsync();
        await service.PostAsync("/api/rig/stop");
        string[] scans =
            [await service.SubmitAsync(), await service.SubmitAsync("""{ "place": 14, "from": -0.5, "to": 0.5 }"""), await service.SubmitAsync()];
        await service.PostAsync("/api/rig/resume");

        await service.AssertWholeAsync(scans[2]);
        var ended = await Task.WhenAll(scans.Select(service.GetAsync));
        Assert.Equal(["completed", "failed", "completed"], ended.Select(scan => (string?)scan["state"]));
        Assert.Contains("no beam", (string?)ended[1]["reason"]);
        Assert.Equal(ended, ended.OrderBy(scan => (DateTimeOffset)scan["ended"]!));
    }

    [Fact]
    public async Task A_paused_scan_keeps_the_rig_with_the_laser_off_and_then_goes_on()
    {
        await using var service = await new TestService().StartAsync();
        var (first, second) = (await service.SubmitAndHoldAsync(), await service.SubmitAsync());
        Assert.True(service.Rig.Bench.IsLaserOn);
        await ProblemAsync(HttpStatusCode.Conflict, service.TryPostAsync($"{first}/resume"));

        Assert.Equal("paused", (string?)(await service.PostAsync($"{first}/pause"))["state"]);
        Assert.False(service.Rig.Bench.IsLaserOn);
        await service.RestartAsync();
        await service.WaitForAsync("/api/rig", "paused");
        Assert.Contains("still has the rig", await service.ValueAsync(second, "waiting"));
        await service.PostAsync($"{first}/resume");

        await service.AssertWholeAsync(first);
        await service.AssertWholeAsync(second);
        Assert.Contains("is completed", await ProblemAsync(HttpStatusCode.Conflict, service.TryPostAsync($"{first}/cancel")));
    }

    [Fact]
    public async Task A_cancelled_scan_keeps_its_points_and_a_paused_one_that_has_not_begun_lets_others_by()
    {
        await using var service = await new TestService().StartAsync();
        var (first, second, third) = (await service.SubmitAndHoldAsync(), await service.SubmitAsync(), await service.SubmitAsync());
        await service.PostAsync($"{second}/pause");

        var cancelled = await service.PostAsync($"{first}/cancel");
        service.Rig.LiftBarrier();

        Assert.Equal(("cancelled", 6), ((string?)cancelled["state"], (int)cancelled["points"]!));
        await service.AssertWholeAsync(third);
        Assert.Equal("paused", await service.ValueAsync(second));
    }

    [Fact]
    public async Task A_stop_halts_the_rig_and_holds_the_queue_through_a_restart()
    {
        await using var service = await new TestService().StartAsync();
        var (first, second) = (await service.SubmitAndHoldAsync(), await service.SubmitAsync());

        Assert.Equal("stopped", (string?)(await service.PostAsync("/api/rig/stop"))["state"]);
        await service.WaitForAsync(first, "paused");
        Assert.False(service.Rig.IsWaiting || service.Rig.Bench.IsLaserOn);
        await UntilAsync(() => service.Engine.Store.Hold is not null);
        await service.RestartAsync();

        Assert.Contains("POST /api/rig/resume", await service.ValueAsync(second, "waiting"));
        Assert.Contains("stopped", await ProblemAsync(HttpStatusCode.Conflict, service.TryPostAsync("/api/rig/laser", """{ "on": true }""")));
        Assert.Equal("6", await service.ValueAsync(first, "points"));
        await service.PostAsync("/api/rig/resume");
        await service.AssertWholeAsync(first);
        await service.AssertWholeAsync(second);
    }

    [Fact]
    public async Task Ending_the_service_makes_the_rig_safe_and_its_job_goes_on_but_a_run_from_the_terminal_is_left()
    {
        await using var service = await new TestService().StartAsync();
        var order = new JobOrder { Scan = ScanPlan.For(service.Rig.Settings) };
        var id = service.Engine.Store.Runs.Create(order.Scan, service.Rig.Settings, isSimulated: true, DateTimeOffset.UnixEpoch);
        var stray = new Job(id, order, JobOrigin.Terminal, id, 1, default, RunState.Running);
        service.Engine.Store.Add(stray, owner: "a process that was killed");
        var scan = await service.SubmitAndHoldAsync();

        await service.StopAsync();
        Assert.False(service.Rig.Bench.IsLaserOn);
        await service.StartAsync();

        await service.AssertWholeAsync(scan);
        Assert.Equal("0", await service.ValueAsync($"/api/scans/{stray.Id}", "points"));
        Assert.Equal("paused", await service.ValueAsync($"/api/scans/{stray.Id}"));
        Assert.Contains("terminal", await ProblemAsync(HttpStatusCode.Conflict, service.TryPostAsync($"/api/scans/{stray.Id}/resume")));
    }

    [Fact]
    public async Task Jobs_that_were_queued_for_another_rig_do_not_start_by_themselves()
    {
        await using var service = await new TestService().StartAsync();
        var (begun, waiting) = (await service.SubmitAndHoldAsync(), await service.SubmitAsync());

        service.RigName = "Another bench";
        await service.RestartAsync();

        Assert.Contains("another rig", await service.ValueAsync(waiting, "waiting"));
        Assert.Equal("healthy", await service.ValueAsync("/health", "status"));
        await service.PostAsync("/api/rig/resume");
        Assert.Contains("the rig has changed", (string?)(await service.WaitForAsync(begun, "failed"))["reason"]);
        await service.AssertWholeAsync(waiting);
    }

    [Fact]
    public async Task Repeats_wait_for_their_time_through_a_restart_and_cancelling_one_ends_them()
    {
        var clock = new FakeTimeProvider();
        await using var service = await new TestService { Clock = clock }.StartAsync();
        await service.WaitForAsync(await service.SubmitAsync("""{ "repeats": 5, "interval": 3600 }"""));
        await service.RestartAsync();

        var second = await NextAsync(2);
        Assert.Equal(clock.GetUtcNow().AddHours(1), (DateTimeOffset)(await service.GetAsync(second))["job"]!["due"]!);
        await service.AssertWholeAsync(await service.SubmitAsync());
        Assert.Equal("queued", await service.ValueAsync(second));
        await UntilAsync(async () =>
        {
            clock.Advance(TimeSpan.FromMinutes(await service.ValueAsync(second) == "queued" ? 5 : 0));
            return await service.ValueAsync(second) == "completed";
        });

        await service.PostAsync($"{await NextAsync(3)}/cancel");
        await UntilAsync(() => service.Engine.Store.CountQueued() == 0);
        Assert.Equal(4, (await service.GetAsync("/api/scans"))["scans"]!.AsArray().Count);

        async Task<string> NextAsync(int repeat)
        {
            await UntilAsync(() => service.Engine.Store.Queue() is [var job] && job.Repeat == repeat);
            return $"/api/scans/{service.Engine.Store.Queue()[0].Id}";
        }
    }

    [Fact]
    public async Task A_full_disk_pauses_the_scan_and_holds_the_queue_until_there_is_room()
    {
        await using var service = await new TestService().StartAsync();
        var (first, second) = (await service.SubmitAndHoldAsync(), await service.SubmitAsync());
        var database = service.Engine.Store.Runs.Database;

        // With no free page left, SQLite takes this limit as the file's present size, and then fails as it does on a full disk.
        database.Execute("VACUUM");
        database.Execute("PRAGMA max_page_count = 1");
        service.Rig.LiftBarrier();

        Assert.Contains("the disk is full", (string?)(await service.WaitForAsync(first, "paused"))["reason"]);
        Assert.False(service.Rig.Bench.IsLaserOn);
        Assert.Equal("queued", await service.ValueAsync(second));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await service.Client.GetAsync("/health")).StatusCode);

        database.Execute("PRAGMA max_page_count = 1000000");
        await service.PostAsync($"{first}/resume");
        await service.AssertWholeAsync(first);
        await service.AssertWholeAsync(second);
    }

    [Fact]
    public async Task A_scan_says_that_it_is_suspended_while_the_beam_is_lost()
    {
        await using var service = await new TestService().StartAsync();
        var scan = await service.SubmitAndHoldAsync();

        service.Rig.Bench.IsLaserOn = false;
        service.Rig.LiftBarrier();
        await service.WaitForAsync("/api/rig", "suspended");
        Assert.Contains("no beam", await service.ValueAsync(scan, "suspended"));
        service.Rig.Bench.IsLaserOn = true;

        await service.AssertWholeAsync(scan);
    }

    [Fact]
    public async Task The_queue_has_a_limit()
    {
        await using var service = await new TestService().StartAsync();
        await service.PostAsync("/api/rig/stop");
        var (store, order) = (service.Engine.Store, new JobOrder { Scan = ScanPlan.For(service.Rig.Settings) });
        store.InTransaction(() =>
        {
            foreach (var id in Enumerable.Range(1, JobQueue.MaxJobs - 1).Select(_ => store.Runs.Create(order.Scan, service.Rig.Settings, true, default)))
            {
                store.Add(new Job(id, order, JobOrigin.Queue, id, 1, default, RunState.Queued), owner: null);
            }
        });

        await service.SubmitAsync();
        Assert.Contains("full", await ProblemAsync(HttpStatusCode.Conflict, service.TryPostAsync("/api/scans")));
    }
}
