using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Faults;
using LensScanner.Simulation.Optics;

namespace LensScanner.Simulation.Bench;

/// <summary>The simulated hardware itself: slides, laser, lenses and screens. The near screen is at z = 0 and the lens at z = d.</summary>
internal sealed class VirtualBench
{
    private const int AngleStream = 100;

    private readonly Slide?[] _slides = new Slide?[(int)Role.FarCarriage + 1];
    private readonly Random _angleRandom;
    private readonly long _setUp;
    private readonly double _benchSize;
    private readonly double _lensSize;
    private IReadOnlyList<LensTruth> _lenses;
    private (int Move, double Angle) _angleError = (-1, 0);

    /// <param name="seed">Overrides the truth's own.</param>
    public VirtualBench(RigSettings settings, BenchTruth truth, TimeProvider time, int? seed = null)
    {
        (Settings, Truth, Time, Seed) = (settings, truth, time, seed ?? truth.Seed ?? Random.Shared.Next());
        (_setUp, _angleRandom, _lenses, Faults) = (time.GetTimestamp(), Noise.From(Seed, AngleStream), truth.Tray ?? [truth.Lens], new(Seed));
        var thermal = settings.Thermal ?? new() { U = 0 };
        var warming = (truth.Temperature ?? thermal.Temperature) - 20;
        _lensSize = 1 + warming * (truth.LensExpansion ?? thermal.LensExpansion);
        _benchSize = 1 + warming * (truth.BenchExpansion ?? thermal.BenchExpansion);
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

    /// <summary>Follows the beam to the lens and back. The caller holds the lock.</summary>
    public (Spot? Main, Spot? Ghost) Trace(VirtualScreen screen)
    {
        var stage = _benchSize * SlideFor(Role.Stage).TruePosition;
        var (beamAt, lensShift) = Settings.Stage.Carries == StageLoad.Beam ? (stage, 0.0) : (0.0, -stage);
        var beam = new Ray(new(beamAt, 0, 0), new(0, 0, 1));
        var seconds = Time.GetElapsedTime(_setUp).TotalSeconds;
        var distance = Truth.Screen.Distance ?? Settings.Screen.Distance;
        for (var (i, mounted) = (0, _lenses); IsLaserOn && i < mounted.Count; i++)
        {
            var lens = mounted[i];
            var place = new Vector(lens.Centre + Truth.Drift * seconds, lens.CentreY, distance + lens.Recess);
            var vertex = _benchSize * place + new Vector(lensShift, 0, 0);
            if (new Lens(lens, vertex, _lensSize, lens.RadiusAt(seconds)).TryReflect(beam, out var main, out var ghost))
            {
                return (Land(main, screen, 1, isGhost: false), ghost is { } second ? Land(second, screen, lens.Ghost, isGhost: true) : null);
            }
        }

        return default;
    }

    private Spot? Land(Ray ray, VirtualScreen screen, double power, bool isGhost)
    {
        var isFar = screen.Role == Role.FarDetector;
        var setBack = PositionOf(Role.ScreenAxis) + (isFar ? Truth.Screen.Separation ?? Settings.Screen.Separation ?? 0 : 0);
        var origin = new Vector(0, 0, -_benchSize * setBack);
        var (along, normal) = (new Vector(1, 0, 0).TurnedAboutY(-Truth.Screen.Tilt), new Vector(0, 0, 1).TurnedAboutY(-Truth.Screen.Tilt));
        ray = ray with { Direction = Wobbled(ray.Direction) };
        var reach = (origin - ray.Origin).Dot(normal) / ray.Direction.Dot(normal);
        if (!(reach > 0) || double.IsInfinity(reach))
        {
            return null;
        }

        var hit = 1 / _benchSize * (ray.At(reach) - origin);
        var scale = 1 + screen.Truth.ScaleError;
        var x = (hit.Dot(along) - PositionOf(isFar ? Role.FarCarriage : Role.Carriage)) / scale + screen.Truth.Zero;
        return new(x, hit.Y / scale, Truth.SpotDiameter, power, isGhost);
    }

    private Vector Wobbled(Vector direction)
    {
        var (move, noise) = (SlideFor(Role.Stage).Moves, Truth.AngleNoise ?? Settings.Beam.UAngle ?? 0);
        if (_angleError.Move != move)
        {
            _angleError = (move, _angleRandom.Gaussian(noise));
        }

        return noise == 0 ? direction : direction.TurnedAboutY(_angleError.Angle);
    }

    private double PositionOf(Role role) => _slides[(int)role]?.TruePosition ?? 0;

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
