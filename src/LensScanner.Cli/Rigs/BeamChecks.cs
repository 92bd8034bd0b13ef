using LensScanner.Acquisition.Scanning;
using LensScanner.Devices;
using LensScanner.Devices.Cameras.Http;
using LensScanner.Devices.Rigs;
using MathNet.Numerics.Statistics;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Cli.Rigs;

/// <summary>Looks for the spot where the axes now stand. The caller switches the laser off again.</summary>
internal static class BeamChecks
{
    private const int Readings = 12;

    /// <summary>Twelve honest readings scatter by twice their u less than once in 100,000 times.</summary>
    private const double NoiseAllowed = 2;

    /// <param name="silent">The devices that did not answer.</param>
    public static async Task<List<Finding>> RunAsync(Rig rig, IReadOnlySet<Role> silent, TimeProvider clock, CancellationToken cancellation)
    {
        (string Subject, Role Role, IDetector? Detector)[] all = [("beam", Role.Detector, rig.Detector), ("farBeam", Role.FarDetector, rig.FarDetector)];
        var findings = new List<Finding>();
        foreach (var (subject, role, detector) in all.Where(screen => screen.Detector is not null))
        {
            try
            {
                var (health, message) = silent.Contains(role) || silent.Contains(Role.Laser)
                    ? (Health.Skipped, $"It needs the {(silent.Contains(role) ? role : Role.Laser).InWords()}.")
                    : await LookAsync(rig, role, detector!, clock, cancellation);
                findings.Add(new(subject, health, message));
            }
            catch (NotHomedException) when (HomesWithTheLaser(rig.Settings))
            {
                findings.Add(new(subject, Health.Skipped, "The laser's controller keeps its outputs locked until it has homed, which a scan does first."));
            }
            catch (RigFaultException fault)
            {
                findings.Add(new(subject, Health.Problem, fault is SpotLostException ? $"There is light, but {fault.Message}." : fault.Message));
            }
        }

        return findings;
    }

    private static bool HomesWithTheLaser(RigSettings rig) => rig.Devices.Any(device =>
        device.Settings is AxisSettings { Home: true } axis && axis.ControllerName(device.Role) == rig.Laser?.ControllerName(Role.Laser));

    private static async Task<(Health, string)> LookAsync(Rig rig, Role role, IDetector detector, TimeProvider clock, CancellationToken cancellation)
    {
        if (rig.Laser is not null)
        {
            await SwitchAsync(on: false);
            if (await detector.ReadAllAsync(cancellation) is { State: not SpotState.Dark, Level: var stray })
            {
                return (Health.Problem, $"The {role.InWords()} sees light ({Percent(stray)}) with the laser switched off: "
                    + "check that the switch works and which way round it is, and shade the bench.");
            }

            await SwitchAsync(on: true);
        }

        // Only a camera that has shown a second reflection need go on looking for one.
        List<SpotReading> readings = [await detector.ReadAllAsync(cancellation)];
        var isAlone = readings[0].Spots is null or [{ Overlap: SpotOverlap.Clear }];
        while (readings.Count < Readings)
        {
            readings.Add(await (isAlone ? detector.ReadAsync(cancellation) : detector.ReadAllAsync(cancellation)));
        }

        return Judge(readings, role, (DetectorSettings)rig.Settings.DeviceFor(role)!);

        async Task SwitchAsync(bool on)
        {
            await rig.Laser.SwitchAsync(on, cancellation);
            await Task.Delay(TimeSpan.FromSeconds(Math.Min(rig.Settings.Scan.Settle, 2)), clock, cancellation);
        }
    }

    private static (Health, string) Judge(List<SpotReading> readings, Role role, DetectorSettings settings)
    {
        if (LightProblem(readings, role, settings) is { } problem)
        {
            return (Health.Problem, problem);
        }

        if (readings.Exists(one => one.Spots is [{ State: SpotState.Good, Overlap: SpotOverlap.Unresolved }, ..]))
        {
            return (Health.Ok, "Two reflections overlap at the current position, as they do near a bare lens's axis.");
        }

        var followed = readings.ConvertAll(one => Nearest(one, readings[0]));
        var x = followed.Average(one => one.X);
        var y = followed.Average(one => one.Y);
        var level = followed.Average(one => one.Level);
        var scatter = followed.Select(one => one.X).StandardDeviation();
        var place = Invariant($"x = {x:0.00;-0.00;0.00} mm, y = {y:0.00;-0.00;0.00} mm");
        var spot = Invariant($"The spot is at {place}, with {Percent(level)}; readings scatter by {Significant(scatter)} mm");
        var other = readings[0].Spots is [var first, var second, ..]
            ? Invariant($" A second spot, at x = {second.X:0.00;-0.00;0.00} mm, has {100 * second.Light / first.Light:0} % of its light.")
            : "";
        if (followed.Exists(one => one.State == SpotState.Clipped))
        {
            return (Health.Warning, $"{spot}. That is on the detector's edge: centre it.");
        }

        return scatter > NoiseAllowed * settings.U
            ? (Health.Warning, $"{spot}, but \"{role.Key()}.u\" is {Trimmed(settings.U!.Value)}. Increase it, or look for draughts and vibration.")
            : (Health.Ok, $"{spot}.{other}");
    }

    /// <summary>Why there is too little light or too much, if there is.</summary>
    private static string? LightProblem(List<SpotReading> readings, Role role, DetectorSettings settings)
    {
        var dark = readings.Count(one => one.State == SpotState.Dark);
        if (dark == readings.Count)
        {
            return $"The {role.InWords()} sees no beam: check the laser's power and shutter. Nothing was moved, so a lens must be "
                + "in the beam, and its reflection on the detector, at the current position.";
        }

        if (dark > 0)
        {
            var cameLate = CameraAddress.Is(settings.Port) && readings.FindLastIndex(one => one.State == SpotState.Dark) == dark - 1;
            return cameLate
                ? $"The beam showed only {dark + 1} pictures after it was switched on, so a scan would measure old pictures: raise \"{role.Key()}.latency\"."
                : "The beam comes and goes, or is too faint: check the laser's supply, and \"minLevel\".";
        }

        var orExposure = settings.Exposure is not null || CameraAddress.Is(settings.Port) ? ", or shorten the exposure" : "";
        return readings.Exists(one => one.State == SpotState.Saturated) ? $"The {role.InWords()} is saturated: dim the laser{orExposure}." : null;
    }

    /// <summary>Two spots of like light may change places in a camera's list, so the one that was first is followed.</summary>
    private static SpotReading Nearest(SpotReading reading, SpotReading first) =>
        reading.Spots?.MinBy(spot => double.Hypot(spot.X - first.X, spot.Y - first.Y)) is { } spot
            ? new(spot.State, spot.X, spot.Y, reading.Level)
            : reading;

    private static string Percent(double level) => Invariant($"{100 * level:0} % of full scale");
}
