using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Acquisition.Scanning;

/// <summary>News of a scan, in order. A listener is called on the scan's own path, so it must return at once.</summary>
internal abstract record ScanEvent;

/// <summary>A point is safely in the store.</summary>
/// <param name="Radius">The running fit's, once there is one.</param>
/// <param name="Progress">From 0 to 1.</param>
internal sealed record PointStored(ScanPoint Point, int Count, double Progress, Quantity? Radius) : ScanEvent;

/// <summary>The scan is waiting for the beam, the ambient conditions or a device.</summary>
internal sealed record Suspended(string Reason) : ScanEvent;

internal sealed record Resumed : ScanEvent;
