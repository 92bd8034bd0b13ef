using LensScanner.Acquisition.Scanning.Spots;

namespace LensScanner.Acquisition.Scanning.Surveying;

/// <summary>Goes to where the two spots are close together but still apart, and lets each screen's separator calibrate itself on them.</summary>
internal sealed class PairCalibration(SpotTracker tracker)
{
    /// <summary>In mm: far enough for a lever that weighs them well, and near enough to leave room on a PSD's chip to move both.</summary>
    private const double BestSeparation = 1.8;

    private const int Candidates = 600;

    public async Task RunAsync(double low, double high, CancellationToken cancellation)
    {
        foreach (var screen in tracker.Screens.Where(screen => screen.Separator is PsdSeparator))
        {
            var h = Enumerable.Range(0, Candidates + 1).Select(i => low + ((high - low) * i / Candidates))
                .Where(tracker.HasOtherAt)
                .OrderBy(h => Math.Abs(Math.Abs(screen.Main.Expect(h).B - screen.Other!.Expect(h).B) - BestSeparation))
                .Cast<double?>()
                .FirstOrDefault(h => tracker.IsMeasurable(h!.Value));
            if (h is not null)
            {
                await CalibrateAsync(screen, h.Value, cancellation);
            }
        }
    }

    private async Task CalibrateAsync(TrackedScreen wanted, double h, CancellationToken cancellation)
    {
        try
        {
            await tracker.TryAsync(h, () => tracker.Taker.VisitAsync(h, tracker.Screens[0].FirstPlace(h), WorkAsync, cancellation), cancellation);
        }
        catch (SpotsOverlapException)
        {
            // The scale then keeps its looser uncertainty, and the light is that of the levels.
        }

        async Task<bool> WorkAsync(TrackedScreen screen, double at)
        {
            if (screen == wanted && await screen.MeasureAsync(h, Search.None, cancellation) is { Other: not null } spots)
            {
                await screen.Separator!.CalibrateAsync(spots.Main.Estimate, spots.Other.Estimate, cancellation);
            }

            return true;
        }
    }
}
