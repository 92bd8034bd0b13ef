using LensScanner.Acquisition.Scanning;
using LensScanner.Devices;
using LensScanner.Devices.Cameras;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology.Imaging;

namespace LensScanner.Acquisition.Cameras;

/// <summary>What a camera saw at one reading, for a display.</summary>
/// <param name="Spots">In pixels, the most light first. A faint one may have been measured in a longer exposure than this frame.</param>
internal sealed record CameraView(Frame Frame, IReadOnlyList<Spot> Spots, SpotReading Reading);

/// <summary>A camera that watches the screen, as a detector: picture, spots, mm. Its centre is the origin of the calibration's target.</summary>
internal sealed class CameraDetector(ICamera camera, CameraCalibration calibration, DetectorSettings settings) : IDetector, IDevice, IDisposable
{
    /// <summary>A spot that peaks below this part of full scale is measured again in a longer exposure.</summary>
    private const double LeastGoodLevel = 0.12;

    /// <summary>The exposure that light is referred to, in seconds.</summary>
    private const double UnitExposure = 0.01;

    private readonly ExposureMeter _meter = new(camera, settings.Exposure);
    private bool _isIdentified;
    private CameraView? _lastView;

    /// <summary>Safe to read from any thread.</summary>
    public CameraView? LastView => Volatile.Read(ref _lastView);

    public double HalfWidth => settings.HalfWidth ?? settings.Gain * Math.Min(-calibration.Covered.MinX, calibration.Covered.MaxX);

    public async Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation)
    {
        var identity = await camera.IdentifyAsync(cancellation);
        if (calibration.IsSimulated && !identity.IsSimulated)
        {
            throw new RigFaultException($"The camera on {settings.Port} is a real one, but its calibration is of the simulated camera; calibrate it.");
        }

        _isIdentified = true;
        return identity;
    }

    public async Task<SpotReading> ReadAsync(CancellationToken cancellation)
    {
        var picture = await TakeAsync(cancellation);
        var reading = Report(picture, [.. SeenIn(picture)]);

        // No state of a reading names these two, and the operator needs the cause.
        var isSeen = reading.State is not (SpotState.Dark or SpotState.Saturated);
        if (isSeen && picture.Survey.Main!.Flaws.HasFlag(SpotFlaws.SecondSpot))
        {
            throw new SpotLostException("the camera sees two spots of similar brightness, so the lens's back face reflects too");
        }

        return reading.Spots is [{ State: SpotState.Good, Overlap: SpotOverlap.Unresolved }, ..]
            ? throw new SpotLostException("a second reflection overlaps the spot, so keep the points off the lens's axis")
            : reading;
    }

    public async Task<SpotReading> ReadAllAsync(CancellationToken cancellation)
    {
        var first = await TakeAsync(cancellation);
        var seen = SeenIn(first).ToList();
        var measured = seen.Select(one => one.Spot).Where(spot => spot.Level >= LeastGoodLevel).ToList();
        if (measured is [{ Flaws: SpotFlaws.None or SpotFlaws.Clipped }] && await _meter.TakeDeeperAsync(first, measured, cancellation) is { } deeper)
        {
            foreach (var fainter in SeenIn(deeper).Where(one => one.Spot.Level >= settings.MinLevel))
            {
                // Close to the bright spot, the first picture shows a faint one better than the longer exposure does.
                var earlier = seen.Find(one => !measured.Contains(one.Spot) && one.Spot.Shape.Separation(fainter.Spot.Shape) < 1);
                if (earlier is null)
                {
                    seen.Add(fainter);
                }
                else if (fainter.Resolved.IsMeasurable && !fainter.Spot.IsOverlapped)
                {
                    seen[seen.IndexOf(earlier)] = fainter;
                }
            }
        }

        return Report(first, seen);
    }

    public void Dispose() => camera.Dispose();

    private async Task<Picture> TakeAsync(CancellationToken cancellation)
    {
        if (!_isIdentified)
        {
            await IdentifyAsync(cancellation);
        }

        return await _meter.TakeAsync(cancellation);
    }

    /// <summary>No spot counts unless the brightest reaches the rig file's least level.</summary>
    private IEnumerable<SeenSpot> SeenIn(Picture picture) =>
        picture.Survey.Main?.Level >= settings.MinLevel ? picture.Survey.Spots.Select(spot => new SeenSpot(spot, Resolve(spot, picture))) : [];

    private ResolvedSpot Resolve(Spot spot, Picture picture)
    {
        var onScreen = calibration.OnScreen(spot);
        var isOutside = spot.Flaws.HasFlag(SpotFlaws.Clipped) || !calibration.Covered.Contains(onScreen.X, onScreen.Y);
        var state = spot.Flaws.HasFlag(SpotFlaws.Saturated) ? SpotState.Saturated : isOutside ? SpotState.Clipped : SpotState.Good;
        var overlap = spot.Flaws.HasFlag(SpotFlaws.GhostTooClose) ? SpotOverlap.Unresolved : spot.IsOverlapped ? SpotOverlap.Modelled : SpotOverlap.Clear;
        var noise = onScreen.UncertaintyOf(spot.Noise).X;
        var whole = onScreen.UncertaintyOf((spot.X.StandardUncertainty, spot.Y.StandardUncertainty)).X;
        var light = onScreen.Light * UnitExposure / (picture.Exposure ?? UnitExposure);
        var gain = settings.Gain;
        return new(state, overlap, settings.Sign * gain * onScreen.X, gain * onScreen.Y, gain * noise, light, gain * onScreen.DiameterX, gain * onScreen.DiameterY)
        {
            UFixed = gain * Math.Sqrt(Math.Max(0, (whole * whole) - (noise * noise))),
        };
    }

    private SpotReading Report(Picture picture, List<SeenSpot> seen)
    {
        var spots = seen.OrderByDescending(one => one.Resolved.Light).ToList();
        var level = picture.Survey.Main?.Level ?? 0;
        var reading = spots switch
        {
            [{ Resolved: var first }, ..] =>
                new SpotReading(first is { State: SpotState.Good, IsMeasurable: false } ? SpotState.Clipped : first.State, first.X, first.Y, level),
            _ when picture.Survey is { Spots.Count: 0, IsBurntOut: true } => new(SpotState.Saturated, 0, 0, 1),
            _ => new(SpotState.Dark, 0, 0, level),
        };
        reading = reading with { Spots = spots.ConvertAll(one => one.Resolved) };
        Volatile.Write(ref _lastView, new(picture.Frame, spots.ConvertAll(one => one.Spot), reading));
        return reading;
    }

    private sealed record SeenSpot(Spot Spot, ResolvedSpot Resolved);
}

internal static class CameraFrames
{
    public static Frame ToFrame(this VideoFrame frame) => new(frame.Width, frame.Height, frame.Pixels, frame.FullScale) { JpegSteps = frame.JpegSteps };
}
