using System.Security.Cryptography;
using System.Text;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.LensPower;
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

    public static Seat Seat(RigSettings rig) => Geometry(rig, ScanPlan.For(rig), null, []).Seat;

    public static Geometry Geometry(RigSettings rig, ScanPlan plan, RigCalibration? calibration, IReadOnlyList<ScanPoint> points)
    {
        var separation = points is [{ Shift: { } shift }, ..] ? shift : Separation(rig);

        // Without a calibration, the rig file's u(d) is about this very lens. A tilted screen is nearer to one end of a tray.
        var uMounting = plan.UVertexShift ?? rig.Seat?.U ?? (calibration is null && plan.VertexShift == 0 ? 0 : null);
        var fromTilt = rig.Stage.Carries == StageLoad.Beam ? plan.Place * (rig.Screen.UTilt ?? 0) : 0;
        var geometry = new Geometry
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
            Maps = BenchErrors.Stated(rig),
            UnstatedMaps = BenchErrors.Unstated(rig),
        };
        return OnSeat(geometry, rig.Seat, plan) with
        {
            UAcross = rig.Screen.UAcross ?? geometry.UAcross,
            Roll = new(0, rig.Screen.URoll ?? geometry.Roll.Uncertainty),
        };
    }

    public static StatedLens Lens(RigSettings rig, ScanPlan plan) => plan.Design?.Complete(LensAsStated(rig, plan)) ?? LensAsStated(rig, plan);

    /// <summary>Refuses a lens that cannot exist, or that the rig's seat cannot place. Nothing has moved yet.</summary>
    public static void CheckLens(RigSettings rig, ScanPlan plan)
    {
        var lens = Lens(rig, plan);
        lens.Check();
        Seating.Check(Geometry(rig, plan, null, []), lens);
    }

    /// <summary>The model of the front's spot on the near screen, for a bench whose terms have been found.</summary>
    public static SpotModel Model(RigSettings rig, RigCalibration terms)
    {
        var layout = new Layout(1, rig.Stage.Carries == StageLoad.Lens, Seat: Seat(rig));
        return SpotModel.For(layout, missesVertex: terms.Find(Term.Miss) is not null);
    }

    /// <summary>All that goes into the fit of a run.</summary>
    public static LensScan Scan(RigSettings rig, ScanPlan plan, RigCalibration? calibration, IReadOnlyList<ScanPoint> points) =>
        new(BothReflections(rig, points), Geometry(rig, plan, calibration, points), plan.Surface, Lens(rig, plan));

    /// <summary>Of each point's first reflection, whichever face that is from.</summary>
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
            IsBlended = points.Any(point => point.IsBlended),
            Details = new SpotDetails
            {
                Across = Column(point => point.Near.Across ?? point.Across),
                Light = Column(point => point.Near.Light ?? double.NaN),
                Carriage = Column(point => point.Near.Carriage ?? double.NaN),
            },
        };
    }

    public static Readings BothReflections(RigSettings rig, IReadOnlyList<ScanPoint> points)
    {
        var readings = Readings(rig, points);
        if (points.All(point => point.Other is null))
        {
            return readings;
        }

        double[] Column(Func<ScanPoint, double?> value) => [.. points.Select(point => value(point) ?? double.NaN)];
        Series? Uncertainties(Func<ScanPoint, SpotPosition?> spot) =>
            points.All(point => spot(point) is null or { U: > 0 }) ? Column(point => spot(point)?.U) : default(Series?);
        var hasFar = points.Any(point => point.OtherFar is not null);
        return readings with
        {
            Other = new OtherSpots(Column(point => point.Other?.B))
            {
                U = Uncertainties(point => point.Other),
                Second = hasFar ? Column(point => point.OtherFar?.B) : null,
                USecond = hasFar ? Uncertainties(point => point.OtherFar) : null,
                Details = new SpotDetails
                {
                    Across = Column(point => point.Other?.Across),
                    Light = Column(point => point.Other?.Light),
                    Carriage = Column(point => point.Other?.Carriage),
                },
            },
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
        var seat = rig.Seat is { } rest ? Invariant($"|{rest.On} {rest.Radius}") : "";
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text + seat)), 0, 8);
    }

    private static StatedLens LensAsStated(RigSettings rig, ScanPlan plan) => new()
    {
        Thickness = plan.Thickness,
        UThickness = plan.UThickness,
        Index = plan.Index,
        UIndex = plan.UIndex,
        Glass = plan.Glass is { } name ? Glass.Named(name) : null,
        Wavelength = plan.Wavelength,
        LaserWavelength = rig.Beam.Wavelength,
        Diameter = plan.Diameter,
        NominalRadius = plan.Nominal,
        NominalPower = plan.NominalPower,
    };

    private static Geometry OnSeat(Geometry geometry, SeatSettings? seat, ScanPlan plan) => seat?.On switch
    {
        SeatKind.Ring => geometry with { Seat = Metrology.Reflection.Seat.Ring, SeatRadius = new(seat.Radius ?? 0, seat.URadius) },
        SeatKind.Flat => geometry with { Seat = Metrology.Reflection.Seat.Flat, Thickness = new(plan.Thickness ?? plan.Design?.Thickness ?? 0, plan.UThickness ?? 0) },
        _ => geometry,
    };
}
