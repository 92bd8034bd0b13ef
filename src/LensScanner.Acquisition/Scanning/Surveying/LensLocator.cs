using LensScanner.Acquisition.Scanning.Spots;
using LensScanner.Devices;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Scanning.Surveying;

/// <summary>No reflection came back from anywhere within the scan's bounds.</summary>
internal sealed class NoLensException(string message, Exception cause) : RigFaultException(message, cause);

/// <summary>Finds the first light from a lens: at its place if possible, and else ever farther to each side.</summary>
internal sealed class LensLocator(SpotTracker tracker, double place, double low, double high)
{
    /// <summary>In mm. The second try is this far out, past a hole in the screen. Later ones are twice that apart, less than the smallest lens.</summary>
    private const double FirstOffset = 2;

    /// <summary>It waits for a beam as any point does, and searches again from time to time.</summary>
    /// <param name="visit">One try at an offset.</param>
    /// <exception cref="NoLensException">There is none.</exception>
    public async Task<T> LocateAsync<T>(Func<double, Search, Task<T>> visit, CancellationToken cancellation)
    {
        try
        {
            return await tracker.WaitingAsync(place, search => search == Search.None ? visit(place, search) : SearchAsync(visit), cancellation);
        }
        catch (RigFaultException error) when (error.InnerException is SpotLostException { State: SpotState.Dark })
        {
            throw new NoLensException(
                $"No lens here: the detector sees no beam from h = {Trimmed(Math.Round(low, 2))} to {Trimmed(Math.Round(high, 2))} mm. "
                + "Check that a lens is in the holder, and that the laser is on.",
                error.InnerException);
        }
    }

    private async Task<T> SearchAsync<T>(Func<double, Search, Task<T>> visit)
    {
        var mostTelling = SpotLostException.For(SpotState.Dark);
        foreach (var h in Offsets())
        {
            try
            {
                return await visit(h, h == place ? Search.Everywhere : Search.Wide);
            }
            catch (SpotLostException lost)
            {
                mostTelling = mostTelling.State == SpotState.Dark ? lost : mostTelling;
            }
            catch (SpotOutOfReachException)
            {
                // A flat there would be out of reach, but the search goes on for any other lens.
            }
        }

        throw mostTelling;
    }

    private IEnumerable<double> Offsets()
    {
        yield return place;
        for (var distance = FirstOffset; place + distance <= high || place - distance >= low; distance += 2 * FirstOffset)
        {
            foreach (var h in new[] { place + distance, place - distance }.Where(h => h >= low && h <= high))
            {
                yield return h;
            }
        }
    }
}
