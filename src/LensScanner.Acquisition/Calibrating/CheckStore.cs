using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;

namespace LensScanner.Acquisition.Calibrating;

/// <summary>The table <c>checks</c>, which is the control chart. While the newest has failed and nobody has cleared it, it holds the queue.</summary>
internal sealed class CheckStore(RunStore runs)
{
    /// <summary>A year of daily checks.</summary>
    private const int MostCharted = 400;

    private readonly Database _database = runs.Database;

    public Hold? Hold => _database.Query(
        "SELECT answer FROM (SELECT * FROM checks ORDER BY number DESC LIMIT 1) WHERE NOT ok AND NOT cleared",
        row => AnswerJson.Read<RigCheckAnswer>(row.GetString(0))) is [var failed]
        ? new(HoldKind.Check, failed.Time, $"The rig failed its check. {Finding(failed)} Only a calibration or a check may run.")
        : null;

    public static string Finding(RigCheckAnswer check) => Invariant($"In run {check.Id} the reference was off by {check.Deviation}, or {Math.Abs(check.Score):F1} u.");

    public void Add(RigCheckAnswer check, string fingerprint) => _database.Execute(
        "INSERT INTO checks (run, time, fingerprint, ok, answer) VALUES ($1, $2, $3, $4, $5)",
        check.Id, StoredTime.Text(check.Time), fingerprint, check.Ok, AnswerJson.WriteCompact(check with { Suspect = [], Warnings = [] }));

    /// <summary>A person lets the queue go on, although no check has passed.</summary>
    /// <returns>The hold that there was.</returns>
    public Hold? Clear()
    {
        var hold = Hold;
        if (hold is not null)
        {
            _database.Execute("UPDATE checks SET cleared = 1 WHERE NOT ok");
        }

        return hold;
    }

    /// <param name="isSimulated">Simulated and real checks never share a chart.</param>
    public CheckList Chart(bool isSimulated) => new(
        _database.Query(
            "SELECT answer FROM checks WHERE answer ->> 'simulated' = $2 ORDER BY number DESC LIMIT $1",
            row => AnswerJson.Read<RigCheckAnswer>(row.GetString(0)),
            MostCharted, isSimulated),
        RigCheckAnswer.WarningLimit,
        RigCheckAnswer.ActionLimit);

    /// <summary>
    /// The lenses that this rig has measured since its last check, or if it has had none, since its calibration. Those before a check that
    /// failed were marked by that one.
    /// </summary>
    public List<string> RunsSinceLastCheck(string fingerprint, FittedRun check)
    {
        var last = _database.Query("SELECT time FROM checks WHERE fingerprint = $1 ORDER BY number DESC LIMIT 1", row => row.GetString(0), fingerprint);
        return _database.Query(
            """
            SELECT id FROM runs INDEXED BY listed JOIN jobs USING (id)
            WHERE time >= $1 AND point_count > 0 AND simulated = $2 AND rig ->> 'name' IS $3
              AND request -> 'reference' IS NULL AND request -> 'checkedAgainst' IS NULL
            ORDER BY runs.number
            """,
            row => row.GetString(0),
            last.SingleOrDefault() ?? StoredTime.Text(check.Calibration?.Created) ?? "", check.Run.IsSimulated, check.Rig.Name);
    }
}
