using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using Table = LensScanner.Devices.Rigs.Drivers;

namespace LensScanner.Simulation.Tests.Drivers;

/// <summary>What must hold for every entry in the table of drivers, so that a new one cannot be left half done.</summary>
public sealed class DriverTableTests
{
    public static TheoryData<string> StagesAndPsds =>
        [.. Table.All.Where(driver => driver is IMotorDriver or IPsdDriver).Select(driver => driver.Name)];

    [Theory]
    [MemberData(nameof(StagesAndPsds))]
    public async Task Every_driver_has_a_twin_that_answers_it(string driver)
    {
        var isStage = Table.Find(driver) is IMotorDriver;
        await using var test = new TestBench(isStage ? TestBench.Settings(stage: driver) : TestBench.Settings(detector: driver));

        var identity = await test.Rig.IdentifyAsync(isStage ? Role.Stage : Role.Detector, default);

        Assert.Contains(DeviceIdentity.SimulatedMark, identity.Description, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(StagesAndPsds))]
    public void Every_driver_is_held_to_its_contract(string driver)
    {
        var contract = Table.Find(driver) is IMotorDriver ? typeof(StageContract) : typeof(DetectorContract);
        var name = driver.Replace("-", "", StringComparison.Ordinal);

        Assert.Contains(
            contract.Assembly.GetTypes(),
            type => type.IsSubclassOf(contract) && type.Name.StartsWith(name, StringComparison.OrdinalIgnoreCase));
    }

    [Fact]
    public void Rigs_may_share_a_bus_or_a_chip_but_not_a_serial_port()
    {
        var adc = new DetectorSettings { Driver = Table.Ads1115, Port = "bus" };
        var line = new LaserSettings { Driver = Table.Gpio, Port = "chip", Pin = 17 };
        var serial = new LaserSettings { Driver = Table.Grbl, Port = "tcp://127.0.0.1:4000" };

        Assert.Equal(adc.ClaimIdentity(), (adc with { Address = 0x48 }).ClaimIdentity());
        Assert.NotEqual(adc.ClaimIdentity(), (adc with { Address = 0x49 }).ClaimIdentity());
        Assert.NotEqual(line.ClaimIdentity(), (line with { Pin = 18 }).ClaimIdentity());
        Assert.Equal(serial.ClaimIdentity(), (serial with { Port = "tcp://localhost:4000", Address = 2 }).ClaimIdentity());
    }
}
