using LensScanner.Devices.Motion;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Newport;

/// <summary>A Newport SMC100 or CONEX-CC. Actions get no reply even when refused, so <c>TE</c> follows each.</summary>
internal sealed class NewportMotor(NewportController controller, AxisSettings settings) : IMotor
{
    private static readonly TimeSpan LongestRestart = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan RestartPause = TimeSpan.FromMilliseconds(20);

    private readonly int _address = settings.Address ?? 1;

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
        var position = await NewportController.QueryAsync(talk, _address, "TP");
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

        (_errors, _failureIsOld) = (0, true);
    }

    public async Task StartHomingAsync(CancellationToken cancellation)
    {
        if (!(await controller.AskTwiceAsync(StatusAsync, cancellation)).IsNotReferenced)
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
        controller.InterruptAsync(talk => NewportController.SendAsync(talk, _address, "ST"), cancellation);

    private async Task<NewportStatus> StatusAsync(Conversation<string> talk)
    {
        var status = NewportStatus.Parse(await NewportController.QueryAsync(talk, _address, "TS"));
        _errors |= status.Errors;
        return status with { Errors = 0 };
    }

    private async Task ActAsync(string command, CancellationToken cancellation)
    {
        // This clears any error from before, which would be taken for this command's.
        await controller.AskAsync(talk => NewportController.QueryAsync(talk, _address, "TE"), cancellation);
        (_errors, _failureIsOld) = (0, false);
        var letter = await controller.CommandAsync(async talk =>
        {
            await NewportController.SendAsync(talk, _address, command);
            return await NewportController.QueryAsync(talk, _address, "TE");
        }, cancellation);
        var refusal = $"{Subject} refused \"{command}\" with error {WireText.Printable(letter)}";
        if (letter is "G" or "N")
        {
            throw new RigFaultException($"{refusal}, as beyond its limits; check \"offset\", \"sign\", \"min\" and \"max\".");
        }

        if (letter != "@")
        {
            throw new RigFaultException($"{refusal}.") { IsRecoverable = true };
        }
    }

    /// <summary>Homing is accepted only when not referenced, and a restart, with its few seconds of silence, is the way there.</summary>
    private async Task RestartAsync(CancellationToken cancellation)
    {
        var time = controller.Context.Time;
        await controller.InterruptAsync(talk => NewportController.SendAsync(talk, _address, "RS"), cancellation);
        for (var started = time.GetTimestamp(); time.GetElapsedTime(started) < LongestRestart;)
        {
            await Task.Delay(RestartPause, time, cancellation);
            try
            {
                if ((await controller.CommandAsync(StatusAsync, cancellation)).IsNotReferenced)
                {
                    return;
                }
            }
            catch (ReplyException)
            {
                // It is still starting.
            }
        }

        throw new ReplyException($"{Subject} did not come back from its restart.");
    }
}
