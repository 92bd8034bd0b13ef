using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;
using static System.FormattableString;

namespace LensScanner.Benchmarks.Soak;

internal enum DefectKind
{
    WrongResult,
    WrongPoint,
    LostPoint,
    Hang,

    /// <summary>It stopped without a cause that a user could act on.</summary>
    Unexplained,

    /// <summary>The laser is on or an axis moves, and the user was not told.</summary>
    Unsafe,
}

internal sealed record Defect(DefectKind Kind, string Detail);

/// <summary>Holds what a scan stored against the truth of its bench: a centred sphere, with no errors but the stated noise.</summary>
internal static class ScanAudit
{
    /// <summary>An honest value is this far out once in 500 million times.</summary>
    private const double Sigmas = 6;

    /// <summary>How far from its target an axis may rest, in mm.</summary>
    private const double Rest = 0.002;

    /// <param name="announced">How many points the scan told its user of.</param>
    public static IEnumerable<Defect> Of(VirtualBench bench, FittedRun scan, int announced)
    {
        var (run, points, plan) = (scan.Run, scan.Points, scan.Run.Plan);
        var spacing = (plan.To - plan.From) / (plan.Points - 1);
        var (low, high) = (Math.Min(plan.From, plan.To), Math.Max(plan.From, plan.To));
        foreach (var point in points)
        {
            var (b, u) = TrueSpot(bench, point);
            if (!(Math.Abs(point.Near.B - b) <= Sigmas * u) || point.H < low - Rest || point.H > high + Rest)
            {
                yield return new(DefectKind.WrongPoint, Invariant($"h = {point.H}, b = {point.Near.B:F4}; the truth is {b:F4}, with u = {u:F4}"));
            }
        }

        // A scan spreads its points round a place where it lost the light, so they need not be evenly spaced.
        var offsets = points.Select(point => point.H).Order().ToList();
        var doubled = offsets.Zip(offsets.Skip(1)).Count(pair => pair.Second - pair.First < Math.Abs(spacing) / 4);
        if (doubled > 0 || points.Count != announced || (run.State == RunState.Completed && points.Count != plan.Points))
        {
            yield return new(DefectKind.LostPoint, $"{points.Count} stored, {doubled} doubled, {announced} announced, {plan.Points} planned");
        }
        else if (run.State == RunState.Completed && Math.Max(offsets[0] - low, high - offsets[^1]) > Math.Abs(spacing) / 2)
        {
            yield return new(DefectKind.LostPoint, Invariant($"it covers {offsets[0]:F2} to {offsets[^1]:F2} mm of the planned {low} to {high}"));
        }

        if (run.State == RunState.Completed
            && !(Math.Abs(scan.Result!.Radius.Value - bench.Truth.Lens.Radius) <= Sigmas * scan.Result.Radius.StandardUncertainty))
        {
            yield return new(DefectKind.WrongResult, Invariant($"R = {scan.Result.Radius}; the truth is {bench.Truth.Lens.Radius}"));
        }

        if (run.State != RunState.Completed
            && (run.State != RunState.Failed || run.Reason is null || run.Reason.Contains("unexpected error", StringComparison.Ordinal)))
        {
            yield return new(DefectKind.Unexplained, $"{run.State}: {run.Reason}");
        }
    }

    /// <summary>What is still on or moving, although the run has no warning of it. Nothing can stop a device whose cable is out.</summary>
    public static List<Defect> SafetyDefects(VirtualBench bench, Run run)
    {
        lock (bench.Sync)
        {
            return
            [
                .. bench.Settings.Devices
                    .Where(device => device.Settings is AxisSettings ? bench.SlideFor(device.Role).IsBusy : device.Role == Role.Laser && bench.IsLaserOn)
                    .Where(device => !run.Remarks.Any(remark => remark.Message.StartsWith($"The {device.Role.InWords()} may", StringComparison.Ordinal)))
                    .Select(device => new Defect(DefectKind.Unsafe, $"the {device.Role.InWords()} was left running")),
            ];
        }
    }

    /// <summary>By the sphere's own formula, which neither the ray tracer nor the fitter has a hand in.</summary>
    private static (double B, double U) TrueSpot(VirtualBench bench, ScanPoint point)
    {
        var (radius, rig) = (bench.Truth.Lens.Radius, bench.Settings);
        var slope = (At(point.H + 0.001) - At(point.H - 0.001)) / 0.002;
        return (At(point.H), double.Hypot(point.Near.U!.Value, slope * (rig.Stage.U ?? 0)));

        double At(double h) => (rig.Stage.Carries == StageLoad.Beam ? h : 0)
            + (Math.Tan(2 * Math.Asin(h / radius)) * (rig.Screen.Distance + (radius * (1 - Math.Sqrt(1 - (h * h / (radius * radius)))))));
    }
}
