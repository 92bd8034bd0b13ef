using LensScanner.Devices.Rigs;

namespace LensScanner.Devices.Cameras;

/// <summary>How a camera is reached and what pictures it is to take.</summary>
/// <param name="Device">Its section of the rig file, for its port and its deadlines.</param>
internal sealed record CameraSettings(DetectorSettings Device, int Width, int Height)
{
    /// <summary>
    /// Whether the camera chooses its exposure, as suits a lit target. For a spot it must not: it would brighten the dark screen
    /// until the spot burnt out.
    /// </summary>
    public bool AutoExposure { get; init; }
}
