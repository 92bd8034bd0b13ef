using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;

namespace LensScanner.Acquisition.Engine;

/// <summary>Jobs and the rig as the commands and the API give them.</summary>
internal static class EngineAnswers
{
    /// <param name="engine">Adds what only a live engine knows.</param>
    public static JobStatus ToStatus(this Job stored, EngineStatus engine)
    {
        var job = engine.Present(stored);
        var status = new JobStatus { Id = job.Id, State = job.State, Reason = job.Reason, Lens = job.Order.Lens };
        if (job.Origin == JobOrigin.Terminal)
        {
            return status;
        }

        var run = job.State == RunState.Running ? engine.RunOf(job.Id) : null;
        var order = job.Order;
        return status with
        {
            Progress = run?.Progress,
            Suspended = run?.Suspension,
            Waiting = job.State == RunState.Queued ? engine.Obstacle : null,
            Commands = [.. job.State.Commands()],
            Job = new(job.Series, job.Repeat, order.Repeats, order.Interval, job.Due, job.Started, order.Scan?.Nominal, order.Scan?.Tolerance, order.GuardBand),
        };
    }

    public static JobSummary ToSummary(this Job job, EngineStatus engine) => new(job.ToStatus(engine), job.Order.Kind);

    public static QueueAnswer QueueAnswer(this JobStore store, EngineStatus engine) => new(
        engine.Obstacle,
        [.. store.Queue().Where(job => !job.State.HasEnded()).OrderBy(job => !job.KeepsTheRig).Select(job => job.ToSummary(engine))]);

    public static HoldAnswer ToAnswer(this Hold hold) => new(hold.Kind, hold.Since, hold.Reason, hold.JobId, Resume: "POST /api/rig/resume");

    public static RigAnswer RigAnswer(this RigEngine engine)
    {
        var status = engine.Status;
        var rig = engine.Rig;
        var plan = ScanPlan.For(rig.Settings);
        var laserOffIn = (status.LaserOffAt - engine.Clock.GetUtcNow())?.TotalSeconds;

        // A job is attached to its hold only once it has come to rest.
        var hold = status.Hold is { Kind: HoldKind.Stop, JobId: null } stop ? stop with { JobId = status.Run?.Job.Id } : status.Hold;
        return new(
            rig.Settings.Name,
            rig.IsSimulated,
            status.State,
            (hold ?? status.FailedCheck)?.ToAnswer(),
            status.Run?.Job.ToSummary(status),
            laserOffIn < 0 ? 0 : laserOffIn,
            rig.Unsafe,
            [.. rig.Problems],
            [.. rig.Settings.Devices.Select(device => DeviceAnswer(rig, device.Role, device.Settings))],
            rig.Settings.Screen.Distance,
            new(plan.From, plan.To, plan.Points),
            status.Revision);
    }

    private static DeviceAnswer DeviceAnswer(WatchedRig rig, Role role, DeviceSettings settings)
    {
        var state = rig[role];
        var device = new DeviceAnswer(role.Key(), settings.Driver, settings.Port, state.Identity, state.Condition, state.Problem);
        return settings switch
        {
            AxisSettings axis => new AxisAnswer(device) { Position = state.Position, Min = axis.LowestTarget, Max = axis.Max },
            DetectorSettings => new DetectorAnswer(device)
            {
                HalfWidth = (role == Role.Detector ? rig.Detector : rig.FarDetector!).HalfWidth,
                Spot = state.Reading is { } spot ? SpotAnswer(spot) : null,
            },
            _ => new LaserAnswer(device),
        };
    }

    private static SpotReadingAnswer SpotAnswer(SpotReading spot) =>
        spot.State == SpotState.Dark ? new(spot.State.Word(), null, null, spot.Level) : new(spot.State.Word(), spot.X, spot.Y, spot.Level);
}
