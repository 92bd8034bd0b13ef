using LensScanner.Devices.Cameras;
using LensScanner.Metrology.Imaging;

namespace LensScanner.Acquisition.Cameras;

/// <summary>A picture and the spots in it.</summary>
/// <param name="Exposure">In seconds. Null from a camera that keeps its own.</param>
internal sealed record Picture(Frame Frame, double? Exposure, SpotSurvey Survey);

/// <summary>
/// Chooses a camera's exposure. A mirror returns 25 times the light of bare glass and a coated face a twentieth, and a spot's peak
/// falls with its area too, so no one exposure serves every lens, nor always both spots of one lens.
/// </summary>
/// <param name="fixedExposure">The rig file's, which is then never changed.</param>
internal sealed class ExposureMeter(ICamera camera, double? fixedExposure)
{
    // Peaks, as parts of full scale. The aim leaves room for speckle, and the range is wide because a change costs frames.
    private const double Aim = 0.5;
    private const double Lowest = 0.25;
    private const double Highest = 0.75;

    /// <summary>The room's light may fill this part of full scale.</summary>
    private const double MostBackground = 0.3;

    /// <summary>A spot that is too faint to be seen is still short of saturation when it is exposed this many times longer.</summary>
    private const double SearchStep = 12;

    /// <summary>How much longer than the brightest spot a fainter one may be exposed: two steps of the search.</summary>
    private const double DeepestRatio = SearchStep * SearchStep;

    /// <summary>A smaller change than this is not worth its frames.</summary>
    private const double LeastChange = 1.3;

    // In seconds. A picture takes several frames, so a longer exposure would make a dark screen very slow to read.
    private const double FirstExposure = 0.005;
    private const double LongestExposure = 0.5;

    private const int MostPictures = 8;

    private double _exposure = FirstExposure;
    private double _faintRatio = SearchStep;

    /// <summary>A picture exposed for its brightest spot.</summary>
    public async Task<Picture> TakeAsync(CancellationToken cancellation)
    {
        if (camera.Exposures is not { } range)
        {
            return await TakeOneAsync(null, [], cancellation);
        }

        if (fixedExposure is { } seconds)
        {
            return await TakeOneAsync(range.Nearest(seconds), [], cancellation);
        }

        var picture = await MeterAsync(range, _exposure, LongestExposure, _ => [], cancellation);

        // A beam that comes back will most likely be as bright as it was.
        _exposure = picture.Survey.Spots.Count > 0 ? picture.Exposure!.Value : _exposure;
        return picture;
    }

    /// <summary>A longer exposure, for what was too faint in the first. Null if the camera can give none.</summary>
    /// <param name="measured">The spots of the first picture that need no more light. They will saturate, and are left out.</param>
    public async Task<Picture?> TakeDeeperAsync(Picture first, IReadOnlyList<Spot> measured, CancellationToken cancellation)
    {
        if (camera.Exposures is not { } range || fixedExposure is not null || first.Exposure is not { } shorter)
        {
            return null;
        }

        var longest = Math.Min(Math.Min(range.Longest, LongestExposure), DeepestRatio * shorter);
        var faint = first.Survey.Spots.Except(measured).MaxBy(spot => spot.Level);
        var start = Math.Min(longest, shorter * (faint is null ? _faintRatio : Aim / faint.Level));
        if (start < LeastChange * shorter)
        {
            return null;
        }

        var picture = await MeterAsync(range with { Shortest = shorter }, start, longest, Known, cancellation);
        _faintRatio = picture.Survey.Spots.Count > 0 ? Math.Max(2, picture.Exposure!.Value / shorter) : SearchStep;
        return picture;

        Glow[] Known(double exposure) => [.. measured.Select(spot => spot.Shape with { Peak = spot.Shape.Peak * exposure / shorter })];
    }

    /// <summary>By how much the exposure should change.</summary>
    private static double Correction(SpotSurvey survey)
    {
        var level = survey.Spots.Select(spot => spot.Level).DefaultIfEmpty().Max();
        var isSaturated = survey.Spots.Any(spot => spot.Flaws.HasFlag(SpotFlaws.Saturated));
        var roomAllows = MostBackground / Math.Max(survey.Background, 1e-3);
        return survey switch
        {
            // How far a spot is past full scale cannot be told, and one far past it is no longer a Gaussian at all.
            { Spots.Count: 0, IsBurntOut: true } => 1 / SearchStep,
            _ when isSaturated && level > Highest => 1.0 / 5,

            // Speckle, or a camera that stops short of full scale.
            _ when isSaturated => 1.0 / 2,
            _ when level > Highest => Aim / level,
            _ when level >= Lowest => 1,
            { Spots.Count: 0 } => Math.Clamp(roomAllows, 1, SearchStep),
            _ => Math.Clamp(roomAllows, 1, Aim / level),
        };
    }

    private async Task<Picture> MeterAsync(
        ExposureRange range, double start, double longest, Func<double, Glow[]> known, CancellationToken cancellation)
    {
        var exposure = range.Nearest(Math.Min(start, longest));
        for (var count = 1; ; count++)
        {
            var picture = await TakeOneAsync(exposure, known(exposure), cancellation);
            var correction = Correction(picture.Survey);

            // An exposure that was too long is not tried again, or the two would take turns.
            longest = correction < 1 ? exposure / LeastChange : longest;
            var next = range.Nearest(Math.Min(longest, exposure * correction));
            var isWorthIt = correction < 1 ? next < exposure : next >= LeastChange * exposure;
            if (!isWorthIt || count == MostPictures)
            {
                return picture;
            }

            exposure = next;
        }
    }

    private async Task<Picture> TakeOneAsync(double? exposure, Glow[] known, CancellationToken cancellation)
    {
        var frame = (await camera.CaptureAsync(exposure, cancellation)).ToFrame();
        return new(frame, exposure, SpotFinder.FindAll(frame, known));
    }
}
