using System.Net;
using Microsoft.Extensions.Time.Testing;
using static LensScanner.Service.Tests.TestService;

namespace LensScanner.Service.Tests.Api;

public sealed class ManualControlTests
{
    private const string Jog = "/api/rig/jog";
    private const string Laser = "/api/rig/laser";

    [Fact]
    public async Task A_jog_stays_within_the_travel_and_is_refused_while_a_job_runs()
    {
        await using var service = await new TestService().StartAsync();

        await service.PostAsync(Jog, """{ "to": 14 }""");
        Assert.Equal(13.5, (double)(await service.PostAsync(Jog, """{ "by": -0.5 }"""))["position"]!, 0.002);
        foreach (var body in new[] { """{ "by": 2 }""", """{ "to": -15.1 }""", """{ "axis": "carriage", "to": 91 }""" })
        {
            Assert.Contains("outside its travel", await ProblemAsync(HttpStatusCode.BadRequest, service.TryPostAsync(Jog, body)));
        }

        await ProblemAsync(HttpStatusCode.BadRequest, service.TryPostAsync(Jog, """{ "axis": "laser", "to": 1 }"""));
        await ProblemAsync(HttpStatusCode.BadRequest, service.TryPostAsync(Jog));
        Assert.Equal(13.5, (double)(await service.GetAsync("/api/rig"))["devices"]![0]!["position"]!, 0.002);

        await service.SubmitAndHoldAsync();
        Assert.Contains("is running", await ProblemAsync(HttpStatusCode.Conflict, service.TryPostAsync(Jog, """{ "to": 1 }""")));
    }

    [Fact]
    public async Task The_laser_goes_off_by_itself_and_jobs_wait_until_then()
    {
        var clock = new FakeTimeProvider();
        await using var service = await new TestService { Clock = clock }.StartAsync();
        await ProblemAsync(HttpStatusCode.BadRequest, service.TryPostAsync(Laser, """{ "on": true, "seconds": 301 }"""));

        var rig = await service.PostAsync(Laser, """{ "on": true, "seconds": 30 }""");
        var scan = await service.SubmitAsync();
        clock.Advance(TimeSpan.FromSeconds(29));
        Assert.Equal(("aligning", 30), ((string?)rig["state"], (double)rig["laserOffIn"]!));
        Assert.True(service.Rig.Bench.IsLaserOn);
        Assert.Contains("aligned", await service.ValueAsync(scan, "waiting"));

        await service.PostAsync($"{scan}/pause");
        clock.Advance(TimeSpan.FromSeconds(1));
        await service.WaitForAsync("/api/rig", "idle");
        Assert.False(service.Rig.Bench.IsLaserOn);
    }

    [Fact]
    public async Task A_stop_ends_a_jog_and_the_alignment()
    {
        await using var service = await new TestService { Barrier = 1 }.StartAsync();
        await service.PostAsync(Laser, """{ "on": true }""");
        var jog = service.TryPostAsync(Jog, """{ "to": 5 }""");
        await UntilAsync(() => service.Rig.IsWaiting);

        await service.PostAsync("/api/rig/stop");

        Assert.Contains("stopped", await ProblemAsync(HttpStatusCode.Conflict, jog));
        Assert.False(service.Rig.IsWaiting || service.Rig.Bench.IsLaserOn);
    }

    [Fact]
    public async Task Ending_the_service_switches_the_laser_off()
    {
        await using var service = await new TestService().StartAsync();
        await service.PostAsync(Laser, """{ "on": true }""");
        var bench = service.Rig.Bench;

        await service.RestartAsync();

        Assert.False(bench.IsLaserOn);
    }
}
