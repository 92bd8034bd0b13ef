using LensScanner.Acquisition.Cameras;
using LensScanner.Acquisition.Scanning;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Engine;

/// <summary>
/// The rig in the operator's hands: jogging, and the laser on for a while with the spot in view. Only the engine's loop calls it. A
/// request goes on beside the loop, since homing takes long, and a laser-off or a stop must be able to end it.
/// </summary>
/// <param name="onFault">Told of a device's fault.</param>
internal sealed class ManualControl(RigContext context, WatchedRig rig, HoldLatch latch, CommandChannel commands, Action<Exception> onFault) : IDisposable
{
    /// <summary>How often the detectors are read while the laser is on: about as fast as an eye can follow.</summary>
    private static readonly TimeSpan ReadInterval = TimeSpan.FromMilliseconds(150);

    private CancellationTokenSource? _session;
    private volatile Request? _request;
    private volatile Beam? _beam;

    /// <summary>Jobs wait while it is.</summary>
    public bool IsActive => _request is not null || _beam is not null;

    /// <summary>When the laser will go off by itself. Null unless it is on for alignment.</summary>
    public DateTimeOffset? LaserOffAt => _beam?.OffAt;

    /// <summary>Moves one axis, after homing if that is needed.</summary>
    /// <param name="ready">Ends when the engine has finished looking at the devices.</param>
    /// <returns>A task that gives where the axis came to rest.</returns>
    public Task<double> BeginJog(JogRequest jog, Task ready)
    {
        if (jog.To is null == jog.By is null)
        {
            throw new BadInputException("A jog needs either \"to\" or \"by\", in mm.");
        }

        var role = Enum.Parse<Role>(jog.Axis.ToString());
        var axis = rig.Axis(role) ?? throw new BadInputException($"This rig has no axis called {role.Key()}.");
        if (jog.To is { } to)
        {
            RequireWithinTravel(role, to);
        }

        return Begin(ready, beamTime: null, async cancellation =>
        {
            // Rounded, so that ten steps of 0.1 mm end exactly on a limit.
            var target = jog.To ?? Math.Round(await axis.ReadPositionAsync(cancellation) + jog.By!.Value, 9);
            RequireWithinTravel(role, target);
            context.Log.Information("Jogging the {Axis} to {Target} mm", role.InWords(), target);
            return await axis.MoveToAsync(target, cancellation);
        });
    }

    /// <summary>Switches the laser on, or if it is on already, starts its time again.</summary>
    /// <returns>A task that ends when it is on.</returns>
    public async Task<Task> BeginLaserOnAsync(double seconds, Task ready)
    {
        if (seconds is not (> 0 and <= LaserRequest.LongestSeconds))
        {
            throw new BadInputException(Invariant($"The laser can be on for alignment for up to {LaserRequest.LongestSeconds} s at a time."));
        }

        RequireNoRequest();
        await EndAsync();
        return Begin(ready, TimeSpan.FromSeconds(seconds), async cancellation =>
        {
            await context.SwitchLaserAsync(true, cancellation);
            return 0;
        });
    }

    /// <summary>Calibrates the camera, with the laser off. The rig is not prepared, so nothing homes, and the camera need not work yet.</summary>
    public async Task<Task<CameraChangeAnswer>> BeginCameraCalibrationAsync(CameraCalibrationRequest request, Task ready)
    {
        CameraRecalibration.Check(rig, request);
        RequireNoRequest();
        await EndAsync();
        CameraChangeAnswer? answer = null;
        return AnswerAsync(Begin(ready, beamTime: null, CalibrateAsync, prepares: false));

        async Task<double> CalibrateAsync(CancellationToken cancellation)
        {
            answer = await CameraRecalibration.RunAsync(rig, request, cancellation);
            context.Log.Information("The camera has been calibrated on {Dots} dots, and saved in {File}", answer.Calibration.Dots, answer.File);
            return 0;
        }

        async Task<CameraChangeAnswer> AnswerAsync(Task done)
        {
            await done;
            return answer!;
        }
    }

    /// <summary>Ends the beam, and a request to switch it on that is still under way. A jog with the laser off is left alone.</summary>
    public async Task LaserOffAsync()
    {
        if (_beam is not null || _request?.BeamTime is not null)
        {
            await EndAsync();
        }
        else if (rig.Unsafe.Count > 0 && _request is null)
        {
            await rig.MakeSafeAsync();
        }

        if (rig.Unsafe.Count > 0)
        {
            throw new RigFaultException(string.Join(' ', rig.Unsafe));
        }
    }

