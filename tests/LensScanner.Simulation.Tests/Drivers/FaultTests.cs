using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Faults;

namespace LensScanner.Simulation.Tests.Drivers;

public sealed class GrblFaultTests() : FaultTests("grbl")
{
    [Theory]
    [MemberData(nameof(KindsFor), "grbl", MemberType = typeof(FaultTests))]
    public Task A_fault_is_survived_or_named(string kind) => ScanThroughAsync(Enum.Parse<FaultKind>(kind));
}

public sealed class ZaberFaultTests() : FaultTests("zaber")
{
    [Theory]
    [MemberData(nameof(KindsFor), "zaber", MemberType = typeof(FaultTests))]
    public Task A_fault_is_survived_or_named(string kind) => ScanThroughAsync(Enum.Parse<FaultKind>(kind));
}

public sealed class Smc100FaultTests() : FaultTests("smc100")
{
    [Theory]
    [MemberData(nameof(KindsFor), "smc100", MemberType = typeof(FaultTests))]
    public Task A_fault_is_survived_or_named(string kind) => ScanThroughAsync(Enum.Parse<FaultKind>(kind));
}

public sealed class ConexCcFaultTests() : FaultTests("conex-cc")
{
    [Theory]
    [MemberData(nameof(KindsFor), "conex-cc", MemberType = typeof(FaultTests))]
    public Task A_fault_is_survived_or_named(string kind) => ScanThroughAsync(Enum.Parse<FaultKind>(kind));
}

public sealed class Kdc101FaultTests() : FaultTests("kdc101")
{
    [Theory]
    [MemberData(nameof(KindsFor), "kdc101", MemberType = typeof(FaultTests))]
    public Task A_fault_is_survived_or_named(string kind) => ScanThroughAsync(Enum.Parse<FaultKind>(kind));
}

public sealed class ConexPsdFaultTests() : FaultTests("conex-psd")
{
    [Theory]
    [MemberData(nameof(KindsFor), "conex-psd", MemberType = typeof(FaultTests))]
    public Task A_fault_is_survived_or_named(string kind) => ScanThroughAsync(Enum.Parse<FaultKind>(kind));
}

public sealed class Kpa101FaultTests() : FaultTests("kpa101")
{
    [Theory]
    [MemberData(nameof(KindsFor), "kpa101", MemberType = typeof(FaultTests))]
    public Task A_fault_is_survived_or_named(string kind) => ScanThroughAsync(Enum.Parse<FaultKind>(kind));
}

public sealed class AnalogPsdFaultTests() : FaultTests("ads1115")
{
    [Theory]
    [MemberData(nameof(KindsFor), "ads1115", MemberType = typeof(FaultTests))]
    public Task A_fault_is_survived_or_named(string kind) => ScanThroughAsync(Enum.Parse<FaultKind>(kind));
}

/// <summary>Each fault on each driver that it can happen to, over a pty unless the device is on I²C.</summary>
public abstract class FaultTests(string driver)
{
    private const double Timeout = 0.4;

    private Role Victim => RoleOf(driver);

    private RigSettings Settings => SettingsFor(driver);

    private protected async Task ScanThroughAsync(FaultKind kind)
    {
        await using var test = await BenchAsync(Settings);
        test.Bench.Faults.Add(Scripted(kind));

        var failure = await Record.ExceptionAsync(() => test.ScanAsync(-3, -1, 2, 4));

        Assert.NotEqual(0, test.Bench.Faults.Strikes);
        if (kind is not (FaultKind.Stall or FaultKind.LimitSwitch))
        {
            Assert.Null(failure);
            return;
        }

        var fault = Assert.IsType<RigFaultException>(failure);
        Assert.False(fault.IsRecoverable);
        Assert.Contains(kind == FaultKind.Stall ? "stalled" : "limit switch", fault.Message, StringComparison.Ordinal);
        await test.Rig.MakeSafeAsync();
        await TestBench.UntilAsync(() => !test.Bench.IsLaserOn && !test.Look(slide => slide.IsBusy));

        // Once a person has seen to it, the rig works again.
        await (await test.PrepareAsync()).ScanAsync(1);
    }

    [Fact]
    public async Task A_cable_that_stays_out_is_named_and_closing_does_not_hang()
    {
        await using var test = await BenchAsync(Settings.With(Victim, Settings.DeviceFor(Victim)! with { Reconnect = 0.1 }));
        test.Bench.Faults.Add(new() { Kind = FaultKind.Unplug, Device = Victim, At = 4, Duration = 3600 });

        var fault = await Assert.ThrowsAsync<RigFaultException>(() => test.ScanAsync(1, 2));

        Assert.False(fault.IsRecoverable);
        Assert.Contains(test.Rig.Settings.DeviceFor(Victim)!.Port, fault.Message, StringComparison.Ordinal);
        Assert.Equal(Victim == Role.Stage,
            (await test.Rig.MakeSafeAsync()).Any(line => line.StartsWith("The stage may still", StringComparison.Ordinal)));
        await test.Rig.DisposeAsync().AsTask().WaitAsync(TimeSpan.FromSeconds(60));
    }

    [Fact]
    public async Task A_noisy_line_never_gives_a_wrong_value()
    {
        await using var test = await BenchAsync(Settings);
        FaultKind[] kinds =
            [FaultKind.GarbledReply, FaultKind.SplitReply, FaultKind.LaggingReading, FaultKind.RepeatedReading, FaultKind.PreviousChannel];
        foreach (var kind in kinds)
        {
            test.Bench.Faults.Add(new() { Kind = kind, Device = Victim, Probability = 0.06 });
        }

        await test.ScanAsync(-5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5);

        Assert.NotEqual(0, test.Bench.Faults.Strikes);
    }

    public static TheoryData<string> KindsFor(string driver) =>
        [.. Enum.GetValues<FaultKind>()
            .Where(kind => Fault.CanHappenTo(kind, SettingsFor(driver).DeviceFor(RoleOf(driver))!))
            .Select(kind => $"{kind}")];

    private static Role RoleOf(string driver) => driver is "conex-psd" or "kpa101" or "ads1115" ? Role.Detector : Role.Stage;

    private static RigSettings SettingsFor(string driver) =>
        RoleOf(driver) == Role.Stage ? TestBench.Settings(driver, timeout: Timeout) : TestBench.Settings("grbl", driver, Timeout);

    private Fault Scripted(FaultKind kind)
    {
        var fault = new Fault { Kind = kind, Device = Victim, At = 7 };
        return kind switch
        {
            FaultKind.LateReply => fault with { Duration = Timeout * 1.2 },
            FaultKind.SplitReply or FaultKind.UnicodeMinus or FaultKind.LaggingReading or FaultKind.PreviousChannel =>
                fault with { At = 1, Times = 100_000 },
            FaultKind.EarlyIdle or FaultKind.EarlyDone => fault with { At = 1, Times = 100_000, Duration = 0.02 },
            FaultKind.Stall or FaultKind.LimitSwitch => fault with { At = 2 },
            FaultKind.GarbledReply or FaultKind.DecimalComma or FaultKind.Dark => fault with { Times = 2 },
            FaultKind.RepeatedReading => fault with { Times = 8 },
            _ => fault,
        };
    }

    private Task<TestBench> BenchAsync(RigSettings settings) =>
        new TestBench(settings, transport: driver == "ads1115" ? Transport.InProcess : Transport.Pty).PrepareAsync();
}
