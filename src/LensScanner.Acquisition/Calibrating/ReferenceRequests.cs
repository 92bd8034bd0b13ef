using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;

namespace LensScanner.Acquisition.Calibrating;

/// <summary>From a request to calibrate or check the rig, in the terminal or over HTTP, to what the engine is to do.</summary>
internal static class ReferenceRequests
{
    /// <summary>A calibration's noise stays in every later result, so it gets more points than a scan.</summary>
    private const int CalibrationPoints = 60;

    public static JobOrder ToOrder(this CalibrationRequest request, RigSettings rig)
    {
        var reference = ReferenceOf(request) ?? throw NoReference();
        var scan = request with { Points = request.Points ?? Math.Max(rig.Scan.Points, CalibrationPoints), Lens = NameOf(reference), Uncalibrated = true };
        var order = ScanRequests.ToOrder(scan, rig);
        return order with
        {
            Scan = order.Scan! with { IsStaggered = true },
            Reference = reference with { IsAdded = request.Add, Expires = TypedTime.Parse(request.Expires, "The expiry", isEnd: true) },
        };
    }

    /// <summary>With no reference given, it is the calibration's, mounted as it was then.</summary>
    public static JobOrder ToCheckOrder(this CheckRequest request, RigSettings rig, StoredCalibration? calibration, RunStore store)
    {
        var reference = ReferenceOf(request);
        if (reference is null)
        {
            // A sphere shows a wrong distance, which a flat cannot.
            var surface = calibration?.References().OrderBy(one => one.Curvature == 0).First()
                ?? throw new BadInputException("The rig has no calibration whose reference could be scanned; calibrate it, or give a reference's radius and its uncertainty.");
            reference = ReferenceSphere.Of(surface);
            request = AsMounted(request, store.Get(surface.RunId).Plan);
        }

        // The certified radius tells the front's reflection from the back's.
        var scan = request with { Lens = $"check of {NameOf(reference)}", Nominal = reference.Radius == 0 ? null : reference.Radius };
        return ScanRequests.ToOrder(scan, rig) with { CheckedAgainst = reference };
    }

    private static CheckRequest AsMounted(CheckRequest request, ScanPlan before) => request with
    {
        From = request.From ?? (before.FindsFrom ? null : before.From),
        To = request.To ?? (before.FindsTo ? null : before.To),
        Place = request.Place == 0 ? before.Place : request.Place,
        VertexShift = request.VertexShift == 0 ? before.VertexShift : request.VertexShift,
        UVertexShift = request.UVertexShift ?? before.UVertexShift,
        BackFace = request.BackFace ?? (before.BackFace == BackFace.Bare ? BackFaceChoice.Bare : BackFaceChoice.Dead),
        Diameter = request.Diameter ?? before.Diameter,
        T = request.T ?? before.Thickness,
        UT = request.UT ?? before.UThickness,
    };

    private static ReferenceSphere? ReferenceOf(CheckRequest request) => request switch
    {
        { Radius: null, URadius: null, UCurvature: null } => null,
        { Radius: double radius and not 0, URadius: > 0 and double u, UCurvature: null } when double.IsFinite(radius) => new(radius, u, request.Reference),
        { Radius: null or double.PositiveInfinity or double.NegativeInfinity, URadius: null, UCurvature: > 0 and double u } => new(0, u, request.Reference),
        _ => throw NoReference(),
    };

    private static string NameOf(ReferenceSphere reference) => reference.Name ?? (reference.Radius == 0 ? "reference flat" : "reference sphere");

    private static BadInputException NoReference() =>
        new("Give the reference sphere's certified radius and its standard uncertainty, in mm; or, for a flat, the uncertainty of its curvature alone.");
}
