using LensScanner.Acquisition.Scanning.Spots;

namespace LensScanner.Acquisition.Scanning;

/// <summary>Follows a lens's reflections from offset to offset, through faults that pass. It knows nothing of the lens but what it has seen.</summary>
/// <param name="points">How many the scan will have.</param>
internal sealed class SpotTracker(RigContext context, int points)
{
    /// <summary>In mm. The first step from a lone sighting keeps the spot of even a 5 mm lens at 100 mm on a PSD.</summary>
    private const double FirstStride = 0.1;

    /// <summary>A step may be this many times as long as the trail behind it, and this long in mm, or a quarter of the trail.</summary>
    private const double StrideGrowth = 3, LongestStride = 2.5;

    /// <summary>A target that is this much farther than a stride is still reached in one.</summary>
    private const double Stretch = 1.4;

    /// <summary>In mm: the step in which a stretch of offsets that cannot be measured is crossed.</summary>
    private const double GapStep = 0.05;

    /// <summary>A spot belongs to the lens if it misses its prediction by less than this many mm, plus this part of its predicted move.</summary>
    private const double MostMiss = 1.5, MostRelativeMiss = 0.3;

    /// <summary>The part of its light that a spot keeps from one sighting to the next, however roughly either was measured.</summary>
    public const double RoughlyAllLight = 0.72;

    private readonly List<(double From, double To)> _avoided = [];

    public Suspender Suspender { get; } = new(context);

    public PointTaker Taker { get; } = new(context, points);

    public IReadOnlyList<TrackedScreen> Screens => Taker.Screens;

    /// <summary>The reflection that every point has, on the near screen.</summary>
    public SpotTrail Main => Screens[0].Main;

    public SpotTrail? Other => Screens[0].Other;

    public bool HasCarriage => (context.Rig.Carriage ?? context.Rig.FarCarriage) is not null;

    /// <summary>
    /// A spot that keeps less than this part of its light may be cut by the lens's edge, and then comes from the wrong place.
    /// A camera measures light less well than a PSD.
    /// </summary>
    public double AllLight => context.Rig.Settings.Detector.Driver == Devices.Rigs.Drivers.Camera ? 0.88 : 0.95;

    /// <summary>Whether the spot is bright enough for its level to show that a part of it is missing.</summary>
    public bool LightShowsEdges => Main.Expect(Main.Low).Light * (1 - AllLight) >= PsdInspector.LevelStep;

    /// <summary>Done after the rig has been made ready again, before anything else is measured.</summary>
    public Func<CancellationToken, Task>? AfterRecovery { get; set; }

    /// <summary>Starts the trails from a point that was taken earlier, of a lens with one spot.</summary>
    public void Recall(ScanPoint point)
    {
        foreach (var (screen, spot) in Screens.Zip(point.Far is { } far ? [point.Near, far] : new[] { point.Near }))
        {
            screen.Main.Add(point.H, new SpotEstimate(spot.B, 0, spot.Light ?? 0));
        }
    }

    /// <summary>Keeps later visits away from a place where the spots overlap, or the lens has a speck.</summary>
    public void Avoid(double h, double halfWidth) => _avoided.Add((h - halfWidth, h + halfWidth));

    public bool IsMeasurable(double h) => !_avoided.Exists(gap => h > gap.From && h < gap.To) && Screens.All(screen => screen.SeparatesAt(h));

    public bool Reaches(double h) => Screens.All(screen => screen.Main.IsEmpty || screen.Reaches(screen.Main, h));

    public bool HasOtherAt(double h) =>
        Other is not null && h >= Other.Low - LongestStride && h <= Other.High + LongestStride && Screens[0].Reaches(Other, h);

    /// <summary>The outermost offset at which the spot has been seen.</summary>
    /// <param name="side">1 or −1.</param>
    public double Frontier(int side) => side > 0 ? Main.High : Main.Low;

    /// <summary>Where to look on the way to an offset that is too far from what has been seen to be predicted; or null.</summary>
    public double? StoneToward(double h)
    {
        var side = h > Main.High ? 1 : -1;
        var span = Main.High - Main.Low;
        var stride = Math.Clamp(StrideGrowth * span, FirstStride, Math.Max(LongestStride, span / 4));
        if (side * (h - Frontier(side)) <= Stretch * stride)
        {
            return null;
        }

        for (var stone = Frontier(side) + (side * stride); side * (h - stone) > GapStep; stone += side * GapStep)
        {
            if (IsMeasurable(stone))
            {
                return stone;
            }
        }

        return null;
    }

