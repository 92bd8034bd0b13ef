using System.Net;
using LensScanner.Acquisition.Jobs;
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

        await UntilAsync(() => service.Station.Rig.Dangers.Count == 0);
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
        Assert.NotEmpty(await service.Station.Rig.MakeSafeAsync());

        service.Rig.IsCutOff = false;
        await service.Station.Rig.PrepareAsync(CancellationToken.None);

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
        var resuming = service.Station.Queue.ReleaseAsync();

        await service.PostAsync("/api/rig/stop");
        braking.SetResult();

        await Assert.ThrowsAsync<ConflictException>(() => resuming);
        await service.RestartAsync();
        Assert.Equal(("stopped", "paused"), (await service.ValueAsync("/api/rig"), await service.ValueAsync(scan)));
        await service.PostAsync("/api/rig/resume");
        await service.AssertWholeAsync(scan);
    }
}
