using System.Globalization;

namespace LensScanner.Devices.Cameras.Http;

/// <summary>A camera's port that is the address of a snapshot or a Motion JPEG stream.</summary>
internal static class CameraAddress
{
    /// <summary>Where this stands in an address, the exposure is put in its place, in whole microseconds.</summary>
    public const string ExposureField = "{exposure}";

    public static bool Is(string port) =>
        port.StartsWith("http://", StringComparison.OrdinalIgnoreCase) || port.StartsWith("https://", StringComparison.OrdinalIgnoreCase);

    /// <summary>Null if it is no address.</summary>
    public static Uri? For(string port, double exposure)
    {
        var address = port.Replace(ExposureField, Math.Round(exposure * 1e6).ToString(CultureInfo.InvariantCulture), StringComparison.Ordinal);
        return Uri.TryCreate(address, UriKind.Absolute, out var uri) ? uri : null;
    }
}
