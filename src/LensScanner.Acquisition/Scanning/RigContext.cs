using LensScanner.Devices.Rigs;
using Serilog;

namespace LensScanner.Acquisition.Scanning;

/// <summary>What a procedure works with, and how long it waits for trouble to pass.</summary>
internal sealed record RigContext(IRig Rig, TimeProvider Clock, ILogger Log)
{
    /// <summary>In s. Long enough to take a hand out of the beam, and short enough for someone who is watching.</summary>
    private const double DefaultRecoveryTimeout = 10;

    public IAmbient? Ambient { get; init; }

    public Action<ScanEvent>? Listener { get; init; }

    /// <summary>How long a lost beam, or a device that may come back, is waited for. The rig file calls it <c>scan.patience</c>.</summary>
    public TimeSpan RecoveryTimeout { get; init; } = TimeSpan.FromSeconds(Rig.Settings.Scan.Patience ?? DefaultRecoveryTimeout);

    /// <summary>How long a sensor out of its band is waited for. Default an hour.</summary>
    public TimeSpan AmbientTimeout { get; init; } = TimeSpan.FromHours(1);

    /// <summary>How long the trouble must have been gone before measuring goes on. Default 1 s.</summary>
    public TimeSpan ResumeDelay { get; init; } = TimeSpan.FromSeconds(1);

    public Task DelayAsync(TimeSpan time, CancellationToken cancellation) =>
        time > TimeSpan.Zero ? Task.Delay(time, Clock, cancellation) : Task.CompletedTask;

    /// <summary>Does nothing on a rig whose laser has no switch.</summary>
    public Task SwitchLaserAsync(bool on, CancellationToken cancellation) => Rig.Laser?.SwitchAsync(on, cancellation) ?? Task.CompletedTask;
}
