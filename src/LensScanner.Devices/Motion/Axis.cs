using LensScanner.Devices.Rigs;
using LensScanner.Devices.Wire;
using static System.FormattableString;

namespace LensScanner.Devices.Motion;

/// <summary>What is the same for every stage: the bench's scale, soft limits, the run-up, and proof that a move arrived.</summary>
internal sealed partial class Axis(Role role, AxisSettings settings, IMotor motor, TimeProvider time) : IAxis, IDevice, IDisposable
{
    /// <summary>In mm. Enough that any detector's reading must change.</summary>
    private const double NoticeableMove = 0.02;

    /// <summary>In mm. A move that ends this near its target has more likely met a coarse step than a fault.</summary>
    private const double CoarsestStep = 0.05;

    /// <summary>A restart or a lost command can spoil a move once or twice. The same one spoilt this often is put down to the mechanism.</summary>
    private const int MechanicalFailures = 3;

    private readonly MotorWatch _watch = new(motor, settings, SubjectOf(role, settings), time);
    private readonly MotorBrake _brake = new(motor, settings, time);
    private readonly SemaphoreSlim _turn = new(1);
    private readonly Lock _stopLock = new();
    private CancellationTokenSource _stopping = new();

    /// <summary>Where it was last seen at rest, on the controller's scale.</summary>
    private double? _restingAt;
    private volatile bool _hasAnswered;
    private bool _wasReferenced;
    private bool _mustHome;
    private bool _slackTakenUp;
    private int _failedHomings;
    private (double Target, int Count) _failedMoves;
    private volatile bool _mayBeMoving;

    /// <summary>How many noticeable moves have begun, by which a detector can tell that its spot may have shifted.</summary>
    public int Moves { get; private set; }

    public bool CanHome => settings.Home;

    private string Subject => SubjectOf(role, settings);

    private double Tolerance => settings.Tolerance ?? motor.Tolerance;

