using System.ComponentModel;
using System.Text.Json.Nodes;
using LensScanner.Acquisition.Jobs;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices.Rigs;
using LensScanner.Documents.Json;
using LensScanner.Metrology;
using LensScanner.Service.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace LensScanner.Service.Api;

internal sealed class RigRoutes(Station station)
{
    /// <summary>A stop has begun before it is answered. The answer waits this long at most for the devices to confirm.</summary>
    private static readonly TimeSpan Confirmation = TimeSpan.FromMilliseconds(100);

    public void Map(RouteGroupBuilder routes)
    {
        routes.MapGet("/rig", State).Describe("The rig's state, its devices and the job that has it.").Answers(ResultSchemas.Rig);
        routes.MapPost("/rig/stop", StopAsync).Describe("Stop all motion, switch the laser off, and hold the queue until the rig is resumed.")
            .Answers(ResultSchemas.Rig);
        routes.MapPost("/rig/resume", ResumeAsync).Describe("Lift the hold. The job that was interrupted goes on, and then the queue.")
            .Answers(ResultSchemas.Rig);
        routes.MapPost("/rig/jog", JogAsync).Describe<JogRequest>("Move one axis, homing first if need be. Refused while a job runs.");
        routes.MapPost("/rig/laser", SwitchAsync).Describe<LaserRequest>("Switch the laser on for alignment, for a while, or off.")
            .Answers(ResultSchemas.Rig);
        routes.MapGet("/rig/camera", Picture).Describe("The camera's last picture, or with zoom=true the part around the spot.", type: "image/png");
        routes.MapGet("/queue", QueueAsync).Describe("The jobs that have not ended, in their order.").Answers(ResultSchemas.Queue);
    }

    private IResult State() => Answer.Json(station.RigToJson());

    private async Task<IResult> StopAsync()
    {
        await Task.WhenAny(station.Queue.Stop(), Task.Delay(Confirmation));
        return State();
    }

    private async Task<IResult> ResumeAsync()
    {
        await station.Queue.ReleaseAsync();
        return State();
    }

    private async Task<IResult> JogAsync(HttpRequest request)
    {
        var jog = await request.ReadAsync<JogRequest>();
        var position = jog.To is null == jog.By is null
            ? throw new BadInputException("A jog needs either \"to\" or \"by\", in mm.")
            : await station.Manual.JogAsync(jog.Axis, jog.To ?? jog.By!.Value, isStep: jog.To is null);
        return Answer.Json(new JsonObject { ["axis"] = jog.Axis.Key(), ["position"] = position });
    }

    private async Task<IResult> SwitchAsync(HttpRequest request)
    {
        var laser = await request.ReadAsync<LaserRequest>();
        await (laser.On ? station.Manual.LaserOnAsync(laser.Seconds) : station.Manual.LaserOffAsync());
        return State();
    }

    private IResult Picture(bool? zoom) => station.Rig.Camera is not { } camera ? throw new NotFoundException("This rig's detector is not a camera.")
        : camera.LastView is { } view ? Results.Bytes(CameraPicture.ToPng(view, zoom == true), "image/png")
        : throw new NotFoundException("The camera has taken no picture yet; switch the laser on, or start a scan.");

    private async Task<IResult> QueueAsync()
    {
        var jobs = await station.Reader.ReadAsync(store => store.Open());
        var open = jobs.Select(station.Queue.Present).Where(job => !job.State.HasEnded()).OrderBy(job => !job.KeepsTheRig);
        return Answer.Json(new JsonObject { ["waiting"] = station.Obstacle(), ["jobs"] = open.Select(job => job.Summary(station)).ToJsonArray() });
    }

    internal sealed record JogRequest
    {
        [Description("Which axis. Default: stage.")]
        public Role Axis { get; init; }

        [Description("Where to go, in mm.")]
        public double? To { get; init; }

        [Description("Or how far to go, in mm.")]
        public double? By { get; init; }
    }

    internal sealed record LaserRequest
    {
        public required bool On { get; init; }

        [Description("How long until it goes off by itself. Default: 60, and at most 300.")]
        public double Seconds { get; init; } = ManualControl.UsualSeconds;
    }
}
