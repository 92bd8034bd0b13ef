using LensScanner.Devices.Rigs;
using static System.FormattableString;

namespace LensScanner.Devices.Motion;

/// <summary>Polls a motor until what it says can be believed. One report may be garbled or premature, so it takes two that agree.</summary>
/// <param name="subject">The start of a sentence about the axis.</param>
internal sealed class MotorWatch(IMotor motor, AxisSettings settings, string subject, TimeProvider time)
{
    private const int PollsWithoutPause = 3;
    private const double LongestPauseMs = 200;

    /// <summary>The status once the axis is still, wherever that is.</summary>
    public Task<MotorStatus> AtRestAsync(CancellationToken cancellation) => UntilAsync(_ => true, cancellation);

    /// <summary>
    /// Waits until the axis rests as expected, or reports a fault. A controller may call itself idle before it starts, or between
    /// the legs of a move, so one that rests otherwise is given the reply time-out before that status is returned.
    /// </summary>
    public async Task<MotorStatus> UntilAsync(Func<MotorStatus, bool> expected, CancellationToken cancellation, bool homing = false)
    {
        var started = time.GetTimestamp();
        var (previous, unchangedSince, unchangedPolls) = (await motor.PollAsync(cancellation), started, 0);
        var anchor = previous;
        for (var polls = 1; ; polls++)
        {
            var status = await motor.PollAsync(cancellation);
            (anchor, unchangedSince, unchangedPolls) = Agree(status, anchor)
                ? (anchor, unchangedSince, unchangedPolls + 1)
                : (status, time.GetTimestamp(), 0);

            // Polls are counted too, so that a host that was itself held up does not blame the axis.
            var stuck = unchangedPolls > PollsWithoutPause && time.GetElapsedTime(unchangedSince).TotalSeconds > settings.Timeout;
            if (Agree(status, previous) && (status.Fault is not null || (!status.IsMoving && (stuck || expected(status)))))
            {
                return status;
            }

            // While homing, some controllers hold their count still.
            if (stuck && status.IsMoving && !homing && time.GetElapsedTime(unchangedSince).TotalSeconds > 2 * settings.Timeout)
            {
                return status with { Fault = "has stalled" };
            }

            var elapsed = time.GetElapsedTime(started);
            if (elapsed.TotalSeconds > settings.MoveTimeout)
            {
                throw new RigFaultException(Invariant($"{subject} did not come to rest within {settings.MoveTimeout} s.")) { IsMechanical = true };
            }

            if (polls >= PollsWithoutPause && (status.IsMoving || !previous.IsMoving))
            {
                await Task.Delay(TimeSpan.FromMilliseconds(Math.Clamp(elapsed.TotalMilliseconds / 4, 2, LongestPauseMs)), time, cancellation);
            }

            previous = status;
        }
    }

    private bool Agree(MotorStatus a, MotorStatus b) =>
        Math.Abs(a.Position - b.Position) <= motor.Jitter && a with { Position = b.Position } == b;
}
