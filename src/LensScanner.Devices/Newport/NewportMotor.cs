using LensScanner.Devices.Motion;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Newport;

/// <summary>A Newport SMC100 or CONEX-CC. Actions get no reply even when refused, so <c>TE</c> follows each.</summary>
internal sealed class NewportMotor(NewportController controller, AxisSettings settings) : IMotor
{
    /// <summary>In seconds. EPICS's motorNewport waits this long after a command, and pySMC100 60 ms.</summary>
    private const double UsualCommandGap = 0.1;

    private static readonly TimeSpan LongestRestart = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan RestartPause = TimeSpan.FromMilliseconds(20);

    private readonly int _address = settings.Address ?? 1;
    private readonly TimeSpan _gap = TimeSpan.FromSeconds(settings.CommandGap ?? UsualCommandGap);

    /// <summary>Kept here, because reading them clears them in the controller.</summary>
    private int _errors;

    /// <summary>The state of a failure stays until the next homing, so one that has been reported is not reported again.</summary>
    private bool _failureIsOld;

    public double Tolerance => 0.002;

    public double Jitter => (settings.Tolerance ?? Tolerance) / 4;

    private string Subject => controller.Context.Subject;

    public async Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation)
    {
        var identity = await controller.IdentifyAsync(_address, cancellation);
        return identity.Description.Contains("PSD", StringComparison.Ordinal)
            ? throw new RigFaultException($"{Subject} is a detector ({identity.Description}); check the port.")
            : identity;
    }

    public Task<MotorStatus> PollAsync(CancellationToken cancellation) => controller.AskAsync(async talk =>
    {
        // The state first: a position read after "ready" is one at rest.
        var status = await StatusAsync(talk);
        var position = await controller.QueryAsync(talk, _address, "TP");
        var fault = status.IsDisabled ? NewportStatus.Describe(_errors) ?? "has stalled, or its motor was switched off"
            : status.HasFailed && !_failureIsOld ? NewportStatus.Describe(_errors) ?? "tripped a limit switch, or its motor has a fault"
            : null;
        return new MotorStatus(WireText.Number(position, position), status.IsMoving, !status.IsNotReferenced && !status.IsHoming, fault);
    }, cancellation);

    public async Task ClearFaultAsync(CancellationToken cancellation)
    {
        if ((await controller.AskTwiceAsync(StatusAsync, cancellation)).IsDisabled)
        {
            await ActAsync("MM1", cancellation);
        }

        _errors = 0;
        _failureIsOld = true;
    }

    public async Task StartHomingAsync(CancellationToken cancellation)
    {
        if (!(await controller.AskTwiceAsync(StatusAsync, cancellation)).AcceptsHoming)
        {
            await RestartAsync(cancellation);
        }

        await ActAsync("OR", cancellation);
    }

    public async Task AcceptPositionAsync(CancellationToken cancellation)
    {
        if ((await controller.AskTwiceAsync(StatusAsync, cancellation)).IsNotReferenced)
        {
            throw new RigFaultException($"{Subject} does not move until it has homed; remove \"home\": false from the rig file.");
        }
    }

    public Task StartMoveAsync(double target, CancellationToken cancellation) => ActAsync($"PA{WireText.Format(target)}", cancellation);

    public Task HaltAsync(bool isUnderWay, CancellationToken cancellation) =>
        controller.InterruptAsync(talk => controller.OrderAsync(talk, _address, "ST", _gap), cancellation);

    private async Task<NewportStatus> StatusAsync(Conversation<string> talk)
    {
        var status = NewportStatus.Parse(await controller.QueryAsync(talk, _address, "TS"));
        _errors |= status.Errors;
        return status with { Errors = 0 };
    }

    private async Task ActAsync(string command, CancellationToken cancellation)
    {
        // This clears any error from before, which would be taken for this command's.
        await controller.AskAsync(talk => controller.QueryAsync(talk, _address, "TE"), cancellation);
        _errors = 0;
        _failureIsOld = false;
        await controller.CommandAsync(async talk =>
        {
            await controller.OrderAsync(talk, _address, command, _gap);
            return true;
        }, cancellation);

        // If the first answer is lost the error is lost with it, and the axis's state then shows that nothing happened.
        var letter = await controller.AskAsync(talk => controller.QueryAsync(talk, _address, "TE"), cancellation);
        var refusal = $"{Subject} refused \"{command}\" with error {WireText.Printable(letter)}";
        if (letter is "G" or "N")
        {
            throw new RigFaultException($"{refusal}, because the target is beyond its limits; check \"offset\", \"sign\", \"min\" and \"max\".");
        }

        if (letter != "@")
        {
            throw new RigFaultException($"{refusal}.") { IsRecoverable = true };
        }
    }

    /// <summary>
    /// A restart, with its few seconds of silence, is the way to the states in which homing is accepted. It is also the way out of the
    /// configuration state that leaves the flash alone, which <c>PW0</c> would write.
    /// </summary>
    private async Task RestartAsync(CancellationToken cancellation)
    {
        var time = controller.Context.Time;
        var status = default(NewportStatus);
        await controller.InterruptAsync(talk => controller.OrderAsync(talk, _address, "RS", _gap), cancellation);
        for (var started = time.GetTimestamp(); !status.AcceptsHoming && time.GetElapsedTime(started) < LongestRestart;)
        {
            await Task.Delay(RestartPause, time, cancellation);
            try
            {
                status = await controller.CommandAsync(StatusAsync, cancellation);
            }
            catch (ReplyException)
            {
                // It is still starting.
            }
        }

        if (status.IsInConfiguration)
        {
            throw new RigFaultException($"{Subject} stays in its configuration state, where it does not move; switch it off and on.");
        }

        if (!status.AcceptsHoming)
        {
            throw new ReplyException($"{Subject} did not come back from its restart.");
        }
    }
}
