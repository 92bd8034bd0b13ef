namespace LensScanner.Acquisition.Scanning.Surveying;

/// <summary>Where the search for a second spot looks, beside the walk to the lens's edges. It stops as soon as two spots are being followed.</summary>
/// <param name="low">The outer bounds.</param>
internal sealed class SearchRoute(SpotTracker tracker, SecondSpotSearch search, double low, double high)
{
    /// <summary>In mm. A back face's spot may move 70 times as fast as h, and must stay on the detector until its trail has a slope.</summary>
    private const double FirstStep = 0.045;

    /// <summary>In mm: near enough to count as on the axis.</summary>
    private const double OnAxis = 0.1;

    private const int MostStepsToAxis = 8;

    /// <summary>In mm from the axis. There a second spot is clear of the first, and the steepest is still in reach.</summary>
    private const double SweptAt = 0.5;

    /// <summary>In mm. A width that was measured this near to an offset is not measured again.</summary>
    private const double NearEnough = 0.2;

    private static readonly double[] StepsFromAxis = [0.1, 0.35];

    /// <summary>The two reflections cross on the lens's axis and part in proportion to h, so steps that grow from there cannot jump past their parting.</summary>
    public async Task LookNearAxisAsync(CancellationToken cancellation)
    {
        var start = tracker.Main.Low;
        await StepAsync(start + FirstStep <= high ? start + FirstStep : Math.Max(low, start - FirstStep), Scrutiny.Quick, cancellation);
        for (var step = 0; step < MostStepsToAxis && tracker.Main.Axis() is { } found; step++)
        {
            var axis = Math.Clamp(found, low, high);
            var hasArrived = Math.Abs(tracker.Main.NearestTo(axis) - axis) <= OnAxis;
            if (hasArrived || !await StepAsync(tracker.StoneToward(axis) ?? axis, Scrutiny.Quick, cancellation))
            {
                break;
            }
        }

        var origin = Math.Clamp(tracker.Main.Axis() ?? start, tracker.Main.Low, tracker.Main.High);
        foreach (var h in StepsFromAxis.Select(distance => origin + distance).Where(h => h <= high))
        {
            if (Math.Abs(tracker.Main.NearestTo(h) - h) > OnAxis / 2)
            {
                await StepAsync(h, Scrutiny.Quick, cancellation);
            }
        }
    }

    /// <summary>
    /// Before a scan says that there is no second spot, it measures the light's width in the middle and at the ends, and sweeps the whole reach.
    /// It also looks just beside the sweep, in case the two spots cross exactly there.
    /// </summary>
    public async Task LookClosestAsync(double lowEnd, double middle, double highEnd, CancellationToken cancellation)
    {
        (double H, Scrutiny Scrutiny)[] looks =
        [
            (lowEnd, Scrutiny.Full),
            (middle, Scrutiny.Full),
            (middle + SweptAt, Scrutiny.Everywhere),
            (middle + SweptAt + OnAxis, Scrutiny.Quick),
            (highEnd, Scrutiny.Full),
        ];
        foreach (var (h, scrutiny) in looks)
        {
            if (scrutiny != Scrutiny.Full || !search.HasWidthNear(h, NearEnough))
            {
                await StepAsync(Math.Clamp(h, lowEnd, Math.Max(lowEnd, highEnd)), scrutiny, cancellation);
            }
        }
    }

    /// <returns>False if there was no light, or the search is over.</returns>
    private async Task<bool> StepAsync(double h, Scrutiny scrutiny, CancellationToken cancellation) =>
        search.IsOpen && await search.TryStepAsync(h, scrutiny, cancellation);
}
