using LensScanner.Devices.Detectors;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Acquisition.Scanning;

/// <summary>The repeating errors of a rig's stage, carriage and detector, in the fitter's terms.</summary>
internal static class BenchErrors
{
    /// <summary>What a calibration of several references allows an error that is not stated: figures that suit a plain screw stage.</summary>
    private static readonly Dictionary<MapKind, double> Usual = new()
    {
        [MapKind.StagePeriodic] = 0.003,
        [MapKind.Turn] = 1e-4,
        [MapKind.CarriagePeriodic] = 0.003,
        [MapKind.Straightness] = 0.01,
        [MapKind.DetectorLinearity] = 0.005,
    };

    public static List<ErrorMap> Stated(RigSettings rig) => [.. All(rig).Where(error => error.U > 0).Select(error => error.Map with { U = error.U!.Value })];

    public static List<MapKind> Unstated(RigSettings rig) => [.. NotStated(rig).Select(map => map.Kind)];

    /// <summary>Those that are not stated, at their usual sizes. A periodic error cannot be looked for without its pitch.</summary>
    public static List<ErrorMap> Assumed(RigSettings rig) =>
        [.. NotStated(rig).Where(map => map.Pitch is not null || map.Kind is not (MapKind.StagePeriodic or MapKind.CarriagePeriodic)).Select(map => map with { U = Usual[map.Kind] })];

    /// <param name="plan">Gives the offsets that scans may take.</param>
    public static BenchReach Reach(RigSettings rig, ScanPlan plan)
    {
        var halfWidth = HalfWidth(rig.Detector);
        return rig.Carriage is { } carriage
            ? new(plan.Low, plan.High, carriage.LowestTarget, carriage.Max, HasCarriage: true)
            : new(plan.Low, plan.High, -halfWidth, halfWidth, HasCarriage: false);
    }

    /// <summary>A camera that states no width is taken to watch a screen of 200 mm.</summary>
    private static double HalfWidth(DetectorSettings detector) => detector.HalfWidth ?? (detector.Driver == Drivers.Camera ? 100 : PsdSample.UsualHalfWidth);

    /// <summary>A camera's own calibration takes out its distortion, and an axis's scale is most of its slow error.</summary>
    private static IEnumerable<ErrorMap> NotStated(RigSettings rig) => All(rig)
        .Where(error => error.U is null && Usual.ContainsKey(error.Map.Kind) && (error.Map.Kind != MapKind.DetectorLinearity || rig.Detector.Driver != Drivers.Camera))
        .Select(error => error.Map);

    private static IEnumerable<(ErrorMap Map, double? U)> All(RigSettings rig)
    {
        var stage = rig.Stage;
        yield return (new(MapKind.StagePeriodic, stage.Min, stage.Max, 0, stage.Pitch), stage.UPeriodic);
        yield return (new(MapKind.StageLinearity, stage.Min, stage.Max, 0), stage.ULinearity);
        yield return (new(MapKind.Turn, stage.Min, stage.Max, 0), stage.UTurn);
        if (rig.Carriage is { } carriage)
        {
            yield return (new(MapKind.CarriagePeriodic, carriage.Min, carriage.Max, 0, carriage.Pitch), carriage.UPeriodic);
            yield return (new(MapKind.CarriageLinearity, carriage.Min, carriage.Max, 0), carriage.ULinearity);
            yield return (new(MapKind.Straightness, carriage.Min, carriage.Max, 0), carriage.UStraightness);
        }

        var halfWidth = HalfWidth(rig.Detector);
        yield return (new(MapKind.DetectorLinearity, -halfWidth, halfWidth, 0), rig.Detector.ULinearity);
    }
}
