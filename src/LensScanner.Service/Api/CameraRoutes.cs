using LensScanner.Acquisition.Cameras;
using LensScanner.Acquisition.Engine;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace LensScanner.Service.Api;

internal sealed class CameraRoutes(RigEngine engine)
{
    private RigCamera Camera => engine.Rig.Camera ?? throw new NotFoundException("This rig's detector is not a camera.");

    public void Map(RouteGroupBuilder routes)
    {
        routes.MapGet("/rig/camera", Picture).Describe("getPicture", "The camera's last picture, or with zoom=true the part around the spot.")
            .Produces<Stream>(contentType: "image/png");
        routes.MapGet("/rig/camera/calibration", Calibration).Describe("getCameraCalibration", "The camera's calibration, if it has one.");
        routes.MapPost("/rig/camera/calibration", CalibrateAsync)
            .Describe("calibrateCamera", "Calibrate the camera on the printed target, with the laser off. Refused while the queue holds a job.");
    }

    private FileContentHttpResult Picture(bool? zoom)
    {
        var view = Camera.LastView ?? throw new NotFoundException("The camera has taken no picture yet; switch the laser on, or start a scan.");
        return TypedResults.Bytes(CameraPicture.ToPng(view, zoom == true), "image/png");
    }

    private Ok<CameraCalibrationSummary> Calibration() =>
        TypedResults.Ok(CameraRecalibration.Summary(Camera.Calibration ?? throw new NotFoundException("The camera has no calibration yet.")));

    private async Task<Ok<CameraChangeAnswer>> CalibrateAsync(RequestBody<CameraCalibrationRequest> request) =>
        TypedResults.Ok(await engine.CalibrateCameraAsync(request.Value));
}
