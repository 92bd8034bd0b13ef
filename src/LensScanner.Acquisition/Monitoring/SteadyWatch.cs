using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Scanning.Spots;

namespace LensScanner.Acquisition.Monitoring;

/// <summary>Watches a lens's light, as one spot, at one offset. A search for a second spot means nothing unless that stays put.</summary>
internal sealed class SteadyWatch(RigContext context, double h)
{
    /// <summary>Two visits of a steady lens agree within this many standard uncertainties of their difference.</summary>
    private const double MostChange = 5;

    /// <summary>The fastest that a spot moves with h, which bounds the noise that the stage adds.</summary>
    private const double SteepestSlope = 25;

    private const int Looks = 2;

    private readonly SpotTracker _tracker = new(context, points: 1);

    /// <summary>Where the carriage stays, since the centroid of two spots depends on how much of each is on the chip.</summary>
    private double? _place;
    private SpotPosition? _first;

    private TrackedScreen Near => _tracker.Screens[0];

    /// <summary>Whether every look so far, at this call and the last, has found the same.</summary>
    public async Task<bool> IsSteadyAsync(CancellationToken cancellation)
    {
        for (var look = 0; look < Looks; look++)
        {
            if (await LookAsync(cancellation) is not { } spot)
            {
                // The survey says what is wrong with a lens that was never seen.
                return _first is null;
            }

            _first ??= spot;
            var allowed = MostChange * Math.Sqrt(2) * Prober.Noise(context.Rig.Settings, spot, SteepestSlope);
            if (Near.Reader.RestlessSeries > 0 || Math.Abs(spot.B - _first.Value.B) > allowed)
            {
                return false;
            }
        }

        return true;
    }

    private async Task<SpotPosition?> LookAsync(CancellationToken cancellation)
    {
        var place = _place ?? Near.FirstPlace(h);
        var visit = await _tracker.TryAsync(h, () => _tracker.Taker.VisitAsync(h, place, ReadAsync, cancellation), cancellation);
        return visit?.Screens[0]?.Position;

        async Task<MeasuredSpot?> ReadAsync(TrackedScreen screen, double at)
        {
            if (screen != Near || screen.Separator is null)
            {
                return null;
            }

            try
            {
                var spot = _place is null || screen.Separator is CameraSeparator
                    ? await screen.Separator.MeasureBlendAsync(place, Search.Everywhere, new(), cancellation)
                    : await screen.Reader.ReadSeriesAsync(await screen.Reader.MoveAsync(place, cancellation), new(), mayBeClipped: true, cancellation);
                _place ??= screen.Reader.Place;
                return spot;
            }
            catch (SpotLostException lost) when (lost.State == Devices.SpotState.Saturated)
            {
                // Two spots together may saturate a detector that either alone does not.
                return null;
            }
        }
    }
}
