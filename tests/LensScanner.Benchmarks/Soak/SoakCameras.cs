using System.Net;
using LensScanner.Acquisition.Cameras;
using LensScanner.Cli.Cameras;
using LensScanner.Devices.Cameras.Http;
using LensScanner.Simulation;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Cameras;

namespace LensScanner.Benchmarks.Soak;

internal static class SoakCameras
{
    /// <summary>The V4L2 driver, or for a camera with a latency the HTTP driver. No socket is opened, since none would keep to the soak's clock.</summary>
    public static CameraFactory For(VirtualBench bench) => (settings, screen) =>
    {
        if (settings.Latency is null)
        {
            return CameraWiring.For(new("rig.json", bench.Settings, null), bench)(settings, screen);
        }

        var served = settings with { Port = $"http://simulated.invalid/snapshot?exposure={CameraAddress.ExposureField}" };
        var camera = new HttpCamera(new(served, Size: null), bench.Time, new Server(new(new(bench, screen!), bench.Time)));
        return new CameraDetector(camera, CameraWiring.SimulatedCalibration(screen!.HalfWidth), settings);
    };

    private sealed class Server(ServedCamera camera) : HttpMessageHandler
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            var response = camera.Next(request.RequestUri!.Query) is { } picture
                ? new HttpResponseMessage { Content = new ByteArrayContent(picture) }
                : new HttpResponseMessage(HttpStatusCode.ServiceUnavailable);
            response.Headers.Add("Server", ServedCamera.ServerName);
            return Task.FromResult(response);
        }
    }
}
