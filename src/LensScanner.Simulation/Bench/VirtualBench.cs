using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Faults;

namespace LensScanner.Simulation.Bench;

/// <summary>The simulated hardware itself: slides, laser, lenses and screens. The near screen is at z = 0 and the lens at z = d.</summary>
internal sealed class VirtualBench
{
    private readonly Slide?[] _slides = new Slide?[(int)Role.FarCarriage + 1];
    private readonly LightPath _light;
    private readonly long _setUp;
    private IReadOnlyList<LensTruth> _lenses;

    /// <param name="seed">Overrides the truth's own.</param>
    public VirtualBench(RigSettings settings, BenchTruth truth, TimeProvider time, int? seed = null)
    {
        Settings = settings;
        Truth = truth;
        Time = time;
        Seed = seed ?? truth.Seed ?? Random.Shared.Next();
        Faults = new(Seed);
        _setUp = time.GetTimestamp();
        _lenses = truth.Tray ?? [truth.Lens];
        _light = new LightPath(this);
        IsLaserOn = settings.Laser is null;
        Screen = new(this, Role.Detector, settings.Detector, truth.Detector);
        FarScreen = settings.FarDetector is { } far ? new(this, Role.FarDetector, far, truth.FarDetector) : null;
        for (var role = Role.Stage; role <= Role.FarCarriage; role++)
        {
            _slides[(int)role] = settings.DeviceFor(role) is AxisSettings axis ? new(this, role, axis) : null;
        }

        foreach (var fault in truth.Faults)
        {
            Faults.Add(fault);
        }
    }

    /// <summary>Held by whoever touches the bench or a device on it.</summary>
    public Lock Sync { get; } = new();

    public RigSettings Settings { get; }

    public BenchTruth Truth { get; }

    public TimeProvider Time { get; }

    public int Seed { get; }

    public FaultPlan Faults { get; }

    public VirtualScreen Screen { get; }

    public VirtualScreen? FarScreen { get; }

    /// <summary>A laser without a switch is always on.</summary>
    public bool IsLaserOn { get; set; }

    public Slide SlideFor(Role role) => _slides[(int)role] ?? throw new ArgumentException($"The rig has no {role.InWords()}.", nameof(role));

    public VirtualScreen ScreenFor(Role role) => role == Role.FarDetector ? FarScreen! : Screen;

    /// <summary>Takes out what is in the holder and puts these in, as an operator would between scans.</summary>
    public void Mount(params IReadOnlyList<LensTruth> newLenses) => Volatile.Write(ref _lenses, newLenses);

    /// <summary>Does something later, under the lock, unless the result has been disposed under the lock by then.</summary>
    public IDisposable After(double seconds, Action action) => new Appointment(this, seconds, action);

    /// <summary>Follows the beam to the lens and back, the front face's spot first. The caller holds the lock.</summary>
    public List<Spot> Trace(VirtualScreen screen) => IsLaserOn ? _light.SpotsOn(screen, _lenses, Time.GetElapsedTime(_setUp).TotalSeconds) : [];

    /// <returns>Null if the rig has no such axis.</returns>
    public Slide? FindSlide(Role role) => _slides[(int)role];

    private sealed class Appointment : IDisposable
    {
        private readonly ITimer _timer;
        private bool _cancelled;

        public Appointment(VirtualBench bench, double seconds, Action action) => _timer = bench.Time.CreateTimer(_ =>
        {
            lock (bench.Sync)
            {
                if (!_cancelled)
                {
                    Dispose();
                    action();
                }
            }
        }, null, TimeSpan.FromSeconds(Math.Clamp(seconds, 1e-3, 1e6)), Timeout.InfiniteTimeSpan);

        public void Dispose()
        {
            _cancelled = true;
            _timer.Dispose();
        }
    }
}
