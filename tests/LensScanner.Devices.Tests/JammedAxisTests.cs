using LensScanner.Devices.Motion;
using LensScanner.Devices.Rigs;

namespace LensScanner.Devices.Tests;

/// <summary>An axis whose controller reports no fault, but which never gets there.</summary>
public sealed class JammedAxisTests
{
    [Theory]
    [InlineData(true, "stopped at 0 mm on its way to 5 mm")]
    [InlineData(false, "did not finish its homing")]
    public async Task The_third_failure_running_is_mechanical(bool homes, string words)
    {
        var settings = new AxisSettings { Driver = Drivers.Kdc101, Port = "simulated", Min = 0, Max = 10, Timeout = 0.01 };
        using var axis = new Axis(Role.Stage, settings, new JammedMotor(homes), TimeProvider.System);
        var faults = new List<RigFaultException>();

        while (faults.Count < 3)
        {
            faults.Add(await Assert.ThrowsAsync<RigFaultException>(async () =>
            {
                await axis.ReferenceAsync(default);
                await axis.MoveToAsync(5, default);
            }));
        }

        Assert.Equal([false, false, true], faults.Select(fault => fault.IsMechanical));
        Assert.All(faults, fault => Assert.Contains(words, fault.Message, StringComparison.Ordinal));
    }

    private sealed class JammedMotor(bool homes) : IMotor
    {
        public double Tolerance => 0.002;

        public double Jitter => 0;

        public Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation) => Task.FromResult(new DeviceIdentity("jammed"));

        public Task<MotorStatus> PollAsync(CancellationToken cancellation) => Task.FromResult(new MotorStatus(0, IsMoving: false, homes));

        public Task ClearFaultAsync(CancellationToken cancellation) => Task.CompletedTask;

        public Task StartHomingAsync(CancellationToken cancellation) => Task.CompletedTask;

        public Task AcceptPositionAsync(CancellationToken cancellation) => Task.CompletedTask;

        public Task StartMoveAsync(double target, CancellationToken cancellation) => Task.CompletedTask;

        public Task HaltAsync(bool isUnderWay, CancellationToken cancellation) => Task.CompletedTask;
    }
}
