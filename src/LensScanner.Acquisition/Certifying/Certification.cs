using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;

namespace LensScanner.Acquisition.Certifying;

/// <summary>A lens on its way to a certificate: a scan of its front, then of its back with the lens turned. It has the id of its front's scan.</summary>
/// <param name="Number">Its row in the store.</param>
/// <param name="BackPlan">Null where the front's scan is to give the whole lens.</param>
internal sealed record Certification(long Number, string Name, Job Front, Job? Back, ScanPlan? BackPlan, string? Certificate, bool IsAbandoned)
{
    public string Id => Front.Id;

    public CertificationStep Step => this switch
    {
        { Certificate: not null } => CertificationStep.Issued,
        { IsAbandoned: true } => CertificationStep.Abandoned,
        { Front.State: RunState.Failed or RunState.Cancelled } => CertificationStep.Failed,
        { Front.State: not RunState.Completed } => CertificationStep.Front,
        { BackPlan: null } or { Back.State: RunState.Completed } => CertificationStep.Details,
        { Back: { } back } when !back.State.HasEnded() => CertificationStep.Back,
        _ => CertificationStep.Turn,
    };

    public bool KeepsTheRig => Step is CertificationStep.Front or CertificationStep.Turn or CertificationStep.Back;

    public void Require(CertificationStep step, string otherwise)
    {
        if (Step != step)
        {
            throw new ConflictException($"Certification {Id} is at the step '{Step.Word()}', {otherwise}.");
        }
    }
}
