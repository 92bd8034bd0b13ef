namespace LensScanner.Simulation.Cameras;

/// <summary>
/// A virtual camera as a streaming server presents one. Like such a server it hands out the last frame that it finished, which may be
/// from before the request.
/// </summary>
internal sealed class ServedCamera(VirtualCamera camera, TimeProvider time)
{
    /// <summary>By which a driver knows that the pictures are simulated.</summary>
    public const string ServerName = "LensScanner simulated camera";

    /// <summary>What a rig file must allow, in seconds: one frame at the fastest rate.</summary>
    public const double Latency = 0.04;

    private const double FastestFrame = 1 / 30.0;
    private const int Quality = 90;

    private readonly Lock _sync = new();
    private byte[]? _finished;
    private byte[]? _underWay;
    private DateTimeOffset _due;

    /// <summary>A JPEG picture, or null while the camera is unplugged.</summary>
    /// <param name="query">Of the request. It may give the exposure in microseconds, as <c>?exposure=5000</c>.</param>
    public byte[]? Next(string query)
    {
        var exposure = ExposureIn(query);
        lock (_sync)
        {
            if (camera.Webcam.IsPluggedIn && time.GetUtcNow() >= _due)
            {
                FinishFrame(exposure);
            }

            return camera.Webcam.IsPluggedIn ? _finished : null;
        }
    }

    private static double ExposureIn(string query) =>
        int.TryParse(System.Web.HttpUtility.ParseQueryString(query)["exposure"], out var microseconds)
            ? Math.Clamp(microseconds, 1, 10_000_000) / 1e6
            : VirtualCamera.UsualExposure;

    /// <summary>Frames are rendered only while someone asks for them.</summary>
    private void FinishFrame(double nextExposure)
    {
        var picture = _underWay ?? Expose(nextExposure);
        _finished = camera.Webcam.NextTrouble() switch
        {
            FrameTrouble.None => picture,
            FrameTrouble.Damaged => picture[..(picture.Length / 2)],
            _ => _finished,
        };
        _underWay = Expose(nextExposure);
        _due = time.GetUtcNow().AddSeconds(Math.Max(FastestFrame, nextExposure));
    }

    private byte[] Expose(double exposure) => Jpeg.Encode(camera.Expose(exposure), VirtualCamera.Width, VirtualCamera.Height, Quality);
}
