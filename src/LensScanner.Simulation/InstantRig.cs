using LensScanner.Devices;
using LensScanner.Devices.Motion;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;

namespace LensScanner.Simulation;

/// <summary>A rig straight on the virtual bench, with no wire, no drivers and no waiting, for studies of many scans.</summary>
internal sealed class InstantRig : IRig
{
    /// <param name="time">Matters only to drift and to a radius that changes.</param>
    /// <param name="camera">Builds a camera's detector. Without it, a camera sees the front face's spot alone and takes no pictures.</param>
    public InstantRig(RigSettings settings, BenchTruth truth, int? seed = null, TimeProvider? time = null, Func<VirtualBench, VirtualScreen, IDetector>? camera = null)
    {
        Bench = new(settings, truth, time ?? TimeProvider.System, seed);
        Stage = AxisFor(Role.Stage)!;
        Carriage = AxisFor(Role.Carriage);
        ScreenAxis = AxisFor(Role.ScreenAxis);
        FarCarriage = AxisFor(Role.FarCarriage);
        Detector = DetectorFor(Bench.Screen, camera);
        FarDetector = Bench.FarScreen is { } far ? DetectorFor(far, camera) : null;
        Laser = settings.Laser is null ? null : new InstantLaser(Bench);
    }

    public VirtualBench Bench { get; }

    public RigSettings Settings => Bench.Settings;

    public bool IsSimulated => true;

    public IAxis Stage { get; }

    public IAxis? Carriage { get; }

    public IDetector Detector { get; }

    public IAxis? ScreenAxis { get; }

    public IAxis? FarCarriage { get; }

    public IDetector? FarDetector { get; }

    public ILaser? Laser { get; }

    public Task PrepareAsync(CancellationToken cancellation) => Task.CompletedTask;

    public Task<IReadOnlyList<string>> MakeSafeAsync()
    {
        Bench.IsLaserOn = Laser is null;
        return Task.FromResult<IReadOnlyList<string>>([]);
    }

    public async ValueTask DisposeAsync() => await MakeSafeAsync();

    private IDetector DetectorFor(VirtualScreen screen, Func<VirtualBench, VirtualScreen, IDetector>? camera) =>
        camera is not null && screen.Settings.Driver == Drivers.Camera ? camera(Bench, screen) : new InstantDetector(screen);

    private InstantAxis? AxisFor(Role role)
    {
        var slide = Settings.DeviceFor(role) is null ? null : Bench.SlideFor(role);
        if (slide is { Settings.Home: true })
        {
            slide.JumpHome();
        }

        return slide is null ? null : new(slide, Bench.Sync);
    }

    private sealed class InstantAxis(Slide slide, Lock sync) : IAxis
    {
        private double _position = slide.Settings.ToBench(slide.Counter);

        public Task ReferenceAsync(CancellationToken cancellation) => Task.CompletedTask;

        public Task<double> MoveToAsync(double target, CancellationToken cancellation)
        {
            cancellation.ThrowIfCancellationRequested();
            var settings = slide.Settings;
            Travel.Require(slide.Role, settings, target);
            lock (sync)
            {
                if (Travel.NeedsRunUp(settings, _position, target, slackTakenUp: slide.Moves > 0))
                {
                    slide.JumpTo(settings.ToController(target - settings.Backlash));
                }

                slide.JumpTo(settings.ToController(target));
                return Task.FromResult(_position = target);
            }
        }

        public Task<double> ReadPositionAsync(CancellationToken cancellation) => Task.FromResult(_position);

        public Task StopAsync(CancellationToken cancellation) => Task.CompletedTask;
    }

    private sealed class InstantDetector(VirtualScreen screen) : IDetector
    {
        private readonly DetectorSettings _settings = screen.Settings with { HalfWidth = screen.HalfWidth };

        public double HalfWidth => screen.HalfWidth;

        public Task<SpotReading> ReadAsync(CancellationToken cancellation)
        {
            // A CONEX-PSD gives its level in whole percent.
            var sample = screen.Sample();
            var level = _settings.Driver == Drivers.ConexPsd ? Math.Round(sample.Level, 2) : sample.Level;
            return Task.FromResult((sample with { Level = level }).ToReading(_settings));
        }
    }

    private sealed class InstantLaser(VirtualBench bench) : ILaser
    {
        public Task SwitchAsync(bool on, CancellationToken cancellation)
        {
            bench.IsLaserOn = on;
            return Task.CompletedTask;
        }
    }
}
