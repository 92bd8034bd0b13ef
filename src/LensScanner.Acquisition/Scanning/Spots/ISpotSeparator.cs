namespace LensScanner.Acquisition.Scanning.Spots;

/// <summary>Tells the two reflections of a lens apart on one screen, while the stage stands still.</summary>
internal interface ISpotSeparator
{
    /// <summary>Finds the light nearest to where it is expected, and whether it is one spot or two.</summary>
    /// <exception cref="SpotLostException">There is none.</exception>
    Task<Inspection> InspectAsync(double expected, Search search, CancellationToken cancellation);

    /// <summary>As <see cref="InspectAsync"/>, but may take less time over a spot that still looks as it did.</summary>
    Task<Inspection> ReinspectAsync(SpotEstimate expected, Search search, CancellationToken cancellation);

    /// <summary>Looks over the detector's whole reach for a spot beside the one that is known.</summary>
    Task<SpotEstimate?> FindAnotherAsync(SpotEstimate known, CancellationToken cancellation);

    /// <summary>Whether two such spots could each be measured, with room for the error of a prediction.</summary>
    bool Separates(SpotEstimate one, SpotEstimate other);

    /// <summary>Where the carriage goes first to measure these spots.</summary>
    double FirstPlace(PairRequest request);

    /// <exception cref="SpotLostException">The main spot is not there.</exception>
    /// <exception cref="SpotsOverlapException">They are too close.</exception>
    Task<MeasuredSpots> MeasureAsync(PairRequest request, CancellationToken cancellation);

    /// <summary>From now on the other spot is the main one.</summary>
    void NoteSwap();

    /// <summary>Measures the centroid of light that cannot be separated.</summary>
    Task<MeasuredSpot> MeasureBlendAsync(double expected, Search search, ReadingNoise noise, CancellationToken cancellation);

    /// <summary>Learns what it needs to know of the detector and of the spots' light, on two that have just been measured close together.</summary>
    Task CalibrateAsync(SpotEstimate main, SpotEstimate other, CancellationToken cancellation);
}

/// <summary>Two spots to measure, as they are expected.</summary>
/// <param name="WantsOther">False where the other is known to be out of reach. It must still be kept clear of.</param>
internal sealed record PairRequest(SpotEstimate Main, SpotEstimate Other, bool WantsOther, Search Search, ReadingNoise MainNoise, ReadingNoise OtherNoise);
