using LensScanner.Devices.Boards;
using LensScanner.Devices.Cameras;
using LensScanner.Devices.Grbl;
using LensScanner.Devices.Newport;
using LensScanner.Devices.Thorlabs;
using LensScanner.Devices.Zaber;

namespace LensScanner.Devices.Rigs;

/// <summary>The table of drivers. The rig file's rules and schema, the wiring, the claim, <c>doctor</c> and the simulator all read it.</summary>
internal static class Drivers
{
    // For code that has to name one. A driver that nothing else names needs no constant.
    public const string Grbl = "grbl";
    public const string Zaber = "zaber";
    public const string Smc100 = "smc100";
    public const string ConexCc = "conex-cc";
    public const string Kdc101 = "kdc101";
    public const string ConexPsd = "conex-psd";
    public const string Kpa101 = "kpa101";
    public const string Ads1115 = "ads1115";
    public const string Camera = "camera";
    public const string Gpio = "gpio";

    /// <summary>
    /// In the order in which an unknown serial port is probed. GRBL is first, because another protocol at another baud rate could reach
    /// it as the byte that toggles its laser.
    /// </summary>
    public static IReadOnlyList<Driver> All { get; } =
    [
        new GrblDriver(),
        new ZaberDriver(),
        NewportMotorDriver.Smc100,
        NewportMotorDriver.ConexCc,
        new Kdc101Driver(),
        new ConexPsdDriver(),
        new Kpa101Driver(),
        new Ads1115Driver(),
        new CameraDriver(),
        new GpioDriver(),
    ];

    /// <returns>Null for a name that is not in the table.</returns>
    public static Driver? Find(string name) => All.FirstOrDefault(driver => driver.Name == name);

    /// <exception cref="RigFileException">The device names no driver of its kind.</exception>
    public static Driver Of(DeviceSettings device) => Find(device.Driver) is { } driver && driver.Serves(device)
        ? driver
        : throw new RigFileException($"The driver \"{device.Driver}\" is not available for the device on {device.Port}.");

    /// <summary>The names of the drivers for this kind of device: axes, detectors or lasers.</summary>
    public static IReadOnlyList<string> For(DeviceSettings device) =>
        [.. All.Where(driver => driver.Serves(device)).Select(driver => driver.Name)];

    /// <summary>Whether the driver talks over a serial port or TCP.</summary>
    public static bool IsSerial(string driver) => Find(driver) is SerialDriver;
}
