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
        var plan = new ScanRequest
        {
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
        back.Check(rig);
        if (request.VertexShift != 0 && request.BackVertexShift is null)
        {
            throw new BadInputException(
                "With a vertex shift for the front, give the back's too (--back-vertex-shift, or \"backVertexShift\"), as the faces seldom sit alike.");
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
            engine.Rig.Unsafe);

        FaceAnswer Face(Job job) => new(job.ToSummary(status), engine.Store.Runs.Get(job.Id).Radius);
    }
}
