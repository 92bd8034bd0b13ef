using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;

namespace LensScanner.Acquisition.Certifying;

/// <summary>The table <c>certifications</c>. A certification's step is not stored: it follows from its jobs.</summary>
internal sealed class CertificationStore(JobStore jobs)
{
    private const string Select = "SELECT number, name, front, back, back_plan, certificate, abandoned FROM certifications";

    private readonly Database _database = jobs.Runs.Database;

    /// <summary>The service's. One that a command left unfinished keeps nothing waiting.</summary>
    public Certification? Latest => Read($"{Select} WHERE origin = 'queue' ORDER BY number DESC LIMIT 1");

    /// <summary>One of the service's.</summary>
    public Certification Get(string id) => (id == "last" ? Latest : Read($"{Select} WHERE origin = 'queue' AND front = $1", id))
        ?? throw new NotFoundException($"There is no certification '{id}'.");

    public Certification Get(long number) => Read($"{Select} WHERE number = $1", number)!;

    /// <returns>Its number.</returns>
    public long Add(JobOrigin origin, string name, string front, ScanPlan? backPlan) => _database.Query(
        "INSERT INTO certifications (origin, name, front, back_plan) VALUES ($1, $2, $3, $4) RETURNING number",
        row => row.GetInt64(0),
        origin.Word(), name, front, backPlan is null ? null : StoredJson.Write(backPlan))[0];

    public void SetBack(long number, string job) => _database.Execute("UPDATE certifications SET back = $2 WHERE number = $1", number, job);

    public void SetCertificate(long number, string certificate) =>
        _database.Execute("UPDATE certifications SET certificate = $2 WHERE number = $1", number, certificate);

    public void Abandon(long number) => _database.Execute("UPDATE certifications SET abandoned = 1 WHERE number = $1", number);

    /// <exception cref="ConflictException">A certification has the rig to itself, so that nothing moves while the lens is turned.</exception>
    public void RequireRigIsFree()
    {
        if (Latest is { KeepsTheRig: true } open)
        {
            throw new ConflictException($"The guided certification {open.Id} has the rig; finish or cancel it first.");
        }
    }

    private Certification? Read(string sql, params object?[] values) => _database.Query(
        sql,
        row => new Certification(
            row.GetInt64(0),
            row.GetString(1),
            Front: jobs.Find(row.GetString(2))!,
            Back: row[3] is string back ? jobs.Find(back) : null,
            BackPlan: row[4] is string plan ? StoredJson.Read<ScanPlan>(plan) : null,
            Certificate: row[5] as string,
            IsAbandoned: row.GetBoolean(6)),
        values).SingleOrDefault();
}
