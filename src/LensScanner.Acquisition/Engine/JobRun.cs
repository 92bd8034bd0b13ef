using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices;
using LensScanner.Metrology;

namespace LensScanner.Acquisition.Engine;

/// <summary>One job's time on the rig, the same for every procedure: wait for the devices, prepare, measure, and make safe whatever happened.</summary>
internal sealed class JobRun : IDisposable
{
    private static readonly TimeSpan DeviceRetryInterval = TimeSpan.FromSeconds(1);

    private readonly RigContext _context;
    private readonly WatchedRig _rig;
    private readonly Action<Exception> _onFault;
    private readonly CancellationTokenSource _interruption;

    /// <param name="onFault">Told of an error at once, before the rig is made safe.</param>
    /// <param name="held">Interrupts the job, as does <paramref name="ending"/>.</param>
    public JobRun(Job job, RigContext context, WatchedRig rig, Action<Exception> onFault, CancellationToken held, CancellationToken ending)
    {
        Job = job;
        _rig = rig;
        _onFault = onFault;
        _interruption = CancellationTokenSource.CreateLinkedTokenSource(held, ending);
        _context = context with
        {
            Log = context.Log.ForContext("RunId", job.Id),
            Listener = news =>
            {
                Track(news);
                context.Listener?.Invoke(news);
            },
        };
    }

    public Job Job { get; }

    /// <summary>Ends when the rig has been made safe, and never throws. The state of an interrupted job is left at running, for the engine to set.</summary>
    public Task<Outcome> Ended { get; private set; } = null!;

    public bool IsInterrupted => _interruption.IsCancellationRequested;

    /// <summary>From 0 to 1, once the procedure has said.</summary>
    public double? Progress { get; private set; }

    /// <summary>A scan's running result.</summary>
    public PointStored? LastPoint { get; private set; }

    /// <summary>What the job is waiting for, while it is suspended.</summary>
    public string? Suspension { get; private set; }

    public static string Unforeseen(Exception error) => $"The job failed with an unexpected error (see the log for details): {error.Message}";

    /// <param name="waitsForDevices">Whether a device that does not answer is waited for before the job begins.</param>
    /// <param name="mountLens">For a simulated bench.</param>
    public void Start(IProcedure procedure, bool waitsForDevices, Action<LensSide?>? mountLens) => Ended = Task.Run(async () =>
    {
        using var scope = Serilog.Context.LogContext.PushProperty("RunId", Job.Id);
        var outcome = await MeasureAsync(procedure, waitsForDevices, mountLens);
        return outcome with { Unsafe = await _rig.MakeSafeAsync() };
    });

    public void Interrupt() => _interruption.Cancel();

    public void Dispose() => _interruption.Dispose();

    private async Task<Outcome> MeasureAsync(IProcedure procedure, bool waitsForDevices, Action<LensSide?>? mountLens)
    {
        var cancellation = _interruption.Token;
        try
        {
            cancellation.ThrowIfCancellationRequested();
            procedure.Check(Job.Order);
            mountLens?.Invoke(Job.Order.Side);
            if (waitsForDevices)
            {
                await WaitForDevicesAsync(cancellation);
            }

            await _rig.PrepareAsync(cancellation);
            return new(RunState.Completed) { Remarks = await procedure.RunAsync(Job, _context, cancellation) };
        }
        catch (Exception error) when (error is OperationCanceledException or RigFaultException { IsMechanical: false } && IsInterrupted)
        {
            return new(RunState.Running);
        }
        catch (Exception error)
        {
            _onFault(error);
            return OutcomeOf(error);
        }
    }

    private Outcome OutcomeOf(Exception error)
    {
        switch (error)
        {
            case StorageException:
                // The job is sound, and can go on once there is room.
                return new(RunState.Paused, error.Message) { Error = error };
            case RigFaultException or BadInputException:
                return new(RunState.Failed, error.Message) { Error = error };
            default:
                _context.Log.Error(error, "Unexpected error in job {Job}", Job.Id);
                return new(RunState.Failed, Unforeseen(error)) { Error = error };
        }
    }

    /// <summary>
    /// Without this, one pulled cable would fail every job of the queue within moments. It moves nothing, and a device that stays away is
    /// then met by the job itself.
    /// </summary>
    private async Task WaitForDevicesAsync(CancellationToken cancellation)
    {
        var since = _context.Clock.GetTimestamp();
        while (await _rig.IdentifyAsync(cancellation) is { } fault && _context.Clock.GetElapsedTime(since) < _context.RecoveryTimeout)
        {
            if (Suspension is null)
            {
                _context.Log.Warning("Job {Job} waits: {Reason}", Job.Id, fault);
                _context.Listener!(new Suspended(fault));
            }

            await _context.DelayAsync(DeviceRetryInterval, cancellation);
        }

        Suspension = null;
    }

    private void Track(ScanEvent news)
    {
        switch (news)
        {
            case PointStored point:
                LastPoint = point;
                Progress = point.Progress;
                break;
            case SamplesStored samples:
                Progress = samples.Progress;
                break;
            case Suspended suspended:
                Suspension = suspended.Reason;
                break;
            case Resumed:
                Suspension = null;
                break;
        }
    }
}
