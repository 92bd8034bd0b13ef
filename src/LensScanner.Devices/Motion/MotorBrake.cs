using System.Diagnostics.CodeAnalysis;
using LensScanner.Devices.Rigs;

namespace LensScanner.Devices.Motion;

/// <summary>
/// Stops a motor with one command, and waits until it rests. A second stop while a Zaber is braking halts it dead, which can cost steps,
/// so whoever else wants it stopped waits for the first to finish.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The semaphore has no handle, and a stop may outlast the axis.")]
internal sealed class MotorBrake(IMotor motor, AxisSettings settings, TimeProvider time)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(5);
    private static readonly TimeSpan LongestPause = TimeSpan.FromMilliseconds(100);

    /// <summary>A stage brakes in a few tenths of a second. One that is moving after this long did not hear the stop.</summary>
    private static readonly TimeSpan LongestBraking = TimeSpan.FromSeconds(1);

    private readonly SemaphoreSlim _turn = new(1);

    /// <summary>When a stop was sent whose effect was never seen, as the replies after it were lost or garbled. Otherwise 0.</summary>
    private long _unconfirmedAt;

    /// <summary>The longest that it is worth trying for, with a reply lost and the link reopened.</summary>
    public TimeSpan Deadline => 2 * LongestBraking + TimeSpan.FromSeconds(2 * settings.Timeout);

    /// <param name="isUnderWay">Whether a move has yet to be seen to arrive.</param>
    public async Task StopAsync(bool isUnderWay, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            await OutwaitBrakingAsync(cancellation);
            await HaltAsync(isUnderWay, cancellation);
            while (!await ComesToRestAsync(cancellation))
            {
                await HaltAsync(isUnderWay: true, cancellation);
            }

            Release();
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>The motor is known not to be braking, so the next stop goes out at once.</summary>
    public void Release() => Volatile.Write(ref _unconfirmedAt, 0);

    private async Task HaltAsync(bool isUnderWay, CancellationToken cancellation)
    {
        await motor.HaltAsync(isUnderWay, cancellation);
        Volatile.Write(ref _unconfirmedAt, time.GetTimestamp());
    }

    private async Task OutwaitBrakingAsync(CancellationToken cancellation)
    {
        var sentAt = Volatile.Read(ref _unconfirmedAt);
        var left = LongestBraking - time.GetElapsedTime(sentAt);
        if (sentAt != 0 && left > TimeSpan.Zero)
        {
            await Task.Delay(left, time, cancellation);
        }
    }

    private async Task<bool> ComesToRestAsync(CancellationToken cancellation)
    {
        var started = time.GetTimestamp();
        var pause = FirstPause;
        while ((await motor.PollAsync(cancellation)).IsMoving)
        {
            if (time.GetElapsedTime(started) > LongestBraking)
            {
                return false;
            }

            await Task.Delay(pause, time, cancellation);
            pause = pause * 2 < LongestPause ? pause * 2 : LongestPause;
        }

        return true;
    }
}