    /// <summary>Ends whatever is under way, and returns when the rig has been made safe.</summary>
    public async Task EndAsync()
    {
        if (_session is not { } session)
        {
            return;
        }

        await session.CancelAsync();
        var request = _request;
        var work = Task.WhenAll(request?.Work ?? Task.CompletedTask, _beam?.Watching ?? Task.CompletedTask);
        await work.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await rig.MakeSafeAsync();
        Reset();
        request?.Answer.SetException(request.Work.Exception?.InnerException ?? new ConflictException("The rig was stopped before the command was done."));
    }

    /// <summary>Acts on a request or a beam that has come to its end.</summary>
    public async Task SettleAsync()
    {
        var isInterrupted = _session?.IsCancellationRequested == true;
        var hasFailed = _request?.Work is { IsCompleted: true, IsCompletedSuccessfully: false, Exception: not { InnerException: BadInputException } };
        if (isInterrupted || hasFailed || _beam?.Watching.IsCompleted == true)
        {
            await EndAsync();
        }
        else if (_request is { Work.IsCompleted: true } request)
        {
            Complete(request);
        }
    }

    public void Dispose() => _session?.Dispose();

    private Task<double> Begin(Task ready, TimeSpan? beamTime, Func<CancellationToken, Task<double>> work, bool prepares = true)
    {
        RequireNoRequest();
        _session ??= CancellationTokenSource.CreateLinkedTokenSource(latch.Token);
        var cancellation = _session.Token;
        var request = new Request(Task.Run(() => PrepareAndDoAsync(ready, prepares, work, cancellation)), beamTime);
        _request = request;
        commands.PostAfter(request.Work, SettleAsync);
        return request.Answer.Task;
    }

    private async Task<double> PrepareAndDoAsync(Task ready, bool prepares, Func<CancellationToken, Task<double>> work, CancellationToken cancellation)
    {
        try
        {
            await ready.WaitAsync(cancellation);
            cancellation.ThrowIfCancellationRequested();
            await (prepares ? rig.PrepareAsync(cancellation) : Task.CompletedTask);
            cancellation.ThrowIfCancellationRequested();
            return await work(cancellation);
        }
        catch (RigFaultException fault) when (cancellation.IsCancellationRequested && !fault.IsMechanical)
        {
            throw new OperationCanceledException(fault.Message, fault, cancellation);
        }
        catch (RigFaultException fault)
        {
            onFault(fault);
            throw;
        }
    }

    private void Complete(Request request)
    {
        if (request is { BeamTime: { } time, Work.IsCompletedSuccessfully: true })
        {
            context.Log.Information("The laser is on for alignment, for {Seconds} s", time.TotalSeconds);
            var beam = new Beam(WatchSpotAsync(time, _session!.Token), context.Clock.GetUtcNow() + time);
            _beam = beam;
            commands.PostAfter(beam.Watching, SettleAsync);
        }

        _request = null;
        if (_beam is null)
        {
            Reset();
        }

        request.Answer.SetFromTask(request.Work);
    }

    private void Reset()
    {
        _session?.Dispose();
        _session = null;
        _request = null;
        _beam = null;
    }

    /// <summary>Reads the detectors, whose readings the rig keeps for display, until the time is up or a device fails.</summary>
    private async Task WatchSpotAsync(TimeSpan time, CancellationToken cancellation)
    {
        using var timeUp = new CancellationTokenSource(time, context.Clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, timeUp.Token);
        await Task.Yield();
        try
        {
            while (true)
            {
                foreach (var detector in new[] { rig.Detector, rig.FarDetector }.OfType<IDetector>())
                {
                    await detector.ReadAllAsync(either.Token);
                }

                await context.DelayAsync(ReadInterval, either.Token);
            }
        }
        catch (RigFaultException fault)
        {
            context.Log.Information("The laser goes off: {Cause}", fault.Message);
        }
        catch (OperationCanceledException)
        {
            context.Log.Information("The laser goes off: {Cause}", timeUp.IsCancellationRequested ? "Its time is up." : "It was switched off.");
        }
    }

    private void RequireNoRequest()
    {
        if (_request is not null)
        {
            throw new ConflictException("The rig is still carrying out the last command.");
        }
    }

    private void RequireWithinTravel(Role role, double target)
    {
        var travel = (AxisSettings)rig.Settings.DeviceFor(role)!;
        if (!(target >= travel.LowestTarget && target <= travel.Max))
        {
            throw new BadInputException(
                $"The {role.InWords()} cannot go to {Trimmed(target)} mm, outside its travel of {Trimmed(travel.LowestTarget)} to {Trimmed(travel.Max)} mm.");
        }
    }

    /// <param name="BeamTime">How long the laser is to be on. Null for a jog.</param>
    private sealed record Request(Task<double> Work, TimeSpan? BeamTime)
    {
        public TaskCompletionSource<double> Answer { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }

    private sealed record Beam(Task Watching, DateTimeOffset OffAt);
}