    public async Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation)
    {
        var identity = await motor.IdentifyAsync(cancellation);
        _hasAnswered = true;
        return identity;
    }

    public Task ReferenceAsync(CancellationToken cancellation) => RunAsync(ReferenceNowAsync, cancellation);

    public Task<double> ReadPositionAsync(CancellationToken cancellation) =>
        RunAsync(async token => settings.ToBench(await ConfirmRestAsync(token)), cancellation);

    public Task<double> MoveToAsync(double position, CancellationToken cancellation) => RunAsync(async token =>
    {
        RequireWithinTravel(position);
        if (await RunUpForAsync(position, token) is { } runUp)
        {
            await GoAsync(runUp, token);
        }

        var reached = await GoAsync(position, token);
        _slackTakenUp = true;
        return reached;
    }, cancellation);

    public async Task StopAsync(CancellationToken cancellation)
    {
        CancellationTokenSource stopped;
        lock (_stopLock)
        {
            (stopped, _stopping) = (_stopping, new());
        }

        // Whoever is moving the axis is told first, so that it sends nothing after the stop.
        var told = stopped.CancelAsync();
        if (!_hasAnswered)
        {
            // It was never started, and opening its port now could restart a controller that is someone else's.
            return;
        }

        await _brake.StopAsync(_mayBeMoving, cancellation);
        await told;
    }

    public void Dispose() => _stopping.Dispose();

    private static string SubjectOf(Role role, AxisSettings settings) => $"The {role.InWords()} ({settings.Driver} on {settings.Port})";

    private async Task<T> RunAsync<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellation)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, _stopping.Token);
        await _turn.WaitAsync(cancellation);
        try
        {
            return await work(either.Token);
        }
        catch (Exception error) when (error is RigFaultException or OperationCanceledException)
        {
            await HaltAfterFailureAsync();
            cancellation.ThrowIfCancellationRequested();
            if (either.IsCancellationRequested)
            {
                throw new RigFaultException($"{Subject} was stopped.", error);
            }

            throw;
        }
        finally
        {
            _turn.Release();
        }
    }

    private async Task HaltAfterFailureAsync()
    {
        using var deadline = new CancellationTokenSource(_brake.Deadline, time);
        try
        {
            if (_mayBeMoving)
            {
                await _brake.StopAsync(isUnderWay: true, deadline.Token);
            }
        }
        catch (Exception error) when (error is RigFaultException or OperationCanceledException)
        {
            // The first fault is the one to report. Making the rig safe tries again, and says if it cannot.
        }
    }

    private async Task<bool> ReferenceNowAsync(CancellationToken cancellation)
    {
        await IdentifyAsync(cancellation);
        _mustHome |= (await motor.PollAsync(cancellation)).Fault is not null;
        await motor.ClearFaultAsync(cancellation);
        var status = await _watch.AtRestAsync(cancellation);
        if (settings.Home && (_mustHome || !status.IsReferenced))
        {
            _mustHome = _mayBeMoving = true;
            _brake.Release();
            _slackTakenUp = false;
            _restingAt = null;
            await motor.StartHomingAsync(cancellation);
            status = await _watch.UntilAsync(now => now.IsReferenced, cancellation, homing: true);
            RequireHomed(status);
        }
        else if (!settings.Home)
        {
            // A controller that restarts counts from 0 again, wherever the axis stands.
            var unmoved = !_mayBeMoving && Math.Abs(status.Position - (_restingAt ?? double.NaN)) <= Tolerance;
            if (_wasReferenced && !unmoved && !(status.IsReferenced && status.Position != 0))
            {
                throw new RigFaultException(
                    $"{Subject} has lost its position and cannot home; put it back at its zero and start LensScanner again.")
                {
                    IsMechanical = true,
                };
            }

            await motor.AcceptPositionAsync(cancellation);
            status = await _watch.AtRestAsync(cancellation);
        }

        _slackTakenUp &= status.Position == _restingAt;
        _restingAt = Sound(status).Position;
        _wasReferenced = true;
        _mustHome = _mayBeMoving = false;
        return true;
    }

    private void RequireHomed(MotorStatus status)
    {
        _failedHomings = status.IsReferenced ? 0 : _failedHomings + 1;
        if (status is { IsReferenced: false, Fault: null })
        {
            Sound(status with { IsReferenced = true, Fault = status.IsAtLimit ? "stopped on a limit switch without finishing its homing" : null });
            throw Recoverable("did not finish its homing", isMechanical: _failedHomings >= MechanicalFailures);
        }
    }

    /// <summary>Where the axis is, provided that it is where it was left.</summary>
    private async Task<double> ConfirmRestAsync(CancellationToken cancellation)
    {
        if (_restingAt is not { } expected || _mustHome)
        {
            throw Recoverable("is not referenced");
        }

        var position = Sound(await _watch.AtRestAsync(cancellation)).Position;
        if (_mayBeMoving ? position == 0 && !settings.Home : Math.Abs(position - expected) > Tolerance)
        {
            _mustHome = true;
            throw Recoverable(
                Invariant($"was left at {settings.ToBench(expected):0.###} mm but now reports {settings.ToBench(position):0.###} mm"));
        }

        _slackTakenUp &= !_mayBeMoving;
        _restingAt = position;
        _mayBeMoving = false;
        return position;
    }

    private void RequireWithinTravel(double position) => Travel.Require(role, settings, position);

    /// <summary>Where the axis must go first, so as to reach a position from below; or null.</summary>
    private async Task<double?> RunUpForAsync(double position, CancellationToken cancellation)
    {
        var from = settings.ToBench(await ConfirmRestAsync(cancellation));
        return Travel.NeedsRunUp(settings, from, position, _slackTakenUp) ? position - settings.Backlash : null;
    }

    /// <returns>The position reached, on the bench's scale.</returns>
    private async Task<double> GoAsync(double position, CancellationToken cancellation)
    {
        var target = BeginLeg(position);
        try
        {
            await motor.StartMoveAsync(target, cancellation);
        }
        catch (ReplyException)
        {
            // The command may have arrived all the same. Sent again to a controller that has restarted, it would go to the wrong place.
        }

        return await FinishLegAsync(position, cancellation);
    }

    /// <returns>The target, on the controller's scale.</returns>
    private double BeginLeg(double position)
    {
        var target = settings.ToController(position);
        Moves += Math.Abs(target - _restingAt ?? 0) > NoticeableMove ? 1 : 0;
        _mayBeMoving = true;
        _brake.Release();
        return target;
    }

    private async Task<double> FinishLegAsync(double position, CancellationToken cancellation)
    {
        var target = settings.ToController(position);
        var status = Sound(await _watch.UntilAsync(now => !now.IsReferenced || Math.Abs(now.Position - target) <= Tolerance, cancellation));
        if (Math.Abs(status.Position - target) > Tolerance)
        {
            Sound(status with { Fault = status.IsAtLimit ? "tripped a limit switch" : null });
            var hint = Math.Abs(status.Position - target) < CoarsestStep ? "; if its steps are that coarse, raise \"tolerance\"" : "";
            _failedMoves = (target, _failedMoves.Target == target ? _failedMoves.Count + 1 : 1);
            throw Recoverable(
                Invariant($"stopped at {settings.ToBench(status.Position):0.###} mm on its way to {position:0.###} mm{hint}"),
                isMechanical: _failedMoves.Count >= MechanicalFailures);
        }

        if (_failedMoves.Target == target)
        {
            _failedMoves = default;
        }

        _restingAt = status.Position;
        _mayBeMoving = false;
        return settings.ToBench(status.Position);
    }

    private MotorStatus Sound(MotorStatus status)
    {
        _mustHome |= status.Fault is not null || !status.IsReferenced;
        if (status.Fault is not null)
        {
            throw new RigFaultException($"{Subject} {status.Fault}.") { IsMechanical = true };
        }

        if (!status.IsReferenced)
        {
            throw Recoverable("has lost its reference, perhaps because its controller restarted");
        }

        return status;
    }

    private RigFaultException Recoverable(string cause, bool isMechanical = false) =>
        new($"{Subject} {cause}.") { IsRecoverable = true, IsMechanical = isMechanical };
}
