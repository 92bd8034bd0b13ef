using System.Net;
using LensScanner.Acquisition.Engine;
using static LensScanner.Service.Tests.TestService;

namespace LensScanner.Service.Tests.Api;

public sealed class SafetyTests
{
    [Fact]
    public async Task A_laser_that_could_not_be_reached_is_switched_off_as_soon_as_it_can_be()
    {
        await using var service = await new TestService().StartAsync();
        var scan = await service.SubmitAndHoldAsync();
        service.Rig.IsCutOff = true;
        await service.PostAsync($"{scan}/cancel");
        using var health = await service.Client.GetAsync("/health");
        Assert.Equal((HttpStatusCode.ServiceUnavailable, true), (health.StatusCode, service.Rig.Bench.IsLaserOn));

        service.Rig.IsCutOff = false;

        await UntilAsync(() => service.Engine.Rig.Unsafe.Count == 0);
        Assert.False(service.Rig.Bench.IsLaserOn);
        Assert.Equal("healthy", await service.ValueAsync("/health", "status"));
    }

    [Theory]
    [InlineData(false, HttpStatusCode.OK)]
    [InlineData(true, HttpStatusCode.ServiceUnavailable)]
    public async Task An_uptime_monitor_that_asks_with_head_learns_whether_the_rig_is_safe(bool isCutOff, HttpStatusCode expected)
    {
        await using var service = await new TestService().StartAsync();
        var scan = await service.SubmitAndHoldAsync();
        service.Rig.IsCutOff = isCutOff;
        await service.PostAsync($"{scan}/cancel");

        using var request = new HttpRequestMessage(HttpMethod.Head, "/health");
        using var health = await service.Client.SendAsync(request);

        Assert.Equal(expected, health.StatusCode);
    }

    [Fact]
    public async Task A_rig_that_has_come_back_in_the_middle_of_a_job_is_no_longer_called_unsafe()
    {
        await using var service = await new TestService().StartAsync();
        await service.SubmitAndHoldAsync();
        service.Rig.IsCutOff = true;
        Assert.NotEmpty(await service.Engine.Rig.MakeSafeAsync());

        service.Rig.IsCutOff = false;
        await service.Engine.Rig.PrepareAsync(CancellationToken.None);

        Assert.Equal("healthy", await service.ValueAsync("/health", "status"));
    }

    [Fact]
    public async Task A_stop_outweighs_a_resume_that_is_still_waiting_for_the_rig_to_rest()
    {
        await using var service = await new TestService().StartAsync();
        var scan = await service.SubmitAndHoldAsync();
        var braking = new TaskCompletionSource();
        service.Rig.Braking = braking.Task;
        await service.PostAsync("/api/rig/stop");
        var resuming = service.Engine.LiftHoldAsync();

        await service.PostAsync("/api/rig/stop");
        braking.SetResult();

        await Assert.ThrowsAsync<ConflictException>(() => resuming);
        await service.RestartAsync();
        Assert.Equal(("stopped", "paused"), (await service.ValueAsync("/api/rig"), await service.ValueAsync(scan)));
        await service.PostAsync("/api/rig/resume");
        await service.AssertWholeAsync(scan);
    }

    [Fact]
    public async Task A_laser_that_is_switched_off_while_the_axes_are_still_homing_does_not_come_on()
    {
        await using var service = await new TestService().StartAsync();
        var homing = new TaskCompletionSource();
        service.Rig.Homing = homing.Task;
        var on = service.TryPostAsync("/api/rig/laser", """{ "on": true, "seconds": 300 }""");
        await service.WaitForAsync("/api/rig", "aligning");

        var rig = await service.PostAsync("/api/rig/laser", """{ "on": false }""");
        homing.SetResult();

        await ProblemAsync(HttpStatusCode.Conflict, on);
        Assert.Equal(("idle", false), ((string?)rig["state"], service.Rig.Bench.IsLaserOn));
    }

    [Fact]
    public async Task Switching_off_a_laser_that_cannot_be_reached_is_not_answered_with_success()
    {
        await using var service = await new TestService().StartAsync();
        await service.PostAsync("/api/rig/laser", """{ "on": true }""");
        service.Rig.IsCutOff = true;

        Assert.Contains("may still be on", await ProblemAsync(HttpStatusCode.BadGateway, service.TryPostAsync("/api/rig/laser", """{ "on": false }""")));
    }

    [Theory]
    [InlineData(JobCommand.Pause)]
    [InlineData(JobCommand.Cancel)]
    internal async Task A_command_that_comes_just_as_a_repeat_ends_applies_to_the_series(JobCommand command)
    {
        await using var service = await new TestService { Barrier = 5.5 }.StartAsync();
        var first = await service.SubmitAsync("""{ "from": -10, "to": 10, "points": 21, "repeats": 3 }""");
        var other = await service.SubmitAsync();
        await UntilAsync(() => service.Rig.IsWaiting);
        var braking = new TaskCompletionSource();
        service.Rig.Braking = braking.Task;
        service.Rig.LiftBarrier();
        await UntilAsync(() => service.Rig.IsBraking);

        var applying = service.Engine.ApplyAsync(first.Split('/')[^1], command);
        braking.SetResult();
        await applying;

        Assert.Equal("completed", await service.ValueAsync(first));
        if (command == JobCommand.Cancel)
        {
            await service.AssertWholeAsync(other);
            Assert.Equal(2, (await service.GetAsync("/api/scans"))["scans"]!.AsArray().Count);
            return;
        }

        await service.RestartAsync();
        await service.WaitForAsync("/api/rig", "paused");
        var next = (await service.GetAsync("/api/queue"))["jobs"]![0]!;
        Assert.Equal(("paused", 2), ((string?)next["state"], (int)next["job"]!["repeat"]!));
        Assert.Contains("still has the rig", await service.ValueAsync(other, "waiting"));
    }

    [Fact]
    public async Task A_limit_switch_holds_the_queue_until_a_person_clears_it()
    {
        await using var service = await new TestService().StartAsync();
        service.Rig.IsBlocked = true;
        var first = await service.SubmitAsync("""{ "from": -10, "to": 10, "points": 5, "repeats": 25 }""");
        await service.WaitForAsync(first, "failed");

        Assert.Equal(1, service.Rig.Collisions);
        await service.RestartAsync();
        Assert.Equal("mechanical", (string?)(await service.GetAsync("/api/rig"))["hold"]!["kind"]);
        using var health = await service.Client.GetAsync("/health");
        Assert.Equal(HttpStatusCode.ServiceUnavailable, health.StatusCode);
        Assert.Contains("limit switch", await health.Content.ReadAsStringAsync());
        var second = $"/api/scans/{(await service.GetAsync("/api/queue"))["jobs"]![0]!["id"]}";
        Assert.Equal("queued", await service.ValueAsync(second));

        await service.PostAsync("/api/rig/resume");
        await service.WaitForAsync(second);
        Assert.Equal("healthy", await service.ValueAsync("/health", "status"));
    }

    [Fact]
    public async Task A_jog_into_a_limit_switch_holds_the_rig_too()
    {
        await using var service = await new TestService().StartAsync();
        service.Rig.IsBlocked = true;

        await ProblemAsync(HttpStatusCode.BadGateway, service.TryPostAsync("/api/rig/jog", """{ "to": 1 }"""));

        Assert.Equal("stopped", await service.ValueAsync("/api/rig"));
    }
}
