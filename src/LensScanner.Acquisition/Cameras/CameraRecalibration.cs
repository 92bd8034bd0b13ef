using LensScanner.Acquisition.Engine;
using LensScanner.Devices;
using LensScanner.Metrology;
using LensScanner.Metrology.Imaging;
using MathNet.Numerics;

namespace LensScanner.Acquisition.Cameras;

/// <summary>Calibrates the camera of a rig that stays open. If any step fails, the old calibration stays in use.</summary>
internal static class CameraRecalibration
{
    /// <summary>Two calibrations are compared at this many pixels each way.</summary>
    private const int Samples = 15;

    /// <summary>Refuses what cannot work, before the rig is taken.</summary>
    public static RigCamera Check(WatchedRig rig, CameraCalibrationRequest request)
    {
        var camera = rig.Camera ?? throw new NotFoundException("This rig's detector is not a camera.");
        if (request.Pitch is not (null or (> 0 and <= CameraCalibrationRequest.LargestPitch)))
        {
            throw new BadInputException(Invariant($"The pitch must be above 0 and at most {CameraCalibrationRequest.LargestPitch} mm."));
        }

        if ((request.Width, request.Height) is not ((null, null) or ( >= 16 and <= 7000, >= 16 and <= 7000)))
        {
            throw new BadInputException("Give both \"width\" and \"height\", from 16 to 7000 pixels, or neither.");
        }

        return camera.Save is not null || rig.Settings.Detector.IsSimulated
            ? camera
            : throw new ConflictException("The rig file names no \"calibration\" for the camera, so there is nowhere to keep one; add it, and start the service again.");
    }

    public static async Task<CameraChangeAnswer> RunAsync(WatchedRig rig, CameraCalibrationRequest request, CancellationToken cancellation)
    {
        var camera = Check(rig, request);

        // Someone is at the screen with the target.
        if (await rig.MakeSafeAsync() is { Count: > 0 } dangers)
        {
            throw new RigFaultException(string.Join(' ', dangers));
        }

        var picture = await camera.PhotographTargetAsync(request is { Width: { } width, Height: { } height } ? (width, height) : null, cancellation);
        var (calibration, warnings) = picture.Calibrate(request.Pitch ?? camera.UsualPitch);
        var change = camera.Calibration is { } old ? Compare(old, calibration) : null;
        cancellation.ThrowIfCancellationRequested();
        var saved = camera.Save?.Invoke(calibration);
        if (saved is null)
        {
            warnings = [.. warnings, new("not-kept", "The rig file names no \"calibration\", so the simulated camera keeps its own.")];
        }
        else
        {
            camera.Use(calibration);
            rig.Settings = rig.Settings with { Detector = rig.Settings.Detector with { CalibrationDigest = saved.Digest } };
            await rig.IdentifyAsync(cancellation);
        }

        return new(Summary(calibration), saved?.File, saved?.Previous, change, warnings);
    }

    public static CameraCalibrationSummary Summary(CameraCalibration calibration) => new(
        calibration.IsSimulated, calibration.Map.Width, calibration.Map.Height, calibration.Pitch, calibration.Dots, calibration.Residual, calibration.Covered);

    /// <summary>Null if the two have no part of a picture in common.</summary>
    public static CameraChange? Compare(CameraCalibration old, CameraCalibration now)
    {
        var width = now.Map.Width;
        var height = now.Map.Height;
        var places = Enumerable.Range(0, Samples * Samples)
            .Select(i => (Column: width * ((i % Samples) + 0.5) / Samples, Row: height * ((i / Samples) + 0.5) / Samples))
            .Select(pixel => (Old: old.Map.ToScreen(pixel.Column, pixel.Row), Now: now.Map.ToScreen(pixel.Column, pixel.Row)))
            .Where(place => old.Covered.Contains(place.Old.X, place.Old.Y) && now.Covered.Contains(place.Now.X, place.Now.Y))
            .ToList();
        if ((old.Map.Width, old.Map.Height) != (width, height) || places.Count < Samples)
        {
            return null;
        }

        var (_, slope) = Fit.Line([.. places.Select(place => place.Old.X)], [.. places.Select(place => place.Now.X)]);
        return new(places.Max(place => double.Hypot(place.Now.X - place.Old.X, place.Now.Y - place.Old.Y)), slope - 1);
    }
}
