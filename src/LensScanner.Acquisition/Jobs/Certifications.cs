using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;

namespace LensScanner.Acquisition.Jobs;

internal enum CertificationStep
{
    /// <summary>The front is being scanned.</summary>
    Front,

    /// <summary>The operator is to turn the lens round; or to try the back again, if its scan fell short.</summary>
    Turn,

    Back,

    /// <summary>The thickness and the glass are wanted.</summary>
    Details,

    Issued,

    /// <summary>The front's scan fell short.</summary>
    Failed,

    Abandoned,
}

/// <summary>The guided job: two scans with the lens turned between them, and a certificate. It has the id of its front's scan.</summary>
internal sealed record Certification(string Name, Job Front, Job? Back, ScanPlan BackPlan, string? Certificate, bool IsAbandoned)
{
    public string Id => Front.Id;

    public CertificationStep Step => Certificate is not null ? CertificationStep.Issued
        : IsAbandoned ? CertificationStep.Abandoned
        : !Front.State.HasEnded() ? CertificationStep.Front
        : Front.State != RunState.Completed ? CertificationStep.Failed
        : Back?.State == RunState.Completed ? CertificationStep.Details
        : Back?.State.HasEnded() == false ? CertificationStep.Back
        : CertificationStep.Turn;

    public bool KeepsTheRig => Step is CertificationStep.Front or CertificationStep.Turn or CertificationStep.Back;

    public void Require(CertificationStep step, string otherwise)
    {
        if (Step != step)
        {
            throw new ConflictException($"Certification {Id} is at the step '{Step.ToString().ToLowerInvariant()}', {otherwise}.");
        }
    }
}

/// <summary>Guided certifications. One has the rig to itself from its first scan to its second, so nothing moves while the lens is turned.</summary>
internal sealed class Certifications
{
    private const string Select = "SELECT name, front, back, back_plan, certificate, abandoned FROM certifications";

    private readonly JobQueue _queue;
    private readonly Database _database;
    private readonly JobStore _jobs;
    private readonly Lock _lock = new();

    public Certifications(JobQueue queue, JobStore jobs)
    {
        (_queue, _database, _jobs) = (queue, jobs.Runs.Database, jobs);
        queue.Reservation = () => Latest is { KeepsTheRig: true } open
            ? $"The guided certification {open.Id} has the rig; finish or cancel it first."
            : null;
    }

    public Certification? Latest => Read($"{Select} ORDER BY number DESC LIMIT 1");

    public Certification Get(string id) => Read($"{Select} WHERE front = $1", id) ?? throw new NotFoundException($"There is no certification '{id}'.");

    /// <summary>Scans the front now. The lens is on the rig, so the queue must have nothing else to do.</summary>
    public Certification Begin(string name, ScanPlan front, ScanPlan back) => Get(_queue.Submit(new JobOrder { Scan = front, Side = LensSide.Front }, job =>
    {
        var other = _jobs.Open().Find(open => open.Id != job.Id && (open.KeepsTheRig || open.State == RunState.Queued || open.IsToBeRepeated));
        if ((_queue.Reservation() ?? (other is null ? null : $"Job {other.Id} is still to be done; let it end, or cancel it.")) is { } reason)
        {
            throw new ConflictException(reason);
        }

        _database.Execute("INSERT INTO certifications (front, name, back_plan) VALUES ($1, $2, $3)", job.Id, name, StoredJson.Write(back));
    }).Id);

    /// <summary>The operator says that the lens has been turned.</summary>
    public Certification ScanBack(string id)
    {
        lock (_lock)
        {
            var certification = Get(id);
            certification.Require(CertificationStep.Turn, "and is not waiting for the lens to be turned");
            _queue.Submit(
                new JobOrder { Scan = certification.BackPlan, Side = LensSide.Back },
                job => _database.Execute("UPDATE certifications SET back = $2 WHERE front = $1", id, job.Id));
            return Get(id);
        }
    }

    /// <param name="issue">Gives the certificate's number. It is called at most once for a certification.</param>
    public Certification Conclude(string id, Func<Certification, string> issue)
    {
        lock (_lock)
        {
            var certification = Get(id);
            certification.Require(CertificationStep.Details, "and is not waiting for its certificate");
            _database.Execute("UPDATE certifications SET certificate = $2 WHERE front = $1", id, issue(certification));
            return Get(id);
        }
    }

    /// <summary>Gives up, and frees the rig. The scans that were made are kept.</summary>
    public Task Abandon(string id)
    {
        lock (_lock)
        {
            var certification = Get(id);
            var job = certification.Step == CertificationStep.Issued
                ? throw new ConflictException($"Certificate {certification.Certificate} has been issued, and does not change.")
                : certification.Back ?? certification.Front;
            var ending = job.State.HasEnded() ? Task.CompletedTask : _queue.Apply(job.Id, JobCommand.Cancel);
            _database.Execute("UPDATE certifications SET abandoned = 1 WHERE front = $1", id);
            return ending;
        }
    }

    private Certification? Read(string sql, params object?[] values) => _database.Query(
        sql,
        row => new Certification(
            row.GetString(0), JobOf(row.GetString(1)), row[2] is string back ? JobOf(back) : null,
            StoredJson.Read<ScanPlan>(row.GetString(3)), row[4] as string, row.GetBoolean(5)),
        values).SingleOrDefault();

    private Job JobOf(string id) => _queue.Present(_jobs.Find(id)!);
}
