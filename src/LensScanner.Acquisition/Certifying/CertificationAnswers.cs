using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;

namespace LensScanner.Acquisition.Certifying;

/// <summary>A certification's request and its answer, for the terminal and the service alike.</summary>
internal static class CertificationAnswers
{
    public static CertificationPlan ToPlan(this CertificationRequest request, RigSettings rig)
    {
        // The thickness is asked for after the scans, unless it is what places the vertex.
        var isOnFlat = rig.Seat?.On == SeatKind.Flat;
        var plan = new ScanRequest
        {
            Diameter = request.Diameter,
            T = isOnFlat ? request.Thickness : null,
            UT = isOnFlat ? request.UThickness : null,
            From = request.From,
            To = request.To,
            Points = request.Points,
            Place = request.Place,
            UVertexShift = request.UVertexShift,
            BackFace = request.BackFace,
        }.ToPlan(rig);
        var front = plan with { Lens = $"{request.Lens} front".TrimStart(), VertexShift = request.VertexShift };
        var back = plan with { Lens = $"{request.Lens} back".TrimStart(), VertexShift = request.BackVertexShift ?? 0 };
        front.Check(rig);
        BenchOf.CheckLens(rig, front);
        if (request.OneScan)
        {
            return front.BackFace == BackFace.Dead
                ? throw new BadInputException("A single scan needs the back reflection, which a dead back does not give; scan both faces.")
                : new(request.Lens ?? "", front, null);
        }

        back.Check(rig);
        if (request.VertexShift != 0 && request.BackVertexShift is null)
        {
            throw new BadInputException(
                "With a vertex shift for the front, give the back's too (--back-vertex-shift, or \"backVertexShift\"), because the two faces seldom sit at the same distance.");
        }

        return new(request.Lens ?? "", front, back);
    }

    public static CertificationAnswer ToAnswer(this Certification certification, RigEngine engine)
    {
        var status = engine.Status;
        return new(
            certification.Id,
            certification.Name,
            certification.Step,
            Face(certification.Front),
            certification.Back is { } back ? Face(back) : null,
            BackDistance: engine.Rig.Settings.Screen.Distance + (certification.BackPlan?.VertexShift ?? 0),
            certification.Certificate,
            engine.Rig.Unsafe)
        {
            OneScan = certification.BackPlan is null,
        };

        FaceAnswer Face(Job job) => new(job.ToSummary(status), engine.Store.Runs.Get(job.Id).Radius);
    }
}
