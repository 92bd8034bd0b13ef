using LensScanner.Devices.Detectors;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Tracing;
using static System.FormattableString;

namespace LensScanner.Devices.Boards;

internal sealed class Ads1115Driver() : Driver(Drivers.Ads1115), IPsdDriver
{
    public override string SharingKey => "address";

    public override string? CheckPort(string port) =>
        base.CheckPort(port) ?? (BoardPorts.IsI2c(port) ? null : "must be an I²C bus, such as /dev/i2c-1");

    public override KeyProblem? Check(DeviceSettings device) =>
        device.Address is < 0x48 or > 0x4B ? new("address", "must be from \"0x48\" to \"0x4B\"") : null;

    public override (int Address, string? Axis) PlaceOnPort(DeviceSettings device) => (AddressOf(device), null);

    /// <summary>Rigs may share a bus, but not an address.</summary>
    public override string ClaimIdentity(DeviceSettings device) => Invariant($"{base.ClaimIdentity(device)} {AddressOf(device)}");

    public IPsd CreatePsd(RigWiring wiring, Role role, DetectorSettings detector) => wiring.Own(new AnalogPsd(
        detector,
        () => wiring.Environment.Trace.OpenI2c(
            role.Key(), () => detector.IsSimulated ? wiring.Simulator.I2cFor(role) : BoardPorts.OpenI2c(detector.Port, AddressOf(detector))),
        new(detector, wiring.Environment.Time, wiring.Environment.Log)));

    private static int AddressOf(DeviceSettings device) => device.Address ?? AnalogPsd.UsualAddress;
}
