using LensScanner.Devices.Rigs;
using LensScanner.Simulation;
using LensScanner.Simulation.Cameras;
using LensScanner.Simulation.Faults;
using LensScanner.Simulation.Twins;

namespace LensScanner.Benchmarks.Soak;

/// <summary>A rig, a lens and what goes wrong, all drawn from one seed.</summary>
internal sealed record SoakCase(RigSettings Rig, BenchTruth Truth)
{
    private static readonly string[] Stages = [.. Drivers.All.Where(driver => driver is IMotorDriver).Select(driver => driver.Name)];
    private static readonly string[] Psds = [.. Drivers.All.Where(driver => driver is IPsdDriver).Select(driver => driver.Name)];

    public static SoakCase From(int seed)
    {
        var random = Noise.From(seed, stream: 9000);
        var (stage, slack) = (Any(Stages), random.Next(2) * 0.05);
        var carriage = random.Next(2) == 0 ? stage : Any(Stages);

        // A camera's scan costs many times a PSD's, so every tenth rig has one: on V4L2 and over HTTP in turn.
        var rig = AuditedRig.With(stage, carriage, seed % 10 == 0 ? Drivers.Camera : Any(Psds), Any([Drivers.Grbl, Drivers.Gpio]));
        rig = seed % 20 == 0 ? rig with { Detector = rig.Detector with { Latency = ServedCamera.Latency } } : rig;

        // Only these two drivers can do without homing.
        var homes = stage is not (Drivers.Grbl or Drivers.Zaber) || random.Next(3) > 0;
        rig = rig with
        {
            Stage = rig.Stage with { Home = homes, Backlash = 2 * slack, Carries = Any(Enum.GetValues<StageLoad>()), Sign = Any([1, -1]), CommandGap = null },
            Carriage = rig.Carriage is null ? null : rig.Carriage with { CommandGap = null },
            Scan = rig.Scan with { From = -11, To = 11, Points = 12, Settle = 0.05 },
        };
        var faults = new List<Fault>();
        for (var wanted = random.Next(2, 7); faults.Count < wanted;)
        {
            var (kind, (role, device)) = (Any(Enum.GetValues<FaultKind>()), Any(rig.Devices.ToArray()));

            // These two end a scan, and too many would leave the others little to strike.
            if (Fault.CanHappenTo(kind, device) && (kind is not (FaultKind.Stall or FaultKind.LimitSwitch) || random.Next(4) == 0))
            {
                faults.Add(Draw(kind, role, device.Driver, random));
            }
        }

        var lens = new LensTruth { Radius = Any([1, -1]) * Math.Round(45 + (100 * random.NextDouble()), 2) };
        var firmware = Any(Enum.GetValues<GrblFlavour>());
        var controllers = new ControllerTruth
        {
            Firmware = firmware,
            BootTime = firmware is GrblFlavour.FluidNc or GrblFlavour.OldFluidNc ? Any([0.5, 6, 40]) : Any([0, 1.5]),
            DeafTime = 0.06,
            InConfiguration = random.Next(4) == 0,
        };
        return new(rig, new() { Seed = seed, Lens = lens, Controllers = controllers, Stage = new() { Backlash = slack }, SpeedUp = 1, Faults = faults });

        T Any<T>(T[] choices) => choices[random.Next(choices.Length)];
    }

    public override string ToString()
    {
        var devices = Rig.Devices.Select(device => $"{device.Role} {device.Settings.Driver}");
        var faults = Truth.Faults.Select(fault => $"{fault.Device} {fault.Kind} {(fault.At is { } at ? $"at {at}" : $"p = {fault.Probability:G2}")} "
            + $"× {fault.Times} for {fault.Duration:G2} s");
        return $"{string.Join(", ", devices)}; {Truth.Controllers}; home {Rig.Stage.Home}; {string.Join(", ", faults)}";
    }

    /// <summary>Half strike once, in a burst. The others strike at random, up to some twenty times in a scan.</summary>
    private static Fault Draw(FaultKind kind, Role device, string driver, Random random)
    {
        // About how many a scan has. GRBL says when a move has ended, and the other controllers are polled.
        var occasions = (kind, driver) switch
        {
            (FaultKind.PreviousChannel, _) => 3000,
            (FaultKind.Unplug, Drivers.Ads1115) => 15_000,
            ( >= FaultKind.Stall and <= FaultKind.EarlyDone, _) => 18,
            (_, Drivers.Smc100 or Drivers.ConexCc) => 1000,
            (_, Drivers.Zaber or Drivers.Kdc101) => 500,
            _ => 180,
        };

        // A cable is now and then out for longer than it is waited for.
        var isOutage = kind is FaultKind.Unplug or FaultKind.SilentUnplug or FaultKind.Reboot;
        var fault = new Fault { Kind = kind, Device = device, Duration = Between(0.02, isOutage ? 20 : 2) };
        return random.Next(2) == 0 || kind is FaultKind.Stall or FaultKind.LimitSwitch
            ? fault with { At = random.Next(1, occasions), Times = (int)Between(1, isOutage ? 3 : 40) }
            : fault with { Probability = Math.Min(1, (isOutage ? Between(0.5, 4) : Between(2, 20)) / occasions) };

        double Between(double least, double most) => least * Math.Pow(most / least, random.NextDouble());
    }
}
