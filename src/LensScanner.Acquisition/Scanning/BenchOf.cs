using System.Security.Cryptography;
using System.Text;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Acquisition.Scanning;

/// <summary>Puts a rig file and a scan's points in the fitter's terms. Live, resumed and later fits all come through here.</summary>
internal static class BenchOf
{
    /// <summary>
    /// How near its place a lens is taken to be mounted. It is too loose to weigh against the points, except for a surface
    /// so flat that its axis cannot be found, and does not matter.
    /// </summary>
    private const double MountingUncertainty = 3;

    public static bool HasTwoScreens(RigSettings rig) => rig.ScreenAxis is not null || rig.FarDetector is not null;

    public static double Separation(RigSettings rig) => rig.Screen.Separation ?? rig.ScreenAxis?.Max ?? 0;

    public static Geometry Geometry(RigSettings rig, ScanPlan plan, RigCalibration? calibration, IReadOnlyList<ScanPoint> points)
    {
        var separation = points is [{ Shift: { } shift }, ..] ? shift : Separation(rig);

        // Without a calibration, the rig file's u(d) is about this very lens. A tilted screen is nearer to one end of a tray.
        var uMounting = plan.UVertexShift ?? (calibration is null && plan.VertexShift == 0 ? 0 : null);
        var fromTilt = rig.Stage.Carries == StageLoad.Beam ? plan.Place * (rig.Screen.UTilt ?? 0) : 0;
        return new Geometry
        {
            Distance = HasTwoScreens(rig) && rig.Screen.U is null ? Stated.Free(rig.Screen.Distance) : new(rig.Screen.Distance, rig.Screen.U),
            Separation = new(separation, rig.Screen.USeparation ?? rig.ScreenAxis?.UScale * separation),
            Centre = new(plan.Place, MountingUncertainty),
            Zero = Stated.Free(),
            FarZero = Stated.Free(),
            StageScale = new(0, rig.Stage.UScale),
            DetectorScale = new(0, rig.Carriage is { } carriage ? carriage.UScale : rig.Detector.UScale),
            FarScale = rig.FarDetector is not { } far ? null : new Stated(0, rig.FarCarriage is { } farCarriage ? farCarriage.UScale : far.UScale),
            ScreenTilt = new(0, rig.Screen.UTilt),
            VertexShift = new(plan.VertexShift, uMounting is { } u ? double.Hypot(u, fromTilt) : null),
            Expansion = rig.Thermal is { } heat
                ? Metrology.Reflection.Geometry.ExpansionAt(heat.Temperature, heat.U, heat.LensExpansion, heat.BenchExpansion)
                : default,
            StageCarriesLens = rig.Stage.Carries == StageLoad.Lens,
            Calibration = calibration,
        };
    }

    public static Readings Readings(RigSettings rig, IReadOnlyList<ScanPoint> points)
    {
        double[] Column(Func<ScanPoint, double> value) => [.. points.Select(value)];
        Series? Uncertainties(Func<ScanPoint, double?> u) => points.All(point => u(point) > 0) ? Column(point => u(point)!.Value) : default(Series?);
        var hasFar = points is [{ Far: not null }, ..];
        return new Readings(Column(point => point.H), Column(point => point.Near.B))
        {
            Second = hasFar ? Column(point => point.Far!.Value.B) : null,
            UH = rig.Stage.U,
            UB = Uncertainties(point => point.Near.U),
            USecond = hasFar ? Uncertainties(point => point.Far!.Value.U) : null,
            UAngle = rig.Beam.UAngle,
        };
    }

    /// <summary>Changes with anything in a rig file that a calibration, or a half-done scan, depends on.</summary>
    public static string Fingerprint(RigSettings rig, bool isSimulated)
    {
        var devices = rig.Devices.Select(device => device.Settings switch
        {
            AxisSettings axis => Invariant($"{device.Role} {axis.Driver} {axis.Axis} {axis.Offset} {axis.Sign} {axis.CountsPerMm} {axis.Carries}"),
            DetectorSettings detector => Invariant($"{device.Role} {detector.Driver} {detector.Sign} {detector.Gain} {detector.Length} {detector.CalibrationDigest}"),
            _ => null,
        });
        var text = Invariant($"{rig.Name}|{isSimulated}|{rig.Screen.Distance}|{Separation(rig)}|{string.Join('|', devices.OfType<string>())}");
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)), 0, 8);
    }
}
