using System.Numerics.Tensors;

namespace LensScanner.Metrology.Imaging;

/// <summary>
/// Finds the spots in a frame, the brightest first, by fitting an elliptical Gaussian on a sloping background to each, or two where
/// they overlap. A fit weighs the spot's flanks, which hold its position; a first moment weighs far pixels most, and so
/// is pulled by whatever else is there. See docs/camera.md.
/// </summary>
internal sealed class SpotFinder
{
    /// <summary>The least share of the strongest spot's light that counts. The best coatings return a fortieth of what bare glass does.</summary>
    public const double LeastShare = 0.01;

    private const int SmallestFrame = 16;

    /// <summary>A lens gives two spots; the rest is for stray light.</summary>
    private const int MostCandidates = 5;

    /// <summary>A frame with more is a picture of something else, and the search for them stops.</summary>
    private const int MostHotClusters = 500;

    /// <summary>A spot's peak over its own uncertainty. Noise reaches 5 somewhere in a large frame.</summary>
    private const double LeastSignificance = 6;

    /// <summary>Light that no Gaussian fits may be a spot in pieces, if it stands this many times the noise above the background.</summary>
    private const double LeastBrokenPeak = 4;

    /// <summary>Light below this share of a spot's peak and light is not searched for pieces or a partner, which is slow. A longer exposure shows it better.</summary>
    private const double LeastBrokenShare = 0.1;

    /// <summary>A Gaussian has fallen to 1 % here. What is left of it then stays below <see cref="FaintestPeakShare"/>.</summary>
    private const double ErasedSigmas = 3;
    private const double FaintestPeakShare = 0.02;

    /// <summary>The lobes of real beams were found to have up to 3.4 % of their light.</summary>
    private const double WingShare = 0.05;

    /// <summary>Spots whose widths differ by more than this need bins of their own, so they are fitted one after the other.</summary>
    private const double MostWidthRatio = 4;

    /// <summary>The <see cref="Glow.Separation"/> below which one spot's light lies on another.</summary>
    private const double Touching = 3;

    private readonly Frame _frame;
    private readonly CoarseView _view;
    private readonly IReadOnlyList<Glow> _known;
    private readonly double _noise;
    private readonly List<FittedSpot> _found = [];
    private int _hotClusterCount;

    private SpotFinder(Frame frame, CoarseView view, IReadOnlyList<Glow> known)
    {
        _frame = frame;
        _view = view;
        _known = known;
        _noise = double.Hypot(PixelNoise(frame), frame.JpegSteps is { } steps ? JpegError.PixelDeviation(steps) : 0);
    }

    /// <summary>The spot with the highest peak. Null where the frame shows none.</summary>
    public static Spot? Find(Frame frame) => FindAll(frame).Main;

    /// <param name="known">Spots that a shorter exposure has measured, with the peaks that they would have in this one. They are left out.</param>
    public static SpotSurvey FindAll(Frame frame, params IReadOnlyList<Glow> known)
    {
        if (frame.Width < SmallestFrame || frame.Height < SmallestFrame)
        {
            return new([], 0, 0);
        }

        using var view = new CoarseView(frame);
        return new SpotFinder(frame, view, known).Survey();
    }

    private SpotSurvey Survey()
    {
        foreach (var glow in _known)
        {
            _view.Erase(glow, PixelBox.SigmasToCover(glow, _noise));
        }

        var highest = NextPeak();
        FindCandidates(highest);
        if (_found.Count == 0 && _known.Count == 0 && DimSearch.Guess(_frame, _noise) is { } dim)
        {
            _found.AddRange(Measure(dim, mayBeInPieces: false).Where(IsNew));
        }

        foreach (var spot in _found.ToList())
        {
            Refit(spot);
        }

        JoinFringes();
        var glows = _found.Select(spot => spot.Glow).Concat(_known).ToList();
        var spots = _found.Where(spot => IsSpot(spot.Glow, glows))
            .Select(spot => Describe(spot, glows))
            .OrderByDescending(spot => spot.Light);
        var background = _view.BackgroundAt(_frame.Width / 2.0, _frame.Height / 2.0);
        return new([.. spots], background / _frame.FullScale, (background + highest) / _frame.FullScale);
    }

    /// <summary>The height of the brightest light that is left, and is no cluster of hot pixels.</summary>
    private float NextPeak()
    {
        var peak = _view.Peak;
        while (peak > 0 && _hotClusterCount++ < MostHotClusters && HotClusters.Within(_frame, _view.CellOf(peak), _noise) is [var cluster, ..])
        {
            _view.Erase(cluster);
            peak = _view.Peak;
        }

        return peak;
    }

