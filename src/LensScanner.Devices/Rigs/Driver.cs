using LensScanner.Devices.Detectors;
using LensScanner.Devices.Motion;

namespace LensScanner.Devices.Rigs;

/// <summary>What is wrong with one key of a device in a rig file.</summary>
/// <param name="Cause">The rest of a sentence that begins with the key.</param>
internal sealed record KeyProblem(string Key, string Cause);

/// <summary>
/// An entry in the table of <see cref="Drivers"/>: all that the rest of LensScanner knows about one kind of controller. It implements
/// <see cref="IMotorDriver"/>, <see cref="IPsdDriver"/>, <see cref="IDetectorDriver"/> or <see cref="ILaserDriver"/> for what it can drive.
/// </summary>
/// <param name="name">The value of <c>driver</c> in a rig file.</param>
internal abstract class Driver(string name)
{
    public string Name => name;

    /// <summary>The key that tells two devices on one port apart, or null if a port serves only one.</summary>
    public virtual string? SharingKey => null;

    /// <summary>Whether devices whose port is a bare <c>simulated</c> are on one controller, as they would be on a bench.</summary>
    public virtual bool SharesSimulatedPort => false;

    public bool Serves(DeviceSettings device) => device switch
    {
        AxisSettings => this is IMotorDriver,
        DetectorSettings => this is IPsdDriver or IDetectorDriver,
        _ => this is ILaserDriver,
    };

    /// <summary>What is wrong with the form of a port that is not simulated, as the rest of a sentence about it; or null.</summary>
    public virtual string? CheckPort(string port) =>
        port.Contains("://", StringComparison.Ordinal) ? "must be a device on this computer" : null;

    /// <summary>The first thing wrong with the keys that this driver reads, or null.</summary>
    public virtual KeyProblem? Check(DeviceSettings device) => null;

    /// <summary>Where on its port a device is. Two of a kind on one port must differ in this.</summary>
    public virtual (int Address, string? Axis) PlaceOnPort(DeviceSettings device) => (device.Address ?? 1, null);

    /// <summary>What a process must have to itself to use this device. It is the same for every name of one port.</summary>
    public virtual string ClaimIdentity(DeviceSettings device) => PortNames.Canonical(device.Port);
}

internal interface IMotorDriver
{
    /// <summary>Whether the controller counts in steps of its own, so that the rig file must give <c>countsPerMm</c>.</summary>
    bool NeedsScale => false;

    IMotor CreateMotor(RigWiring wiring, Role role, AxisSettings axis);
}

/// <summary>For a detector that gives bare samples, which <see cref="PsdDetector"/> then checks.</summary>
internal interface IPsdDriver
{
    IPsd CreatePsd(RigWiring wiring, Role role, DetectorSettings detector);
}

/// <summary>For a detector that finds the spot and checks it by itself.</summary>
internal interface IDetectorDriver
{
    IDetector CreateDetector(RigWiring wiring, Role role, DetectorSettings detector);
}

internal interface ILaserDriver
{
    ILaser CreateLaser(RigWiring wiring, LaserSettings laser);
}
