using LensScanner.Devices.Rigs;

namespace LensScanner.Benchmarks.Soak;

/// <summary>A rig that <see cref="ScanAudit"/> can judge. It is quiet, and its distance is exact, so that a small error shows.</summary>
internal static class AuditedRig
{
    public static RigSettings With(string stage, string carriage, string detector, string laser, double timeout = 1) => new()
    {
        Screen = new() { Distance = 100, U = 0 },
        Stage = Axis(stage, "X", 15, timeout),
        Carriage = detector == Drivers.Camera ? null : Axis(carriage, "Y", 90, timeout),
        Detector = new() { Driver = detector, Port = DeviceSettings.SimulatedPort, U = 0.005, Timeout = timeout },
        Laser = new() { Driver = laser, Port = DeviceSettings.SimulatedPort, Pin = laser == Drivers.Gpio ? 17 : null, Timeout = timeout },
        Scan = new() { From = -7, To = 7, Points = 8, Readings = detector == Drivers.Camera ? 2 : 4, Settle = 0 },
    };

    private static AxisSettings Axis(string driver, string letter, double reach, double timeout) => new()
    {
        Driver = driver,
        Port = DeviceSettings.SimulatedPort,
        Axis = driver == Drivers.Grbl ? letter : null,
        Min = -reach,
        Max = reach,
        U = 0.0005,
        Timeout = timeout,
        CommandGap = 0,
        CountsPerMm = ScaleOf(driver),
    };

    private static double? ScaleOf(string driver) => Drivers.Find(driver) switch
    {
        { Name: Drivers.Kdc101 } => 34_554.96,
        IMotorDriver { NeedsScale: true } => 6400,
        _ => null,
    };
}
