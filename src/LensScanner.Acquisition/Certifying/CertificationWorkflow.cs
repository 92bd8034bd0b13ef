using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Metrology.LensPower;

namespace LensScanner.Acquisition.Certifying;

/// <summary>The plans of a certification's scans, both checked before the first begins, so that nothing is refused with the lens half done.</summary>
internal sealed record CertificationPlan(string Name, ScanPlan Front, ScanPlan? Back);

/// <summary>What a lab's certificates have in common.</summary>
internal sealed record CertificateSettings(Laboratory Laboratory, ToleranceScheme Tolerances);

/// <summary>The steps from a lens to its certificate, the same for <c>certify</c> and the service. The scans are jobs of the engine.</summary>
internal sealed class CertificationWorkflow(RigEngine engine, CertificateDesk desk, CertificateSettings settings) : IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);

    public CertificationStore Store { get; } = new(engine.Store);

    /// <summary>Scans the front now. The lens is on the rig, so the queue must have nothing else to do.</summary>
    public async Task<Certification> BeginAsync(CertificationPlan plan)
    {
        var number = 0L;
        await engine.SubmitAsync(new JobOrder { Scan = plan.Front, Side = LensSide.Front }, job =>
        {
            RequireEmptyQueue(job);
            number = Store.Add(engine.Origin, plan.Name, job.Id, plan.Back);
        });
        return Store.Get(number);
    }

    /// <summary>Begins from a scan of the front that has been made already.</summary>
    public Certification BeginWith(string frontScan, CertificationPlan plan) => Store.Get(Store.Add(engine.Origin, plan.Name, desk.Scan(frontScan).Id, plan.Back));

    /// <summary>The operator says that the lens has been turned.</summary>
    public Task<Certification> ScanBackAsync(Certification certification) => ChangeAsync(certification, async current =>
    {
        current.Require(CertificationStep.Turn, "and is not waiting for the lens to be turned");
        await engine.SubmitAsync(new JobOrder { Scan = current.BackPlan, Side = LensSide.Back }, job => Store.SetBack(current.Number, job.Id));
    });

    /// <summary>The power and the verdict. Nothing is stored.</summary>
    /// <param name="lens">The rest of what is known: thickness, material, and any name, nominal power and tolerance.</param>
    public Assessment Assess(Certification certification, LensDescription lens)
    {
        var current = Store.Get(certification.Number);
        current.Require(CertificationStep.Details, "and is not waiting for the thickness and the glass");
        return desk.Assess(current.Front.Id, current.Back?.Id, lens, settings.Tolerances);
    }

    /// <summary>Issues the certificate, once.</summary>
    public Task<Certification> IssueAsync(Certification certification, LensDescription lens, Order order) => ChangeAsync(certification, current =>
    {
        current.Require(CertificationStep.Details, "and is not waiting for its certificate");

        // The certificate's files and the record of its number are stored apart, so a crash or a full disk may have left only the first.
        // A command cannot meet that, as its certification ends with it.
        string[] scans = current.Back is { } back ? [current.Front.Id, back.Id] : [current.Front.Id];
        if (engine.Origin == JobOrigin.Queue && desk.IssuedFrom(scans) is { } earlier)
        {
            Store.SetCertificate(current.Number, earlier);
            throw new ConflictException($"Certificate {earlier} has already been issued from these scans, and does not change.");
        }

        Store.SetCertificate(current.Number, Issue(Assess(current, lens), order));
        return Task.CompletedTask;
    });

    /// <summary>Gives up, and frees the rig. The scans that were made are kept.</summary>
    public Task<Certification> AbandonAsync(Certification certification) => ChangeAsync(certification, async current =>
    {
        if (current.Step == CertificationStep.Issued)
        {
            throw new ConflictException($"Certificate {current.Certificate} has been issued, and does not change.");
        }

        var job = current.Back ?? current.Front;
        try
        {
            await engine.ApplyAsync(job.Id, JobCommand.Cancel);
        }
        catch (ConflictException)
        {
            // The scan has ended already.
        }

        Store.Abandon(current.Number);
    });

    public void Dispose() => _turn.Dispose();

    private string Issue(Assessment lens, Order order)
    {
        try
        {
            return desk.Issue([lens], settings.Tolerances, settings.Laboratory, order).Number;
        }
        catch (Exception error) when (error is (IOException and not StorageException) or UnauthorizedAccessException)
        {
            throw new StorageException($"The certificate cannot be stored: {error.Message.TrimEnd('.')}.", error);
        }
    }

    private void RequireEmptyQueue(Job front)
    {
        if (engine.Origin != JobOrigin.Queue)
        {
            return;
        }

        Store.RequireRigIsFree();
        if (engine.Store.Queue().Find(job => job.Id != front.Id && (job.KeepsTheRig || job.State == RunState.Queued)) is { } other)
        {
            throw new ConflictException($"Job {other.Id} is not finished; wait for it, or cancel it.");
        }
    }

    /// <summary>One change at a time, each to the certification as it then is.</summary>
    private async Task<Certification> ChangeAsync(Certification certification, Func<Certification, Task> change)
    {
        await _turn.WaitAsync();
        try
        {
            await change(Store.Get(certification.Number));
            return Store.Get(certification.Number);
        }
        finally
        {
            _turn.Release();
        }
    }
}
