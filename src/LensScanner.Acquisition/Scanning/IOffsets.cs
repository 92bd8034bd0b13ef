using LensScanner.Acquisition.Scanning.Surveying;
using LensScanner.Metrology;

namespace LensScanner.Acquisition.Scanning;

/// <summary>Says where the next point goes. It works from the points and the extent alone, so a resumed scan goes on as it would have.</summary>
internal interface IOffsets
{
    /// <summary>From 0 to 1.</summary>
    double Progress { get; }

    /// <summary>What the user should know of how the scan ended.</summary>
    Warning? Remark { get; }

    /// <summary>Whether the way to the next point leads past the first, late in the scan, so that it costs little to take that again.</summary>
    bool PassesFirstPoint { get; }

    /// <summary>Places the points that are still to come.</summary>
    void SpreadOver(Extent extent);

    /// <summary>Hears of each point of the scan, those of an earlier sitting too.</summary>
    void Add(ScanPoint point);

    /// <summary>The next point's place on the stage's scale; or null when the scan is done.</summary>
    double? Next();

    /// <summary>The spot of the last place given is out of reach, and so is every one beyond it.</summary>
    /// <returns>Whether the scan can be whole without them.</returns>
    bool GiveUpFrom(double h);
}