    private void FindCandidates(float highest)
    {
        var ripple = _frame.JpegSteps is { } steps ? JpegError.Ripple(steps) : 0;
        var faintest = Math.Max((4 * _noise) + 2 + ripple, FaintestPeakShare * highest);
        var peak = highest;

        // The brightest light is worth a fit even where noise could just reach as high, since the fit will tell.
        var faintestFirst = (2.5 * _noise) + 1 + ripple;
        for (var tried = 0; tried < MostCandidates && peak >= (tried == 0 ? faintestFirst : faintest); tried++, peak = NextPeak())
        {
            // The coarse view can misjudge a small spot's light by half.
            var guess = _view.TakeBrightest(peak);
            var isWorthFitting = _found.TrueForAll(spot => 2 * guess.Flux > LeastShare * spot.Glow.Flux);

            // Where the brightest light was no spot, the rest is more of the same.
            var mayBeInPieces = tried == 0 || _found.Count > 0;
            var spots = isWorthFitting ? Measure(guess, mayBeInPieces) : [];
            _view.Erase(guess, sigmas: 1);
            foreach (var spot in spots.Where(IsNew))
            {
                _found.Add(spot);
                _view.Erase(spot.Glow, ErasedSigmas);
            }
        }
    }

    /// <summary>The spot, or the two, that some light belongs to. That light may be only a grain of speckle or a fringe.</summary>
    /// <param name="mayBeInPieces">Whether to look further if no Gaussian fits the light itself.</param>
    private FittedSpot[] Measure(Glow guess, bool mayBeInPieces, FittedSpot? except = null)
    {
        var fit = FitOne(guess, except);
        if (_found.Exists(other => guess.Peak < LeastBrokenShare * other.Glow.Peak && guess.Flux < LeastBrokenShare * other.Glow.Flux))
        {
            return fit is null ? [] : [SpotSeparation.Uneven(fit, 0)];
        }

        var spots = fit is null ? [] : SpotSeparation.Apply(fit);
        if (spots.Length == 0 && (!mayBeInPieces || guess.Peak < LeastBrokenPeak * _noise || !IsInFrame(guess.Blurred(3 * guess.VarianceX))))
        {
            return [];
        }

        if (spots.Length == 0 || Speckle.IsPart(spots[0].Fit))
        {
            var part = spots.Length == 0 ? guess : spots[0].Glow;
            var whole = Speckle.Whole(part, spots.Sum(spot => spot.Glow.Flux), start => FitOne(start, except));
            spots = whole is null ? spots : SpotSeparation.Apply(whole);
        }

        if (spots.Length > 0 && !FringedSpot.IsPossible(spots))
        {
            return spots;
        }

        var strongest = spots.Select(spot => spot.Glow).DefaultIfEmpty(guess).MaxBy(glow => glow.Flux);
        var fringed = FringedSpot.Try(Around(strongest.Blurred(Math.Pow(strongest.MajorSigma, 2) - strongest.Round().VarianceX), except), strongest);
        return fringed is not null && IsInFrame(fringed.Glow) && fringed.Fit.Significance(0) > LeastSignificance ? [fringed] : spots;
    }

    // What is left of a spot that has been subtracted may be fitted again.
    private bool IsNew(FittedSpot spot) => IsInFrame(spot.Glow) && !_found.Exists(other => IsPartOf(spot.Glow, other)) && _found.TrueForAll(
        other => other.Fit == spot.Fit || other.Glow.Separation(spot.Glow) > 1 || spot.Glow.Sigma > 2 * other.Glow.Sigma);

    private static bool IsPartOf(Glow glow, FittedSpot spot) => IsWing(glow, spot) || Speckle.IsGrain(glow, spot.Fit, spot.Glow);

    /// <summary>A beam that is no Gaussian has faint lobes beside it, which are part of it.</summary>
    private static bool IsWing(Glow glow, FittedSpot beam) =>
        beam.Fit.Residuals.HavePattern && glow.Peak < WingShare * beam.Glow.Peak && glow.Flux < WingShare * beam.Glow.Flux
        && glow.Separation(beam.Glow) < Touching;

    /// <summary>Fits a spot again if it was fitted before a neighbour was found, or in bins that suited the neighbour.</summary>
    private void Refit(FittedSpot spot)
    {
        var place = _found.IndexOf(spot);
        var partner = _found.Find(other => other != spot && other.Fit == spot.Fit);
        var needsRefit = partner is null
            ? _found.Skip(place + 1).Any(later => Reaches(later.Glow, spot.Glow))
            : Math.Max(partner.Glow.Sigma / spot.Glow.Sigma, spot.Glow.Sigma / partner.Glow.Sigma) > MostWidthRatio;
        if (needsRefit && Measure(spot.Glow, mayBeInPieces: false, except: spot) is [var better])
        {
            _found[place] = better;
        }
    }

