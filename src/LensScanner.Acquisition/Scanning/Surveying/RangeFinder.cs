namespace LensScanner.Acquisition.Scanning.Surveying;

/// <summary>What the range finder needs of a survey.</summary>
internal interface IStepper
{
    /// <summary>Looks for the lens's light at an offset, and adds it to the trail.</summary>
    /// <returns>False if it is not there.</returns>
    Task<bool> TryStepAsync(double h, CancellationToken cancellation);

    /// <summary>Goes back to where the light was seen, and waits there if it is lost.</summary>
    Task ProveBeamAsync(double near, CancellationToken cancellation);
}

/// <summary>Walks outward until the lens ends, the detector's reach ends, or the outer bound is met.</summary>
internal sealed class RangeFinder(SpotTracker tracker, IStepper stepper, double low, double high)
{
    /// <summary>In mm: how closely an edge is found.</summary>
    private const double Resolution = 0.15;

    /// <summary>In mm. Points keep this far inside the last good one, clear of the bevel and with the whole beam on the glass.</summary>
    private const double Margin = 0.2;

    /// <summary>In mm: the step in which predictions are searched for the last offset that can be measured.</summary>
    private const double Step = 0.02;

    /// <summary>In mm. The light is looked for this far beyond a miss, in case that was only a speck.</summary>
    private const double PastSpeck = 1.2;

    /// <summary>In mm. A spot this near the outgoing beam may be lost in the screen's hole, and is looked for this much farther on.</summary>
    private const double HoleRadius = 2.5, PastHole = 3.2;

    private const double AvoidedHalfWidth = 0.3;

    // The outermost offsets that are clear of an edge which has been found.
    private double? _lowLimit;
    private double? _highLimit;

    /// <summary>Where the lens was found to end on a side, if it does within the bound.</summary>
    public double? EdgeOn(int side) => (side > 0 ? _highLimit : _lowLimit) + (side * Margin);

    /// <summary>The outermost offset on a side that is known to be good.</summary>
    public double EndOn(int side)
    {
        // The stage stops within a step of where it was sent.
        var isAtLimit = side * (tracker.Frontier(side) - LimitOn(side)) > -Step;
        var end = isAtLimit ? LimitOn(side) : tracker.Frontier(side);

        // The lens's edge may lie just there by chance, unless the light has shown that the whole beam is on the glass.
        var isClearOfEdge = isAtLimit && (EdgeOn(side) is not null || tracker.LightShowsEdges);
        return isClearOfEdge ? end : end - (side * Margin);
    }

    /// <param name="side">1 or −1.</param>
    public async Task WalkAsync(int side, CancellationToken cancellation)
    {
        while (NextOn(side) is { } h)
        {
            if (!await stepper.TryStepAsync(h, cancellation))
            {
                await ExplainAsync(side, h, cancellation);
            }
        }
    }

    private double LimitOn(int side) => side > 0 ? _highLimit ?? high : _lowLimit ?? low;

    private double? NextOn(int side)
    {
        var frontier = tracker.Frontier(side);
        var h = tracker.StoneToward(LimitOn(side)) is { } stone && side * (stone - frontier) > 0 ? stone : LimitOn(side);
        if (tracker.Reaches(h) && tracker.IsMeasurable(h))
        {
            return side * (h - frontier) > Step ? h : null;
        }

        // The last step before the reach ends is not worth taking if it is tiny.
        for (; side * (h - frontier) > 2 * Step; h -= side * Step)
        {
            if (tracker.Reaches(h + (side * Step)) && tracker.IsMeasurable(h))
            {
                return h;
            }
        }

        return null;
    }

    /// <summary>A miss is the lens's edge only if the beam is still there behind it, before and after, and the lens does not go on beyond it.</summary>
    private async Task ExplainAsync(int side, double miss, CancellationToken cancellation)
    {
        await stepper.ProveBeamAsync(miss, cancellation);
        if (await GoesOnBeyondAsync(side, miss, cancellation))
        {
            tracker.Avoid(miss, AvoidedHalfWidth);
            return;
        }

        var good = tracker.Frontier(side);
        while (side * (miss - good) > Resolution)
        {
            var middle = (good + miss) / 2;
            if (!tracker.IsMeasurable(middle) || await stepper.TryStepAsync(middle, cancellation))
            {
                good = middle;
            }
            else
            {
                miss = middle;
            }
        }

        await stepper.ProveBeamAsync(miss, cancellation);
        if (await stepper.TryStepAsync(miss, cancellation))
        {
            return;
        }

        if (side > 0)
        {
            _highLimit = good - Margin;
        }
        else
        {
            _lowLimit = good + Margin;
        }
    }

    private async Task<bool> GoesOnBeyondAsync(int side, double miss, CancellationToken cancellation)
    {
        double[] distances = tracker.Main.OffBeam(miss) < HoleRadius ? [PastSpeck, PastHole] : [PastSpeck];
        foreach (var h in distances.Select(distance => miss + (side * distance)))
        {
            if (side * (LimitOn(side) - h) >= 0 && tracker.Reaches(h) && tracker.IsMeasurable(h) && await stepper.TryStepAsync(h, cancellation))
            {
                return true;
            }
        }

        return false;
    }
}
