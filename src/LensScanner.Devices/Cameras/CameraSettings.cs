using LensScanner.Devices.Rigs;

namespace LensScanner.Devices.Cameras;

/// <summary>How a camera is reached and what pictures it is to take.</summary>
/// <param name="Device">Its section of the rig file, for its port, its format and its deadlines.</param>
/// <param name="Size">In pixels. Null takes the size that the camera is serving, or 1280 × 960 where it must be chosen.</param>
internal sealed record CameraSettings(DetectorSettings Device, (int Width, int Height)? Size)
{
    /// <summary>
    /// Whether the camera chooses its exposure, as suits a lit target. For a spot it must not: it would brighten the dark screen
    /// until the spot burnt out.
    /// </summary>
    public bool AutoExposure { get; init; }

    /// <summary>The focus, zoom, pan and tilt at which it was calibrated, by name, as far as it has them.</summary>
    public IReadOnlyDictionary<string, int>? Optics { get; init; }

    /// <summary>The beginning of a sentence about it.</summary>
    public string Subject => $"The camera on {Device.Port}";
}