    private void JoinFringes()
    {
        var fringes = Fringes.Among(_found);
        if (fringes.Count == 0)
        {
            return;
        }

        var envelope = Fringes.Envelope(fringes);
        var surroundings = new Surroundings(_frame, _view.BackgroundAt(envelope.X, envelope.Y), _noise) { Masked = _known };
        var whole = GlowFit.Try(new SpotPatch(surroundings, envelope), envelope);

        // The fit may slide back onto one fringe, which is then known to be no spot.
        var isWhole = whole is not null && whole.First.Sigma > Fringes.LeastWidth * envelope.Sigma;
        _found.RemoveAll(fringes.Contains);
        _found.Add(isWhole
            ? new(whole!, 0) { IsBlend = fringes.Count < Fringes.FewestForCertain }
            : fringes[0] with { IsBlend = true, Doubt = (envelope.SigmaX, envelope.SigmaY) });
    }

    // The patch is cut again while the fit shows that it was cut for a spot of another size or place.
    private GlowFit? FitOne(Glow guess, FittedSpot? except = null)
    {
        for (var attempt = 1; ; attempt++)
        {
            var patch = new SpotPatch(Around(guess, except), guess);
            if (GlowFit.Try(patch, guess) is not { } fit || !(fit.Significance(0) > LeastSignificance) || !IsInFrame(fit.First))
            {
                return null;
            }

            var growth = fit.First.Sigma / guess.Sigma;
            if (attempt == 3 || (growth < 1.25 && (growth > 0.7 || patch.Bin == 1) && guess.SigmasTo(fit.First.X, fit.First.Y) < 1))
            {
                return fit;
            }

            guess = fit.First;
        }
    }

    private Surroundings Around(Glow guess, FittedSpot? except)
    {
        var near = _found.Where(other => other != except).Select(other => other.Glow).Where(glow => Reaches(glow, guess)).ToList();
        var narrow = near.FindAll(glow => MostWidthRatio * glow.Sigma < guess.Sigma);
        return new(_frame, _view.BackgroundAt(guess.X, guess.Y), _noise)
        {
            Subtracted = [.. near.Except(narrow)],
            Masked = [.. narrow, .. _known.Where(glow => Reaches(glow, guess))],
        };
    }

    /// <summary>Whether a glow's light may fall in the patch of another.</summary>
    private bool Reaches(Glow glow, Glow other) => PixelBox.Covering(glow, _noise).Meets(PixelBox.Around(other.Blurred(4), sigmas: 5));

    // Light that is wider than the frame is the room's, and no spot.
    private bool IsInFrame(Glow glow) =>
        3 * glow.SigmaX < _frame.Width && 3 * glow.SigmaY < _frame.Height
        && glow.SigmasTo(Math.Clamp(glow.X, 0, _frame.Width), Math.Clamp(glow.Y, 0, _frame.Height)) < 3;

    private static bool IsSpot(Glow glow, List<Glow> all) => all.TrueForAll(other => glow.Flux > LeastShare * other.Flux && !glow.IsHaloOf(other));

    private Spot Describe(FittedSpot spot, List<Glow> all)
    {
        var glow = spot.Glow;
        var isOverlapped = all.Exists(other => other != glow && other.Separation(glow) < Touching && IsSpot(other, all));

        // A centre under a mask was only inferred from one flank, unless the mask is small.
        var isHidden = _known.Any(other => PixelBox.Covering(other, _noise).Contains(glow.X, glow.Y) && glow.Sigma < MostWidthRatio * other.Sigma);
        return (spot with { IsBlend = spot.IsBlend || isHidden }).Describe(isOverlapped);
    }

    // From differences between neighbours all over the frame, without the largest tenth, where edges and hot pixels are.
    private static double PixelNoise(Frame frame)
    {
        const int Side = 20;
        const double TrimmedMeanPerSigma = 0.93;
        Span<int> differences = stackalloc int[Side * Side];
        for (var i = 0; i < differences.Length; i++)
        {
            var (row, x) = (i / Side * frame.Height / Side, i % Side * (frame.Width - 1) / Side);
            differences[i] = Math.Abs(frame.Row(row)[x] - frame.Row(row)[x + 1]);
        }

        differences.Sort();
        var kept = differences[..(differences.Length * 9 / 10)];
        return TensorPrimitives.Sum<int>(kept) / (TrimmedMeanPerSigma * kept.Length);
    }
}
