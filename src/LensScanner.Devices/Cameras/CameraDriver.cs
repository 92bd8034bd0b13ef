using LensScanner.Devices.Cameras.Http;
using LensScanner.Devices.Cameras.V4l2;
using LensScanner.Devices.Rigs;
using static System.FormattableString;

namespace LensScanner.Devices.Cameras;

/// <summary>A camera. Finding its spot takes the mathematics, which lies above this project, so the environment builds the detector.</summary>
internal sealed class CameraDriver() : Driver(Drivers.Camera), IDetectorDriver
{
    /// <summary>The camera on a port that is not simulated. Nothing is opened until it is used.</summary>
    public static ICamera CameraOn(CameraSettings settings, TimeProvider time) => CameraAddress.Is(settings.Device.Port)
        ? new HttpCamera(settings, time)
        : new V4l2Camera(settings, () => V4l2Camera.OpenPort(settings.Device.Port), time);

    public IDetector CreateDetector(RigWiring wiring, Role role, DetectorSettings detector) =>
        wiring.Environment.Camera?.Invoke(role, detector)
            ?? throw new RigFileException($"The driver \"{Name}\" is not available for the {role.InWords()}.");

    public override string? CheckPort(string port)
    {
        if (!CameraAddress.Is(port))
        {
            return base.CheckPort(port) is null ? null : "must be a device on this computer, or an http:// or https:// address";
        }

        return CameraAddress.For(port, exposure: 0) switch
        {
            null => "is not a valid address",
            { UserInfo.Length: > 0 } => "must not hold a name or password, since it is stored with every run",
            _ => null,
        };
    }

    public override KeyProblem? Check(DeviceSettings device)
    {
        var camera = (DetectorSettings)device;
        var isHttp = CameraAddress.Is(camera.Port);
        return camera switch
        {
            { Format: not null } or { Bits: not null } when isHttp =>
                new(camera.Format is null ? "bits" : "format", "cannot be chosen over HTTP; set it in the camera's server"),
            { Exposure: not null } when isHttp && !camera.Port.Contains(CameraAddress.ExposureField, StringComparison.Ordinal) =>
                new("exposure", $"needs the field {CameraAddress.ExposureField} in the camera's address"),
            { Format: { } name } when VideoFormat.Named(name) is null =>
                new("format", $"must be one of {string.Join(", ", VideoFormat.All.Select(format => format.Name))}"),
            _ => null,
        };
    }

    public override string ClaimIdentity(DeviceSettings device) =>
        CameraAddress.Is(device.Port) && CameraAddress.For(device.Port, exposure: 0) is { } uri
            ? Invariant($"http {(uri.IsLoopback ? "localhost" : uri.DnsSafeHost)} {uri.Port} {uri.PathAndQuery}")
            : base.ClaimIdentity(device);
}
