using LensScanner.Acquisition.Engine;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Acquisition.Scanning;

/// <summary>From what a user asks, in the terminal or over HTTP, to what the engine is to do. What is not asked is the rig file's.</summary>
internal static class ScanRequests
{
    public static ScanPlan ToPlan(this ScanRequest request, RigSettings rig)
    {
        var plan = ScanPlan.For(rig, request.From, request.To, request.Points, request.TargetU, request.Place);
        var design = LensDesign.Mounted(request.Design is { } text ? ZemaxFile.Parse(text, "The design") : null, request.Turned);
        return plan with
        {
            Design = design,
            Model = request.Model,
            Conic = request.Conic,
            Coefficients = request.Coefficients,
            Lens = request.Lens is "" ? null : request.Lens,
            VertexShift = request.VertexShift,
            UVertexShift = request.UVertexShift,
            Uncalibrated = request.Uncalibrated,
            BackFace = request.BackFace.ToBackFace() ?? plan.BackFace,
            Diameter = request.Diameter ?? design?.Diameter,
            Thickness = request.T,
            UThickness = request.UT,
            Index = request.N,
            UIndex = request.UN,
            Glass = request.Glass,
            Wavelength = request.Wavelength,
            Nominal = request.Nominal ?? (design is { Front.Curvature: not 0 } ? 1 / design.Front.Curvature : null),
            Tolerance = request.Tolerance,
            NominalPower = request.NominalPower,
        };
    }

    public static JobOrder ToOrder(this ScanRequest request, RigSettings rig, double usualGuardBand = 1) => new()
    {
        Scan = request.ToPlan(rig),
        GuardBand = request.GuardBand ?? usualGuardBand,
        Operator = Operators.Checked(request.Operator),
        Repeats = request.Repeats,
        Interval = request.Interval,
    };

    public static BackFace? ToBackFace(this BackFaceChoice? choice) => choice switch
    {
        BackFaceChoice.Bare => BackFace.Bare,
        BackFaceChoice.Dead => BackFace.Dead,
        _ => null,
    };
}
