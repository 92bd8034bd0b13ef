namespace LensScanner.Simulation.Cameras;

/// <summary>
/// A virtual camera as a streaming server presents one. Like such a server it hands out the last frame that it finished, which may be
/// from before the request.
/// </summary>
internal sealed class ServedCamera(VirtualCamera camera)
{
    /// <summary>By which a driver knows that the pictures are simulated.</summary>
    public const string ServerName = "LensScanner simulated camera";

    private const int Quality = 90;

    private readonly Lock _sync = new();
    private byte[]? _finished;

    /// <summary>A JPEG picture, or null while the camera is unplugged.</summary>
    /// <param name="query">Of the request. It may give the exposure in microseconds, as <c>?exposure=5000</c>.</param>
    public byte[]? Next(string query)
    {
        var exposure = ExposureIn(query);
        lock (_sync)
        {
            var trouble = camera.Webcam.IsPluggedIn ? camera.Webcam.NextTrouble() : FrameTrouble.Stall;
            if (trouble == FrameTrouble.Stall)
            {
                return null;
            }

            var picture = _finished ?? Expose(exposure);
            _finished = trouble == FrameTrouble.Lost ? picture : Expose(exposure);
            return trouble == FrameTrouble.Damaged ? picture[..(picture.Length / 2)] : picture;
        }
    }

    private static double ExposureIn(string query) =>
        int.TryParse(System.Web.HttpUtility.ParseQueryString(query)["exposure"], out var microseconds)
            ? Math.Clamp(microseconds, 1, 10_000_000) / 1e6
            : VirtualCamera.UsualExposure;

    private byte[] Expose(double exposure) => Jpeg.Encode(camera.Expose(exposure), VirtualCamera.Width, VirtualCamera.Height, Quality);
}
