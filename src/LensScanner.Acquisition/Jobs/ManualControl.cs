using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using Serilog;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Jobs;

/// <summary>The rig in the operator's hands: jogging, and the laser on for a while with the spot in view. Jobs wait meanwhile.</summary>
internal sealed class ManualControl(WatchedRig rig, RigGate gate, TimeProvider clock, ILogger log) : IAsyncDisposable
{
    public const double UsualSeconds = 60;
    public const double LongestSeconds = 300;

    private static readonly TimeSpan Look = TimeSpan.FromMilliseconds(150);

    private readonly SemaphoreSlim _turn = new(1);
    private readonly CancellationTokenSource _closing = new();
    private readonly TaskCompletionSource _met = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile Beam? _beam;

    /// <summary>When the laser will go off by itself. Null unless it is on for alignment.</summary>
    public DateTimeOffset? LaserOffAt => _beam is { Use.Ended.IsCompleted: false } beam ? beam.OffAt : null;

    /// <summary>Learns what the devices are, and makes them safe: a process that was killed may have left the laser on.</summary>
    public async Task MeetRigAsync(CancellationToken cancellation)
    {
        try
        {
            await rig.SurveyAsync(cancellation);
            await rig.MakeSafeAsync();
        }
        finally
        {
            _met.TrySetResult();
        }
    }

    /// <summary>Moves one axis, after homing if that is needed, and gives where it came to rest.</summary>
    /// <param name="isStep">Whether the distance is from where the axis is, and not from the scale's zero.</param>
    public Task<double> JogAsync(Role role, double distance, bool isStep)
    {
        var axis = rig.Axis(role) ?? throw new BadInputException($"This rig has no axis called {role.Key()}.");
        var travel = (AxisSettings)rig.Settings.DeviceFor(role)!;
        double Allowed(double target) => target >= travel.LowestTarget && target <= travel.Max ? target : throw new BadInputException(
            $"The {role.InWords()} cannot go to {Trimmed(target)} mm, outside its travel of {Trimmed(travel.LowestTarget)} to {Trimmed(travel.Max)} mm.");

        double? target = isStep ? null : Allowed(distance);
        return ByHandAsync(async cancellation =>
        {
            target ??= Allowed(Math.Round(await axis.ReadPositionAsync(cancellation) + distance, 9));
            log.Information("Jogging the {Axis} to {Target} mm", role.InWords(), target);
            return await axis.MoveToAsync(target.Value, cancellation);
        });
    }

    /// <summary>Switches the laser on, or if it is on already, starts its time again.</summary>
    public Task LaserOnAsync(double seconds) => seconds is not (> 0 and <= LongestSeconds)
        ? throw new BadInputException(Invariant($"The laser can be on for alignment for up to {LongestSeconds} s at a time."))
        : ByHandAsync(async cancellation =>
        {
            await EndBeamAsync();
            await (rig.Laser?.SwitchAsync(true, cancellation) ?? Task.CompletedTask);
            var use = gate.BeginByHand();
            _beam = new Beam(use, clock.GetUtcNow().AddSeconds(seconds));
            _ = WatchSpotAsync(use, TimeSpan.FromSeconds(seconds));
            log.Information("The laser is on for alignment, for {Seconds} s", seconds);
            return true;
        });

    public Task LaserOffAsync() => gate.Active is { } use
        ? throw new ConflictException($"Job {use.Job!.Id} is using the laser; pause the job, or stop the rig.")
        : EndBeamAsync();

    public async ValueTask DisposeAsync()
    {
        await _closing.CancelAsync();
        await _turn.WaitAsync();
        await EndBeamAsync();
        _turn.Release();
    }

    private Task EndBeamAsync()
    {
        var use = _beam?.Use;
        use?.Interrupt(Storage.RunState.Cancelled, "The laser was switched off.");
        return use?.Ended ?? Task.CompletedTask;
    }

    private async Task<T> ByHandAsync<T>(Func<CancellationToken, Task<T>> work)
    {
        using var use = gate.BeginByHand();
        using var either = CancellationTokenSource.CreateLinkedTokenSource(use.Cancellation, _closing.Token);
        if (!await _turn.WaitAsync(TimeSpan.Zero))
        {
            throw new ConflictException("The rig is still carrying out the last command.");
        }

        try
        {
            await _met.Task.WaitAsync(either.Token);
            await rig.PrepareAsync(either.Token);
            return await work(either.Token);
        }
        catch (Exception error) when (error is RigFaultException or OperationCanceledException or ConflictException)
        {
            await EndBeamAsync();
            await rig.MakeSafeAsync();
            if (either.IsCancellationRequested)
            {
                throw new ConflictException("The rig was stopped before the command was done.");
            }

            throw;
        }
        finally
        {
            _turn.Release();
        }
    }

    private async Task WatchSpotAsync(RigUse use, TimeSpan time)
    {
        using var timeUp = new CancellationTokenSource(time, clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(use.Cancellation, timeUp.Token);
        try
        {
            while (true)
            {
                foreach (var detector in new[] { rig.Detector, rig.FarDetector }.OfType<IDetector>())
                {
                    await LookAsync(detector, either.Token);
                }

                await Task.Delay(Look, clock, either.Token);
            }
        }
        catch (Exception error) when (error is OperationCanceledException or RigFaultException)
        {
            log.Information("The laser goes off: {Cause}", error is RigFaultException ? error.Message : use.Wish?.Reason ?? "Its time is up.");
        }
        finally
        {
            await rig.MakeSafeAsync();
            use.Dispose();
        }
    }

    private static async Task LookAsync(IDetector detector, CancellationToken cancellation)
    {
        try
        {
            await detector.ReadAsync(cancellation);
        }
        catch (Scanning.SpotLostException)
        {
            // A ghost on the spot is what the operator is there to see, and the detector's state tells of it.
        }
    }

    private sealed record Beam(RigUse Use, DateTimeOffset OffAt);
}
