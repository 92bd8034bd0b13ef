using System.Runtime.ExceptionServices;
using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Motion;

/// <summary>A motor whose controller runs one move at a time, so that two of its axes travel at once only within one command.</summary>
internal interface ICoordinatedMotor
{
    bool SharesControllerWith(IMotor other);

    /// <summary>May return before the axes have moved.</summary>
    Task StartMoveTogetherAsync(double target, IMotor other, double otherTarget, CancellationToken cancellation);
}

internal sealed partial class Axis
{
    private IMotor Motor => motor;

    /// <summary>Moves this axis and another at once, each as <see cref="MoveToAsync"/> would. If either fails, both are stopped.</summary>
    public async Task<(double Own, double Other)> MoveTogetherAsync(double position, Axis other, double otherPosition, CancellationToken cancellation)
    {
        // Neither may start unless both can.
        RequireWithinTravel(position);
        other.RequireWithinTravel(otherPosition);
        return motor is ICoordinatedMotor shared && shared.SharesControllerWith(other.Motor)
            ? await RunAsync(own => other.RunAsync(both => MoveInOneCommandAsync(position, other, otherPosition, both), own), cancellation)
            : await MoveSideBySideAsync(position, other, otherPosition, cancellation);
    }

    private async Task<(double, double)> MoveInOneCommandAsync(double position, Axis other, double otherPosition, CancellationToken cancellation)
    {
        var runUp = await RunUpForAsync(position, cancellation);
        var otherRunUp = await other.RunUpForAsync(otherPosition, cancellation);
        if (runUp is not null || otherRunUp is not null)
        {
            // One that needs no run-up is already coming from below, and can go all the way.
            await GoTogetherAsync(runUp ?? position, other, otherRunUp ?? otherPosition, cancellation);
        }

        var reached = await GoTogetherAsync(position, other, otherPosition, cancellation);
        _slackTakenUp = other._slackTakenUp = true;
        return reached;
    }

    private async Task<(double, double)> GoTogetherAsync(double position, Axis other, double otherPosition, CancellationToken cancellation)
    {
        var target = BeginLeg(position);
        var otherTarget = other.BeginLeg(otherPosition);
        try
        {
            await ((ICoordinatedMotor)motor).StartMoveTogetherAsync(target, other.Motor, otherTarget, cancellation);
        }
        catch (ReplyException)
        {
            // As for one axis: the command may have arrived all the same, and is never sent twice.
        }

        return (await FinishLegAsync(position, cancellation), await other.FinishLegAsync(otherPosition, cancellation));
    }

    private async Task<(double, double)> MoveSideBySideAsync(double position, Axis other, double otherPosition, CancellationToken cancellation)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task<double>[] moves = [MoveToAsync(position, either.Token), other.MoveToAsync(otherPosition, either.Token)];
        if (!(await Task.WhenAny(moves)).IsCompletedSuccessfully)
        {
            await either.CancelAsync();
        }

        await ((Task)Task.WhenAll(moves)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();

        // If both failed, a fault that needs a person must not be hidden by one that would be retried.
        var faults = moves.Select(move => move.Exception?.InnerException).OfType<Exception>();
        if (faults.MinBy(fault => fault is RigFaultException { IsMechanical: true } ? 0 : 1) is { } worst)
        {
            ExceptionDispatchInfo.Throw(worst);
        }

        return (await moves[0], await moves[1]);
    }
}
