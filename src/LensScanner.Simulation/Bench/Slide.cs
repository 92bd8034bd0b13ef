using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Faults;

namespace LensScanner.Simulation.Bench;

internal enum SlideTrouble
{
    None,
    Stalled,
    AtLimit,
}

/// <summary>The mechanics of one axis, in mm on its controller's scale. Use it only while holding the bench's lock.</summary>
internal sealed class Slide
{
    /// <summary>What speeding up and braking add to a move, in seconds.</summary>
    private const double RampTime = 0.1;
    private const double Overshoot = 0.25;

    private readonly VirtualBench _bench;
    private readonly AxisTruth _truth;
    private readonly Random _random;
    private readonly Queue<Leg> _legs = new();

    /// <summary>Where the drive is, and where the load is, which trails it by up to the backlash. Both are from the homed zero.</summary>
    private double _drive;
    private double _load;
    private double _counterZero;
    private double _error;
    private (Leg Leg, long Started, IDisposable Timer)? _running;

    public Slide(VirtualBench bench, Role role, AxisSettings settings)
    {
        _bench = bench;
        _truth = bench.Truth.AxisFor(role);
        Role = role;
        Settings = settings;
        _random = Noise.From(bench.Seed, (int)role);
        Guideway = new Guideway(bench.Truth.Build, role, settings, _truth);

        // It is switched on a little off the lens's axis: a driver that fails to home is found out, and the spot is still in view.
        var start = Math.Clamp(role == Role.Stage ? 0.2 : 0.7, settings.Min, settings.Max);
        _drive = _load = _counterZero = settings.Home ? settings.ToController(start) : 0;
    }

    /// <summary>Raised when the controller would say that a move has ended, well or badly.</summary>
    public event Action? Ended;

    public Role Role { get; }

    public AxisSettings Settings { get; }

    public Guideway Guideway { get; }

    public bool IsHomed { get; private set; }

    public bool IsHoming { get; private set; }

    public SlideTrouble Trouble { get; set; }

    /// <summary>Whether the controller would say so.</summary>
    public bool IsMoving => _running is { Leg.LooksIdle: false };

    /// <summary>Whether any of the move is left, whatever the controller would say.</summary>
    public bool IsBusy => _running is not null;

    public int Moves { get; private set; }

    /// <summary>The position that the controller believes in.</summary>
    public double Counter => DriveNow - _counterZero;

    /// <summary>The counts per mm that the driver or the controller has been told.</summary>
    public double CountsPerMm => Settings.CountsPerMm ?? 1000;

    /// <summary>Where the load really is, on the bench's scale at 20 °C.</summary>
    public double TruePosition
    {
        get
        {
            var place = Settings.ToBench(LoadAt(DriveNow) * CountsPerMm / (_truth.CountsPerMm ?? CountsPerMm));
            return place * (1 + _truth.ScaleError) + Guideway.PositionError(place) + _error;
        }
    }

    private double HomePlace => Settings.ToController(Math.Clamp(Settings.Offset, Settings.Min, Settings.Max));

    private double DriveNow => _running is { Leg: var leg, Started: var started }
        ? double.Lerp(_drive, leg.To, Math.Min(1, _bench.Time.GetElapsedTime(started).TotalSeconds / leg.Seconds))
        : _drive;

    /// <summary>Whether a target is within the controller's own limits, which lie a millimetre outside the rig file's.</summary>
    public bool Reaches(double target) => Settings.ToBench(target) >= Settings.Min - 1 && Settings.ToBench(target) <= Settings.Max + 1;

    public void SetCounter(double value) => _counterZero = DriveNow - value;

    /// <summary>A move with no time and no faults.</summary>
    public void JumpTo(double target)
    {
        BeginMove();
        Reach(target + _counterZero);
    }

    public void JumpHome()
    {
        Reach(HomePlace);
        (_counterZero, IsHomed) = (0, true);
    }

    public void MoveTo(double target)
    {
        Halt();
        BeginMove();
        var to = target + _counterZero;
        if (Strike(FaultKind.EarlyIdle) is { } lateStart)
        {
            _legs.Enqueue(new(_drive, lateStart.Duration, LooksIdle: true));
        }

        var trouble = Strike(FaultKind.Stall) is not null ? SlideTrouble.Stalled
            : Strike(FaultKind.LimitSwitch) is not null ? SlideTrouble.AtLimit
            : SlideTrouble.None;
        if (trouble != SlideTrouble.None)
        {
            _legs.Enqueue(Travel(_drive, (_drive + to) / 2) with { Ends = true, Then = () => Trouble = trouble });
        }
        else if (Strike(FaultKind.EarlyDone) is { } pause)
        {
            _legs.Enqueue(Travel(_drive, to - Overshoot * Settings.Sign) with { Ends = true });
            _legs.Enqueue(new(to - Overshoot * Settings.Sign, pause.Duration, LooksIdle: true));
            _legs.Enqueue(Travel(to - Overshoot * Settings.Sign, to));
        }
        else
        {
            _legs.Enqueue(Travel(_drive, to) with { Ends = true });
        }

        RunLegs();
    }

    public void Home()
    {
        Halt();
        BeginMove();
        (IsHomed, IsHoming, Trouble) = (false, true, SlideTrouble.None);
        _legs.Enqueue(Travel(_drive, HomePlace) with { Ends = true, Then = () => (_counterZero, IsHomed, IsHoming) = (0, true, false) });
        RunLegs();
    }

    public void Halt()
    {
        Reach(DriveNow);
        _running?.Timer.Dispose();
        (_running, IsHoming) = (null, false);
        _legs.Clear();
    }

    /// <summary>The controller restarts, and counts from 0 wherever the axis stands.</summary>
    public void PowerCycle()
    {
        Halt();
        (_counterZero, IsHomed, Trouble) = (_drive, false, SlideTrouble.None);
    }

    private Fault? Strike(FaultKind kind) => _bench.Faults.Strike(kind, Role);

    private void BeginMove()
    {
        Moves++;
        _error = _random.Gaussian(_truth.Noise ?? Settings.U ?? 0);
    }

    private Leg Travel(double from, double to) =>
        new(to, _bench.Truth.Instant ? 0 : (Math.Abs(to - from) / _truth.Speed + RampTime) / _bench.Truth.SpeedUp);

    private double LoadAt(double place) =>
        Math.Clamp(_load, Math.Min(place, place + _truth.Backlash * Settings.Sign), Math.Max(place, place + _truth.Backlash * Settings.Sign));

    private void Reach(double place) => (_load, _drive) = (LoadAt(place), place);

    private void RunLegs()
    {
        if (!_legs.TryDequeue(out var leg))
        {
            return;
        }

        if (leg.Seconds > 0)
        {
            _running = (leg, _bench.Time.GetTimestamp(), _bench.After(leg.Seconds, () => Finish(leg)));
        }
        else
        {
            Finish(leg);
        }
    }

    private void Finish(Leg leg)
    {
        _running = null;
        Reach(leg.To);
        leg.Then?.Invoke();
        RunLegs();
        if (leg.Ends)
        {
            Ended?.Invoke();
        }
    }

    private sealed record Leg(double To, double Seconds, bool LooksIdle = false, bool Ends = false, Action? Then = null);
}
