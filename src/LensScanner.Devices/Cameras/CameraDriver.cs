using LensScanner.Devices.Rigs;

namespace LensScanner.Devices.Cameras;

/// <summary>A camera. Finding its spot takes the mathematics, which lies above this project, so the environment builds it.</summary>
internal sealed class CameraDriver() : Driver(Drivers.Camera), IDetectorDriver
{
    public IDetector CreateDetector(RigWiring wiring, Role role, DetectorSettings detector) =>
        wiring.Environment.Camera?.Invoke(role, detector)
            ?? throw new RigFileException($"The driver \"{Name}\" is not available for the {role.InWords()}.");
}
