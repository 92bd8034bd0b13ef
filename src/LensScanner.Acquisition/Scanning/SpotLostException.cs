using LensScanner.Devices;

namespace LensScanner.Acquisition.Scanning;

/// <summary>There is no spot to measure. It may come back.</summary>
internal sealed class SpotLostException(string message) : RigFaultException(message)
{
    /// <summary>What the detector saw, where that is the cause.</summary>
    public SpotState? State { get; init; }

    /// <summary>Whether the end of the lens, or of the detector, would look the same.</summary>
    public bool MayBeAnEdge => State is SpotState.Dark or SpotState.Clipped;

    public static SpotLostException For(SpotState state) => new(state switch
    {
        SpotState.Saturated => "the detector is saturated, so dim the laser",
        SpotState.Clipped => "the spot is on the detector's edge",
        _ => "the detector sees no beam",
    })
    { State = state };
}

/// <summary>The spot has gone where the detector cannot follow, and will only go farther with h.</summary>
internal sealed class SpotOutOfReachException(string message) : RigFaultException(message);

/// <summary>The lens's two spots are too close to measure at this offset. They part at others.</summary>
internal sealed class SpotsOverlapException() : RigFaultException("The spots of the lens's two faces overlap.");
