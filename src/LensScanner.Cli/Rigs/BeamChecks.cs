using LensScanner.Acquisition.Scanning;
using LensScanner.Devices;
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
            if (await detector.ReadAsync(cancellation) is { State: not SpotState.Dark, Level: var stray })
            {
                return (Health.Problem, $"The {role.InWords()} sees light ({Percent(stray)}) with the laser switched off: "
                    + "check that the switch works and which way round it is, and shade the bench.");
            }

            await SwitchAsync(on: true);
        }

        var readings = new List<SpotReading>();
        while (readings.Count < Readings)
        {
            readings.Add(await detector.ReadAsync(cancellation));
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
        var (x, y, level) = (readings.Average(one => one.X), readings.Average(one => one.Y), readings.Average(one => one.Level));
        var (scatter, dark) = (readings.Select(one => one.X).StandardDeviation(), readings.Count(one => one.State == SpotState.Dark));
        var place = Invariant($"x = {x:0.00;-0.00;0.00} mm, y = {y:0.00;-0.00;0.00} mm");
        var orExposure = settings.Driver == Drivers.Camera ? ", or shorten the exposure" : "";
        var spot = Invariant($"The spot is at {place}, with {Percent(level)}; readings scatter by {Significant(scatter)} mm");
        return dark == readings.Count
                ? (Health.Problem, $"The {role.InWords()} sees no beam: check the laser's power and shutter. Nothing was moved, so a lens must be "
                    + "in the beam, and its reflection on the detector, where the axes now stand.")
            : dark > 0 ? (Health.Problem, "The beam comes and goes, or is too faint: check the laser's supply, and \"minLevel\".")
            : readings.Exists(one => one.State == SpotState.Saturated)
                ? (Health.Problem, $"The {role.InWords()} is saturated: dim the laser{orExposure}.")
            : readings.Exists(one => one.State == SpotState.Clipped) ? (Health.Warning, $"{spot}. That is on the detector's edge: centre it.")
            : scatter > NoiseAllowed * settings.U
                ? (Health.Warning, $"{spot}, but \"{role.Key()}.u\" is {Trimmed(settings.U!.Value)}. Raise it, or look for draughts and shaking.")
            : (Health.Ok, $"{spot}.");
    }

    private static string Percent(double level) => Invariant($"{100 * level:0} % of full scale");
}
