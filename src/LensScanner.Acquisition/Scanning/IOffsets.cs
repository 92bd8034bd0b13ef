using LensScanner.Metrology;

namespace LensScanner.Acquisition.Scanning;

/// <summary>Says where the next point goes. It works from the points alone, so a resumed scan goes on as it would have.</summary>
internal interface IOffsets
{
    /// <summary>From 0 to 1.</summary>
    double Progress { get; }

    /// <summary>What the user should know of how the scan ended.</summary>
    Warning? Remark { get; }

    /// <summary>The next point's index and its place on the stage's scale; or null when the scan is done.</summary>
    (int Index, double H)? Next();

    /// <summary>The spot of the last place given is out of reach, and so is every one beyond it.</summary>
    /// <returns>Whether the scan can be whole without them.</returns>
    bool GiveUpFrom(double h);
}
