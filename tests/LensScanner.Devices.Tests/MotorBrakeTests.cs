using LensScanner.Devices.Motion;
using LensScanner.Devices.Rigs;
using Microsoft.Extensions.Time.Testing;

namespace LensScanner.Devices.Tests;

public sealed class MotorBrakeTests
{
    private readonly FakeTimeProvider _time = new();
    private readonly GarblingMotor _motor = new();
    private readonly MotorBrake _brake;

    public MotorBrakeTests() => _brake = new(_motor, new AxisSettings { Driver = "zaber", Port = "none", Min = -15, Max = 15 }, _time);

    [Fact]
    public async Task A_stop_whose_replies_were_garbled_is_not_repeated_while_the_motor_may_be_braking()
    {
        await Assert.ThrowsAsync<RigFaultException>(() => _brake.StopAsync(isUnderWay: true, default));
        _motor.IsGarbling = false;

        var second = _brake.StopAsync(isUnderWay: true, default);
        _time.Advance(TimeSpan.FromSeconds(0.9));
        Assert.Equal(1, _motor.Halts);

        _time.Advance(TimeSpan.FromSeconds(0.1));
        await second;
        Assert.Equal(2, _motor.Halts);
    }

    [Fact]
    public async Task A_move_that_began_since_is_stopped_at_once()
    {
        await Assert.ThrowsAsync<RigFaultException>(() => _brake.StopAsync(isUnderWay: true, default));
        _motor.IsGarbling = false;
        _brake.Release();

        Assert.True(_brake.StopAsync(isUnderWay: true, default).IsCompletedSuccessfully);
        Assert.Equal(2, _motor.Halts);
    }

    private sealed class GarblingMotor : IMotor
    {
        public bool IsGarbling { get; set; } = true;

        public int Halts { get; private set; }

        public double Tolerance => 0.001;

        public double Jitter => 0;

        public Task<MotorStatus> PollAsync(CancellationToken cancellation) =>
            IsGarbling ? throw new RigFaultException("The reply cannot be read.") : Task.FromResult(new MotorStatus(0, IsMoving: false, IsReferenced: true));

        public Task HaltAsync(bool isUnderWay, CancellationToken cancellation) => Task.FromResult(++Halts);

        public Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation) => throw new NotSupportedException();

        public Task ClearFaultAsync(CancellationToken cancellation) => throw new NotSupportedException();

        public Task StartHomingAsync(CancellationToken cancellation) => throw new NotSupportedException();

        public Task AcceptPositionAsync(CancellationToken cancellation) => throw new NotSupportedException();

        public Task StartMoveAsync(double target, CancellationToken cancellation) => throw new NotSupportedException();
    }
}
