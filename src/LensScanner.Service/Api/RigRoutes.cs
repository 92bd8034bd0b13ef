using LensScanner.Acquisition.Calibrating;
using LensScanner.Acquisition.Engine;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace LensScanner.Service.Api;

/// <param name="reader">Its own, so that the rig's state never waits behind a search.</param>
internal sealed class RigRoutes(RigEngine engine, [FromKeyedServices(nameof(RigRoutes))] StoreReader reader)
{
    /// <summary>A stop has begun before it is answered. The answer waits this long at most for the devices to confirm.</summary>
    private static readonly TimeSpan Confirmation = TimeSpan.FromMilliseconds(100);

    /// <summary>As it was last read. The answer to a stop gives this, and does not wait on the disk.</summary>
    private volatile CalibrationInUse? _calibration;

    public void Map(RouteGroupBuilder routes)
    {
        routes.MapGet("/rig", ReadStateAsync).Describe("getRig", "The rig's state, its devices and the job that has it.");
        routes.MapPost("/rig/stop", StopAsync).Describe("stopRig", "Stop all motion, switch the laser off, and hold the queue until the rig is resumed.");
        routes.MapPost("/rig/resume", ResumeAsync).Describe("resumeRig", "Clear the hold. The interrupted job continues, and then the queue.");
        routes.MapPost("/rig/jog", JogAsync).Describe("jog", "Move one axis, homing first if necessary. Refused while a job runs.");
        routes.MapPost("/rig/laser", SwitchAsync).Describe("switchLaser", "Switch the laser on for alignment, for a while, or off.");
        routes.MapGet("/queue", QueueAsync).Describe("getQueue", "The jobs that have not ended, in their order.");
    }

    private Ok<RigAnswer> State() => TypedResults.Ok(engine.RigAnswer() with { Calibration = _calibration });

    private async Task<Ok<RigAnswer>> ReadStateAsync()
    {
        _calibration = await reader.ReadAsync(store => new CalibrationRegister(store.Runs, engine.Clock).InUse(engine.Rig));
        return State();
    }

    private async Task<Ok<RigAnswer>> StopAsync()
    {
        await Task.WhenAny(engine.StopAsync(), Task.Delay(Confirmation));
        return State();
    }

    private async Task<Ok<RigAnswer>> ResumeAsync()
    {
        await engine.LiftHoldAsync();
        return State();
    }

    private async Task<Ok<JogAnswer>> JogAsync(RequestBody<JogRequest> jog) => TypedResults.Ok(new JogAnswer(jog.Value.Axis, await engine.JogAsync(jog.Value)));

    private async Task<Ok<RigAnswer>> SwitchAsync(RequestBody<LaserRequest> laser)
    {
        await (laser.Value.On ? engine.LaserOnAsync(laser.Value.Seconds) : engine.LaserOffAsync());
        return State();
    }

    private async Task<Ok<QueueAnswer>> QueueAsync() => TypedResults.Ok(await reader.ReadAsync(store => store.QueueAnswer(engine.Status)));
}
