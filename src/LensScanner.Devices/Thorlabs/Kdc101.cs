using System.Buffers.Binary;
using LensScanner.Devices.Motion;
using LensScanner.Devices.Rigs;

namespace LensScanner.Devices.Thorlabs;

/// <summary>Thorlabs' KDC101 servo controller. Its "move completed" can be lost or early, so only the polled status counts.</summary>
internal sealed class Kdc101(AptController controller, AxisSettings settings) : IMotor
{
    private const byte Channel = 1;
    private const byte On = 1;
    private const byte Off = 2;
    private const byte RampedStop = 2;

    // Sources disagree on which bit of each pair is forward, so pairs are tested together.
    private const uint AtLimit = 0x3;
    private const uint MovingJoggingOrHoming = 0x30 | 0xC0 | 0x200;
    private const uint Homed = 0x400;
    private const uint MotionError = 0x4000;

    private readonly double _countsPerMm = settings.CountsPerMm ?? throw new ArgumentException("A KDC101 needs its scale.", nameof(settings));

    public double Tolerance => 0.002;

    public double Jitter => (settings.Tolerance ?? Tolerance) / 4;

    public static MotorStatus Parse(AptMessage status, double countsPerMm)
    {
        var bits = (uint)status.Int32At(10);
        var fault = (bits & MotionError) != 0 ? "has stalled (motion error)" : null;
        return new(status.Int32At(2) / countsPerMm, (bits & MovingJoggingOrHoming) != 0, (bits & Homed) != 0, fault, (bits & AtLimit) != 0);
    }

    public Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation) => controller.IdentifyAsync(["KDC", "TDC"], cancellation);

    /// <summary>The cube falls silent after some 50 status messages without a keep-alive, so one goes with every request.</summary>
    public Task<MotorStatus> PollAsync(CancellationToken cancellation) => controller.AskAsync(async talk =>
    {
        await talk.SendAsync([.. AptMessage.Short(AptId.MotorKeepAlive), .. AptMessage.Short(AptId.RequestMotorStatus, Channel)]);
        return Parse(await talk.ReceiveAsync(message => message.Id == AptId.MotorStatus), _countsPerMm);
    }, cancellation);

    public async Task ClearFaultAsync(CancellationToken cancellation)
    {
        if ((await PollAsync(cancellation)).Fault is not null)
        {
            await SendAsync(AptMessage.Short(AptId.SetEnabled, Channel, Off), cancellation);
        }

        await SendAsync(AptMessage.Short(AptId.SetEnabled, Channel, On), cancellation);
    }

    public Task StartHomingAsync(CancellationToken cancellation) => SendAsync(AptMessage.Short(AptId.Home, Channel), cancellation);

    /// <summary>The cube would move unhomed, but its homed bit is the only sign that it has not restarted and lost count.</summary>
    public async Task AcceptPositionAsync(CancellationToken cancellation)
    {
        if (!(await PollAsync(cancellation)).IsReferenced)
        {
            throw new RigFaultException(
                $"{controller.Context.Subject} cannot be trusted until it has homed; remove \"home\": false from the rig file.");
        }
    }

    public Task StartMoveAsync(double target, CancellationToken cancellation)
    {
        byte[] data = [Channel, 0, 0, 0, 0, 0];
        BinaryPrimitives.WriteInt32LittleEndian(data.AsSpan(2), (int)Math.Round(target * _countsPerMm));
        return SendAsync(AptMessage.Long(AptId.MoveAbsolute, data), cancellation);
    }

    public Task HaltAsync(bool isUnderWay, CancellationToken cancellation) =>
        controller.InterruptAsync(talk => talk.SendAsync(AptMessage.Short(AptId.Stop, Channel, RampedStop)), cancellation);

    private Task<bool> SendAsync(byte[] frame, CancellationToken cancellation) => controller.CommandAsync(async talk =>
    {
        await talk.SendAsync(frame);
        return true;
    }, cancellation);
}
