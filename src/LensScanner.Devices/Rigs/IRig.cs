namespace LensScanner.Devices.Rigs;

/// <summary>The devices of one bench. Disposing makes it safe and closes its ports.</summary>
internal interface IRig : IAsyncDisposable
{
    RigSettings Settings { get; }

    /// <summary>Whether any device is simulated, in this process or behind a port.</summary>
    bool IsSimulated { get; }

    IAxis Stage { get; }

    /// <summary>The axis that carries <see cref="Detector"/> along the screen.</summary>
    IAxis? Carriage { get; }

    IDetector Detector { get; }

    /// <summary>The axis that shifts the screen away from the lens. At 0 the screen is at its stated distance.</summary>
    IAxis? ScreenAxis { get; }

    IAxis? FarCarriage { get; }

    /// <summary>A detector on a second screen, farther from the lens by the screen's separation.</summary>
    IDetector? FarDetector { get; }

    ILaser? Laser { get; }

    /// <summary>Connects whatever is not connected and references every axis. Call it again after a recoverable fault.</summary>
    Task PrepareAsync(CancellationToken cancellation);

    /// <summary>
    /// Moves the stage and the carriage, at once where the rig can. Each is checked as by <see cref="IAxis.MoveToAsync"/>, and if either
    /// fails both are stopped. The rig must have a carriage.
    /// </summary>
    async Task<(double Stage, double Carriage)> MoveTogetherAsync(double stage, double carriage, CancellationToken cancellation) =>
        (await Stage.MoveToAsync(stage, cancellation), await Carriage!.MoveToAsync(carriage, cancellation));

    /// <summary>
    /// Stops all motion and switches the laser off. Tries every device, within a deadline, from any thread, and never throws.
    /// </summary>
    /// <returns>A sentence for each device that could not be made safe.</returns>
    Task<IReadOnlyList<string>> MakeSafeAsync();
}
