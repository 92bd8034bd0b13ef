using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Tracing;
using LensScanner.Simulation.Bench;
using Serilog;

namespace LensScanner.Simulation;

/// <summary>Builds the detector for the driver <c>camera</c>.</summary>
/// <param name="screen">What a simulated camera looks at. Null for a real one.</param>
internal delegate IDetector CameraFactory(DetectorSettings settings, VirtualScreen? screen);

internal static class RigFactory
{
    /// <summary>The rig that a file describes: real drivers on real ports, or on the virtual bench for <c>simulated</c> ones.</summary>
    /// <param name="seed">Overrides the file's.</param>
    /// <exception cref="RigFileException">The <c>simulation</c> section is wrong.</exception>
    public static Rig Create(RigFile file, TimeProvider time, ILogger log, int? seed = null, CameraFactory? camera = null) =>
        Create(new VirtualBench(file.Settings, BenchTruth.From(file), time, seed), log, camera);

    /// <summary>For a caller that keeps the bench, to change its lens or add faults.</summary>
    public static Rig Create(VirtualBench bench, ILogger log, CameraFactory? camera = null, WireTrace? trace = null) => new(bench.Settings, new(bench.Time, log)
    {
        Trace = trace,
        Simulator = new SimulatedHardware(bench),
        Camera = camera is null ? null : (role, settings) => camera(settings, settings.IsSimulated ? bench.ScreenFor(role) : null),
    });
}
