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

    private readonly VirtualBench bench;
    private readonly AxisTruth truth;
    private readonly Random random;
    private readonly Queue<Leg> legs = new();

    /// <summary>Where the drive is, and where the load is, which trails it by up to the backlash. Both are from the homed zero.</summary>
    private double drive;
    private double load;
    private double counterZero;
    private double error;
    private (Leg Leg, long Started, IDisposable Timer)? running;

    public Slide(VirtualBench bench, Role role, AxisSettings settings)
    {
        (this.bench, Role, Settings, truth) = (bench, role, settings, bench.Truth.AxisFor(role));
        random = Noise.From(bench.Seed, (int)role);

        // It is switched on a little off the lens's axis: a driver that fails to home is found out, and the spot is still in view.
        var start = Math.Clamp(role == Role.Stage ? 0.2 : 0.7, settings.Min, settings.Max);
        drive = load = counterZero = settings.Home ? settings.ToController(start) : 0;
    }

    /// <summary>Raised when the controller would say that a move has ended, well or badly.</summary>
    public event Action? Ended;

    public Role Role { get; }

    public AxisSettings Settings { get; }

    public bool IsHomed { get; private set; }

    public bool IsHoming { get; private set; }

    public SlideTrouble Trouble { get; set; }

    /// <summary>Whether the controller would say so.</summary>
    public bool IsMoving => running is { Leg.LooksIdle: false };

    /// <summary>Whether any of the move is left, whatever the controller would say.</summary>
    public bool IsBusy => running is not null;

    public int Moves { get; private set; }

    /// <summary>The position that the controller believes in.</summary>
    public double Counter => DriveNow - counterZero;

    /// <summary>The counts per mm that the driver or the controller has been told.</summary>
    public double CountsPerMm => Settings.CountsPerMm ?? 1000;

    /// <summary>Where the load really is, on the bench's scale at 20 °C.</summary>
    public double TruePosition =>
        Settings.ToBench(LoadAt(DriveNow) * CountsPerMm / (truth.CountsPerMm ?? CountsPerMm)) * (1 + truth.ScaleError) + error;

    private double HomePlace => Settings.ToController(Math.Clamp(Settings.Offset, Settings.Min, Settings.Max));

    private double DriveNow => running is { Leg: var leg, Started: var started }
        ? double.Lerp(drive, leg.To, Math.Min(1, bench.Time.GetElapsedTime(started).TotalSeconds / leg.Seconds))
        : drive;

    /// <summary>Whether a target is within the controller's own limits, which lie a millimetre outside the rig file's.</summary>
    public bool Reaches(double target) => Settings.ToBench(target) >= Settings.Min - 1 && Settings.ToBench(target) <= Settings.Max + 1;

    public void SetCounter(double value) => counterZero = DriveNow - value;

    /// <summary>A move with no time and no faults.</summary>
    public void JumpTo(double target)
    {
        BeginMove();
        Reach(target + counterZero);
    }

    public void JumpHome()
    {
        Reach(HomePlace);
        (counterZero, IsHomed) = (0, true);
    }

    public void MoveTo(double target)
    {
        Halt();
        BeginMove();
        var to = target + counterZero;
        if (Strike(FaultKind.EarlyIdle) is { } lateStart)
        {
            legs.Enqueue(new(drive, lateStart.Duration, LooksIdle: true));
        }

        var trouble = Strike(FaultKind.Stall) is not null ? SlideTrouble.Stalled
            : Strike(FaultKind.LimitSwitch) is not null ? SlideTrouble.AtLimit
            : SlideTrouble.None;
        if (trouble != SlideTrouble.None)
        {
            legs.Enqueue(Travel(drive, (drive + to) / 2) with { Ends = true, Then = () => Trouble = trouble });
        }
        else if (Strike(FaultKind.EarlyDone) is { } pause)
        {
            legs.Enqueue(Travel(drive, to - Overshoot * Settings.Sign) with { Ends = true });
            legs.Enqueue(new(to - Overshoot * Settings.Sign, pause.Duration, LooksIdle: true));
            legs.Enqueue(Travel(to - Overshoot * Settings.Sign, to));
        }
        else
        {
            legs.Enqueue(Travel(drive, to) with { Ends = true });
        }

        RunLegs();
    }

    public void Home()
    {
        Halt();
        BeginMove();
        (IsHomed, IsHoming, Trouble) = (false, true, SlideTrouble.None);
        legs.Enqueue(Travel(drive, HomePlace) with { Ends = true, Then = () => (counterZero, IsHomed, IsHoming) = (0, true, false) });
        RunLegs();
    }

    public void Halt()
    {
        Reach(DriveNow);
        running?.Timer.Dispose();
        (running, IsHoming) = (null, false);
        legs.Clear();
    }

    /// <summary>The controller restarts, and counts from 0 wherever the axis stands.</summary>
    public void PowerCycle()
    {
        Halt();
        (counterZero, IsHomed, Trouble) = (drive, false, SlideTrouble.None);
    }

    private Fault? Strike(FaultKind kind) => bench.Faults.Strike(kind, Role);

    private void BeginMove()
    {
        Moves++;
        error = random.Gaussian(truth.Noise ?? Settings.U ?? 0);
    }

    private Leg Travel(double from, double to) =>
        new(to, bench.Truth.Instant ? 0 : (Math.Abs(to - from) / truth.Speed + RampTime) / bench.Truth.SpeedUp);

    private double LoadAt(double place) =>
        Math.Clamp(load, Math.Min(place, place + truth.Backlash * Settings.Sign), Math.Max(place, place + truth.Backlash * Settings.Sign));

    private void Reach(double place) => (load, drive) = (LoadAt(place), place);

    private void RunLegs()
    {
        if (!legs.TryDequeue(out var leg))
        {
            return;
        }

        if (leg.Seconds > 0)
        {
            running = (leg, bench.Time.GetTimestamp(), bench.After(leg.Seconds, () => Finish(leg)));
        }
        else
        {
            Finish(leg);
        }
    }

    private void Finish(Leg leg)
    {
        running = null;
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
