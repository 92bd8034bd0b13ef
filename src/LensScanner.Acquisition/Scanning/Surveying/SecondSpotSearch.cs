using LensScanner.Acquisition.Scanning.Spots;

namespace LensScanner.Acquisition.Scanning.Surveying;

internal enum Scrutiny
{
    /// <summary>Enough to see that the spot is still alone.</summary>
    Quick,

    /// <summary>Measures its width too.</summary>
    Full,

    /// <summary>Looks over the detector's whole reach too.</summary>
    Everywhere,
}

/// <summary>Watches the light for a second reflection while the survey follows it, and starts a trail for each once they can be told apart.</summary>
internal sealed class SecondSpotSearch(SpotTracker tracker, double low, double high)
{
    /// <summary>In mm. A first step that is smaller than the beam moves each spot by less than its own width, so they cannot be confused.</summary>
    private static readonly double[] FirstSteps = [0.03, 0.12, 0.4];

    private readonly List<(double H, Inspection Inspection)> _inspections = [];

    /// <summary>Whether the light is still followed as one spot.</summary>
    public bool IsOpen => tracker.Other is null;

    /// <summary>The side on which the two spots were found, and on which they go on parting: 1 or −1.</summary>
    public int Outward { get; private set; } = 1;

    /// <summary>Whether the light that could not be separated is two reflections all the same.</summary>
    public bool ShowsBlend(double axis) => Blend.Shows(_inspections, tracker.Main, axis);

    /// <summary>Whether the light's width has been measured within this many mm of an offset.</summary>
    public bool HasWidthNear(double h, double within) => _inspections.Exists(look => look.Inspection.USigma is not null && Math.Abs(look.H - h) <= within);

    /// <summary>One try at inspecting the light on each screen.</summary>
    public Task<Visit<Inspection>> LookAsync(double h, Scrutiny scrutiny, Search search, CancellationToken cancellation)
    {
        var near = tracker.Screens[0];
        return tracker.Taker.VisitAsync(h, near.FirstPlace(h), (screen, _) => InspectAsync(screen, h, scrutiny, search, cancellation), cancellation);
    }

    /// <summary>Looks where the light was seen before, and waits there if it is lost.</summary>
    public Task RevisitAsync(double h, CancellationToken cancellation) => tracker.WaitingAsync(
        h,
        async search =>
        {
            var visit = await LookAsync(h, Scrutiny.Quick, search, cancellation);
            if (visit.Screens[0].Pair is null)
            {
                tracker.RequireInPlace(visit.H, visit.Screens[0].Whole);
            }

            return visit;
        },
        cancellation);

    /// <returns>False if the lens sends no light there.</returns>
    public async Task<bool> TryStepAsync(double h, Scrutiny scrutiny, CancellationToken cancellation)
    {
        var visit = await tracker.TryAsync(h, () => LookAsync(h, scrutiny, Search.None, cancellation), cancellation);
        if (visit is null || (visit.Screens[0].Pair is null && !tracker.BelongsToLens(visit.H, visit.Screens[0].Whole, SpotTracker.RoughlyAllLight)))
        {
            return false;
        }

        await ConsiderAsync(visit, cancellation);
        return true;
    }

    /// <summary>Takes note of a look, and begins to follow two spots if it shows them far enough apart.</summary>
    public async Task ConsiderAsync(Visit<Inspection> visit, CancellationToken cancellation)
    {
        _inspections.Add((visit.H, visit.Screens[0]));
        Outward = visit.H >= (tracker.Main.IsEmpty ? (low + high) / 2 : tracker.Main.Axis() ?? _inspections[0].H) ? 1 : -1;
        if (Separates(visit, 0))
        {
            var paired = visit.Screens.All(inspection => inspection.Pair is not null)
                ? visit
                : await tracker.TryAsync(visit.H, () => LookAsync(visit.H, Scrutiny.Everywhere, Search.Wide, cancellation), cancellation);
            if (paired is not null && Enumerable.Range(0, paired.Screens.Count).All(screen => Separates(paired, screen)))
            {
                await FollowBothAsync(paired, cancellation);
            }
        }

        // The trail of the light as a whole is kept, in case the two do not part over enough of the lens.
        foreach (var (screen, inspection) in tracker.Screens.Zip(visit.Screens))
        {
            screen.Whole.Add(visit.H, inspection.Whole);
        }
    }

    private static async Task<Inspection> InspectAsync(TrackedScreen screen, double h, Scrutiny scrutiny, Search search, CancellationToken cancellation)
    {
        var separator = screen.Separator!;
        var inspection = scrutiny == Scrutiny.Quick && !screen.Main.IsEmpty
            ? await separator.ReinspectAsync(screen.Main.Expect(h), search, cancellation)
            : await separator.InspectAsync(screen.ExpectedB(h), search, cancellation);
        var isParted = inspection.Pair is var (lower, upper) && separator.Separates(lower, upper);
        if (scrutiny != Scrutiny.Everywhere || isParted || await separator.FindAnotherAsync(inspection.Whole, cancellation) is not { } another)
        {
            return inspection;
        }

        return inspection with { Pair = another.B < inspection.Whole.B ? (another, inspection.Whole) : (inspection.Whole, another) };
    }

    private bool Separates(Visit<Inspection> visit, int screen) =>
        visit.Screens[screen].Pair is var (lower, upper) && tracker.Screens[screen].Separator!.Separates(lower, upper);

    /// <summary>The brighter spot is the main one. Both rays leave the lens at much the same place, so they are in the same order on each screen.</summary>
    private async Task FollowBothAsync(Visit<Inspection> visit, CancellationToken cancellation)
    {
        var onNear = visit.Screens[0].Pair!.Value;
        var isLowerMain = onNear.Lower.Light >= onNear.Upper.Light;
        foreach (var direction in new[] { Outward, -Outward })
        {
            foreach (var (screen, inspection) in tracker.Screens.Zip(visit.Screens))
            {
                var (lower, upper) = inspection.Pair!.Value;
                screen.BeginPair(visit.H, isLowerMain ? lower : upper, isLowerMain ? upper : lower);
            }

            if (await TakeFirstStepsAsync(visit.H, direction, cancellation))
            {
                return;
            }
        }

        foreach (var screen in tracker.Screens)
        {
            screen.EndPair();
        }
    }

    /// <returns>Whether both spots were measured at the first two, which gives each trail its slope.</returns>
    private async Task<bool> TakeFirstStepsAsync(double from, int direction, CancellationToken cancellation)
    {
        const int Needed = 2;
        var taken = 0;
        try
        {
            foreach (var h in FirstSteps.Select(step => from + (direction * step)).TakeWhile(h => h >= low && h <= high))
            {
                var visit = await tracker.TryMeasureAsync(h, SpotTracker.RoughlyAllLight, cancellation);
                if (visit is null || visit.Screens.Any(spots => spots.Other is null))
                {
                    break;
                }

                taken++;
            }
        }
        catch (SpotsOverlapException)
        {
            // They close up in this direction.
        }

        return taken >= Needed;
    }
}
