using LensScanner.Devices.Motion;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Wire;
using static System.FormattableString;

namespace LensScanner.Devices.Zaber;

/// <summary>One axis of a Zaber device, in the ASCII protocol.</summary>
internal sealed class ZaberMotor(ZaberController controller, AxisSettings settings) : IMotor
{
    private readonly int _device = settings.Address ?? 1;
    private readonly int _axis = settings.Axis is [var digit] ? digit - '0' : 1;
    private readonly double _countsPerMm =
        settings.CountsPerMm ?? throw new ArgumentException("A Zaber axis needs its scale.", nameof(settings));

    public double Tolerance => 1 / _countsPerMm;

    /// <summary>A direct-drive stage reports its encoder, and is given a tolerance in the rig file.</summary>
    public double Jitter => settings.Tolerance / 4 ?? 0;

    public async Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation)
    {
        await controller.ConnectAsync(cancellation);
        return new($"Zaber, firmware {await GetAsync("version")}, serial number {await GetAsync("system.serial")}");

        Task<string> GetAsync(string setting) => controller.AskTwiceAsync(
            async talk => WireText.Printable((await controller.ExchangeAsync(talk, _device, 0, $"get {setting}")).Data), cancellation);
    }

    public Task<MotorStatus> PollAsync(CancellationToken cancellation) => controller.AskAsync(async talk =>
    {
        var reply = await ExchangeAsync(talk, "get pos");

        // A reply names only the top warning, which may hide the loss of the reference.
        var warnings = reply.Warning is ['W', not 'R'] ? (await ExchangeAsync(talk, "warnings")).Data.Split(' ') : [reply.Warning];
        var isReferenced = !warnings.Contains("WR") && !(settings.Home && warnings.Contains("WH"));
        var fault = warnings.Select(FaultOf).FirstOrDefault(words => words is not null);
        var position = WireText.WholeNumber(reply.Data, reply.Data) / _countsPerMm;

        // With no reference it counts from its "limit.max", which says nothing of where it is. Every other controller then says 0.
        var isUnknown = warnings.Contains("WR") && !reply.IsBusy;
        return new MotorStatus(isUnknown ? 0 : position, reply.IsBusy, isReferenced, fault);
    }, cancellation);

    public Task ClearFaultAsync(CancellationToken cancellation) =>
        controller.AskAsync(talk => ExchangeAsync(talk, "warnings clear"), cancellation);

    public Task StartHomingAsync(CancellationToken cancellation) => controller.AskAsync(talk => ExchangeAsync(talk, "home"), cancellation);

    /// <summary>An axis with no reference is taken to stand at its zero. One that has a reference keeps it.</summary>
    public async Task AcceptPositionAsync(CancellationToken cancellation)
    {
        if (!(await PollAsync(cancellation)).IsReferenced)
        {
            await controller.AskAsync(talk => ExchangeAsync(talk, "set pos 0"), cancellation);
        }
    }

    /// <summary>It is not promised that a device which has just restarted refuses a move, so that is looked for in the reply.</summary>
    public async Task StartMoveAsync(double target, CancellationToken cancellation)
    {
        var command = Invariant($"move abs {(long)Math.Round(target * _countsPerMm)}");
        var reply = await controller.CommandAsync(talk => ExchangeAsync(talk, command), cancellation);
        if (reply.Warning == "WR")
        {
            throw new RigFaultException($"{controller.Context.Subject} began a move after it had lost its reference.") { IsRecoverable = true };
        }
    }

    public Task HaltAsync(bool isUnderWay, CancellationToken cancellation) =>
        controller.InterruptAsync(talk => controller.SendAsync(talk, _device, _axis, "stop"), cancellation, mayArriveTwice: false);

    private static string? FaultOf(string warning) => warning switch
    {
        "FS" => "has stalled (FS)",
        "FE" or "WL" => $"tripped a limit switch ({warning})",
        "FD" => "has had its motor driver disabled (FD)",
        "FH" => "had its emergency stop pressed (FH)",
        "WM" => "was pushed out of place while at rest (WM)",
        ['F', _] => $"reports the fault {warning}",
        _ => null,
    };

    private async Task<ZaberReply> ExchangeAsync(Conversation<string> talk, string words)
    {
        var reply = await controller.ExchangeAsync(talk, _device, _axis, words);
        var refusal = $"{controller.Context.Subject} refused \"{words}\" with {WireText.Printable(reply.Data)}";
        return reply switch
        {
            { IsAccepted: true } => reply,
            { Data: "AGAIN" or "STATUSBUSY" } => throw new ReplyException($"{refusal}."),
            { Warning: var warning } when FaultOf(warning) is { } fault =>
                throw new RigFaultException($"{refusal}, as it {fault}.") { IsMechanical = true },
            { Warning: "WR" } => throw new RigFaultException($"{refusal}, because it has lost its reference.") { IsRecoverable = true },
            { Data: "BADDATA" } =>
                throw new RigFaultException($"{refusal}; check \"offset\", \"sign\", \"countsPerMm\", \"min\" and \"max\"."),
            _ => throw new RigFaultException($"{refusal}."),
        };
    }
}
