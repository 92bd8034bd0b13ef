using LensScanner.Devices.Rigs;
using Serilog;

namespace LensScanner.Acquisition.Scanning;

/// <summary>What a scan works with, and how long it bears with trouble.</summary>
internal sealed record ScanContext(IRig Rig, TimeProvider Clock, ILogger Log)
{
    public IAmbient? Ambient { get; init; }

    public Action<ScanEvent>? Listener { get; init; }

    /// <summary>How long a lost beam, or a device that may come back, is waited for. Default the rig file's, or 10 s.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(Rig.Settings.Scan.Patience ?? 10);

    /// <summary>How long a sensor out of its band is waited for. Default an hour.</summary>
    public TimeSpan AmbientPatience { get; init; } = TimeSpan.FromHours(1);

    /// <summary>How long the trouble must have been gone before the scan goes on. Default 1 s.</summary>
    public TimeSpan Calm { get; init; } = TimeSpan.FromSeconds(1);

    public Task DelayAsync(TimeSpan time, CancellationToken cancellation) =>
        time > TimeSpan.Zero ? Task.Delay(time, Clock, cancellation) : Task.CompletedTask;
}