    /// <summary>Whether a spot is where the lens would send it, and whole.</summary>
    /// <param name="leastLight">As a part of that at the nearest sighting.</param>
    public bool BelongsToLens(double h, SpotEstimate spot, double leastLight)
    {
        if (Main.IsEmpty)
        {
            return true;
        }

        var expected = Main.Expect(h);
        var move = Math.Abs(expected.B - Main.Expect(Main.NearestTo(h)).B);
        var isInPlace = Main.High == Main.Low || Math.Abs(spot.B - expected.B) <= MostMiss + (MostRelativeMiss * move);
        var rounding = Math.Min(PsdInspector.LevelStep, expected.Light / 2);
        return isInPlace && spot.Light + rounding >= leastLight * expected.Light;
    }

    /// <summary>Light from the wrong place proves nothing of the beam, as a detector that has frozen gives that too.</summary>
    /// <exception cref="SpotLostException">The spot is not where it was seen before.</exception>
    public void RequireInPlace(double h, SpotEstimate spot)
    {
        if (!BelongsToLens(h, spot, leastLight: 0))
        {
            throw new SpotLostException("the spot is no longer where it was");
        }
    }

    /// <summary>Measures the spots, and waits for a beam that is not there.</summary>
    public async Task<Visit<MeasuredSpots>> MeasureAsync(double h, CancellationToken cancellation) =>
        Record(await WaitingAsync(h, search => ReadAsync(h, search, cancellation), cancellation));

    /// <summary>Measures where the spots were seen before. If their light has changed, the laser's has, and all sightings are scaled alike.</summary>
    public async Task RevisitAsync(double h, CancellationToken cancellation)
    {
        var before = Main.Expect(h).Light;
        var visit = await WaitingAsync(
            h,
            async search =>
            {
                var again = await ReadAsync(h, search, cancellation);
                RequireInPlace(again.H, again.Screens[0].Main.Estimate);
                return again;
            },
            cancellation);
        var now = visit.Screens[0].Main.Estimate.Light;
        if (before > 0 && Math.Abs(now - before) > PsdInspector.LevelStep)
        {
            foreach (var screen in Screens)
            {
                screen.Main.ScaleLight(now / before);
                screen.Other?.ScaleLight(now / before);
            }
        }

        Record(visit);
    }

    /// <summary>As <see cref="MeasureAsync"/>, for use within <see cref="AfterRecovery"/>.</summary>
    public Task<Visit<MeasuredSpots>> RemeasureAsync(double h, CancellationToken cancellation) =>
        Suspender.MeasureAsync(h, search => ReadAsync(h, search ? Search.Nearby : Search.None, cancellation), cancellation);

    /// <summary>Measures the spots if the lens sends them there, and gives null at once if it does not.</summary>
    public async Task<Visit<MeasuredSpots>?> TryMeasureAsync(double h, double leastLight, CancellationToken cancellation)
    {
        var visit = await TryAsync(h, () => ReadAsync(h, Search.None, cancellation), cancellation);
        return visit is not null && BelongsToLens(visit.H, visit.Screens[0].Main.Estimate, leastLight) ? Record(visit) : null;
    }

    /// <summary>Makes a visit through any fault that passes, a lost beam among them.</summary>
    public Task<T> WaitingAsync<T>(double h, Func<Search, Task<T>> visit, CancellationToken cancellation) => Suspender.RecoveringAsync(
        async hasRecovered =>
        {
            if (hasRecovered && AfterRecovery is not null)
            {
                await AfterRecovery(cancellation);
            }

            var widest = Main.IsEmpty ? Search.Everywhere : Search.Nearby;
            return await Suspender.MeasureAsync(h, search => visit(search ? widest : Search.None), cancellation);
        },
        cancellation);

    /// <summary>Makes a visit through any fault that passes, but gives null for a spot that is not there.</summary>
    public Task<T?> TryAsync<T>(double h, Func<Task<T>> visit, CancellationToken cancellation)
        where T : class => WaitingAsync<T?>(
        h,
        async _ =>
        {
            try
            {
                return await visit();
            }
            catch (Exception error) when (error is SpotLostException { MayBeAnEdge: true } or SpotOutOfReachException)
            {
                // A controller that has restarted has switched the laser off, and says so only when asked.
                await context.Rig.Stage.ReadPositionAsync(cancellation);
                return null;
            }
        },
        cancellation);

    /// <summary>One try at measuring the spots, which the trails do not yet hear of.</summary>
    public Task<Visit<MeasuredSpots>> ReadAsync(double h, Search search, CancellationToken cancellation) =>
        Taker.VisitAsync(h, Screens[0].FirstPlace(h), (screen, _) => screen.MeasureAsync(h, search, cancellation), cancellation);

    public Visit<MeasuredSpots> Record(Visit<MeasuredSpots> visit)
    {
        foreach (var (screen, spots) in Screens.Zip(visit.Screens))
        {
            screen.Record(visit.H, spots);
        }

        return visit;
    }
}
