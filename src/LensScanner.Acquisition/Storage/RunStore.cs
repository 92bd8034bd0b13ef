using LensScanner.Acquisition.Scanning;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;
using Microsoft.Data.Sqlite;

namespace LensScanner.Acquisition.Storage;

/// <summary>Runs, their points and rig calibrations, in runs.db in a data folder. Other processes may read it while a scan writes.</summary>
internal sealed class RunStore(string dataFolder) : IDisposable
{
    public const string FileName = "runs.db";

    private const string SelectRuns = $"""
        SELECT id, created, simulated, plan, rig, calibration, remarks, point_count, radius, u_radius, k,
            verdict, summary, batch, operator, {NoteStore.Column}, {StoredState.Columns}
        FROM runs LEFT JOIN jobs USING (id)
        """;

    private const string CalibrationColumns = "terms, created, fingerprint, simulated, run, reference, radius, u_radius, expires, withdrawal, warnings, advice";
    private const string SelectCalibrations = $"SELECT {CalibrationColumns} FROM calibrations";
    private const string OfRun = "run = (SELECT number FROM runs WHERE id = $1)";

    public Database Database { get; } = new(Path.Combine(dataFolder, FileName), RunSchema.Migrations);

    public string Folder => dataFolder;

    public RunIndex Index => new(Database);

    public NoteStore Notes => new(Database);

    /// <summary>Only looking must not leave a new, empty store behind.</summary>
    public static RunStore? OpenIfThere(string folder) => File.Exists(Path.Combine(folder, FileName)) ? new RunStore(folder) : null;

    /// <summary>Stores a run that has not begun.</summary>
    /// <returns>Its id: the UTC date, and a number that counts up through the store.</returns>
    public string Create(ScanPlan plan, RigSettings rig, bool isSimulated, DateTimeOffset now, string? batch = null, string? operatorName = null) => Database.Query(
        """
        INSERT INTO runs (id, created, time, simulated, plan, rig, lens, lens_folded, batch, operator)
        VALUES (printf('%s-%04d', $1, 1 + coalesce((SELECT seq FROM sqlite_sequence WHERE name = 'runs'), 0)), $2, $2, $3, $4, $5, $6, fold($6), $7, $8)
        RETURNING id
        """,
        row => row.GetString(0),
        Invariant($"{now.UtcDateTime:yyyyMMdd}"), StoredTime.Text(now), isSimulated, StoredJson.Write(plan), RigFile.ToJson(rig), plan.Lens, batch, operatorName)[0];

    /// <summary>Stores all that can change of a run. Its state is its job's, which only the engine changes.</summary>
    public void Update(Run run)
    {
        Database.Execute(
            "UPDATE runs SET simulated = $2, rig = $3, calibration = $4, remarks = $5, summary = NULL WHERE id = $1",
            run.Id, run.IsSimulated, run.RigJson, run.CalibrationId, StoredJson.Write(run.Remarks));
        UpdateSummary(run);
    }

    /// <summary>Stores what lists show of a run, unless it has gained a note or a point since it was read.</summary>
    public void UpdateSummary(Run run) => Database.Execute(
        """
        UPDATE runs SET radius = $2, u_radius = $3, k = $4, verdict = $5, summary = $6
        WHERE id = $1 AND point_count = $7 AND (SELECT count(*) FROM notes WHERE run = $1) = $8
        """,
        run.Id, run.Radius?.Value, run.Radius?.StandardUncertainty, run.Radius?.CoverageFactor, run.Verdict?.ToString(),
        run.Summary is null ? null : StoredJson.Write(run.Summary), run.PointCount, run.Notes.Count);

    /// <summary>The id itself, or for "last" the newest run's.</summary>
    public string Resolve(string id) => id == "last" ? Index.Ids(new(), offset: 0, most: 1).FirstOrDefault(id) : id;

    public Run? Find(string id) => Database.Query($"{SelectRuns} WHERE id = $1", ReadRun, id).SingleOrDefault();

    public Run Get(string id) => Find(id) ?? throw new BadInputException($"There is no run '{id}' in {dataFolder}; `runs list` lists them.");

    /// <summary>The newest first.</summary>
    public List<Run> List(int most) => Database.Query($"{SelectRuns} ORDER BY runs.number DESC LIMIT $1", ReadRun, most);

    /// <summary>Returns once the point is on the disk. A second point with the same index is refused.</summary>
    public void Add(string id, ScanPoint point, RawPoint raw) => Database.Execute(
        $"INSERT INTO points (run, raw, {PointRow.Columns}) VALUES ((SELECT number FROM runs WHERE id = $1), $2, {PointRow.Placeholders(first: 3)})",
        [id, StoredJson.Write(raw), .. PointRow.ValuesOf(point)]);

    /// <summary>In the order they were taken.</summary>
    /// <param name="every">Gives one point in so many.</param>
    public List<ScanPoint> Points(string id, int afterIndex = -1, int most = -1, int every = 1) => Database.Query(
        $"SELECT {PointRow.Columns} FROM points WHERE {OfRun} AND point > $2 AND point % $4 = 0 ORDER BY point LIMIT $3",
        PointRow.Read,
        id, afterIndex, most, every);

    /// <summary>What lies behind each of the same <see cref="Points"/>.</summary>
    public List<RawPoint> RawPoints(string id, int afterIndex = -1, int most = -1) => Database.Query(
        $"SELECT raw FROM points WHERE {OfRun} AND point > $2 ORDER BY point LIMIT $3", row => StoredJson.Read<RawPoint>(row.GetString(0)), id, afterIndex, most);

    /// <summary>The least and the greatest of each ambient reading during a run.</summary>
    /// <param name="every">Looks at one point in so many.</param>
    public List<(string Name, double Least, double Greatest)> AmbientRanges(string id, int every = 1) => Database.Query(
        $"SELECT key, min(value), max(value) FROM points, json_each(raw, '$.ambient') WHERE {OfRun} AND point % $2 = 0 GROUP BY key ORDER BY key",
        row => (row.GetString(0), row.GetDouble(1), row.GetDouble(2)),
        id, every);

    public void Add(StoredCalibration calibration) => Database.Execute(
        $"INSERT INTO calibrations (id, {CalibrationColumns}) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, NULL, $11, $12)",
        calibration.Id, StoredJson.Write(calibration.Terms), StoredTime.Text(calibration.Created), calibration.Fingerprint, calibration.IsSimulated, calibration.RunId,
        calibration.Reference, calibration.Radius, calibration.URadius, StoredTime.Text(calibration.Expires), StoredJson.Write(calibration.Warnings), calibration.Advice);

    /// <summary>Stores all that can change of a calibration.</summary>
    public void Update(StoredCalibration calibration) => Database.Execute(
        "UPDATE calibrations SET expires = $2, withdrawal = $3 WHERE id = $1",
        calibration.Id, StoredTime.Text(calibration.Expires), calibration.Withdrawal is null ? null : StoredJson.Write(calibration.Withdrawal));

    public StoredCalibration? Calibration(string? id) => Database.Query($"{SelectCalibrations} WHERE id = $1", ReadCalibration, id).SingleOrDefault();

    /// <summary>The newest first.</summary>
    public List<StoredCalibration> Calibrations(int most) => Database.Query($"{SelectCalibrations} ORDER BY number DESC LIMIT $1", ReadCalibration, most);

    /// <summary>The newest of a rig's that has not been withdrawn.</summary>
    public StoredCalibration? LatestCalibration(string fingerprint) => Database
        .Query($"{SelectCalibrations} WHERE fingerprint = $1 AND withdrawal IS NULL ORDER BY number DESC LIMIT 1", ReadCalibration, fingerprint)
        .SingleOrDefault();

    public List<string> RunsOfCalibration(string id) => Database.Query("SELECT id FROM runs WHERE calibration = $1", row => row.GetString(0), id);

    public void Dispose() => Database.Dispose();

    private static double? Number(SqliteDataReader row, int column) => row.IsDBNull(column) ? null : row.GetDouble(column);

    private Run ReadRun(SqliteDataReader row)
    {
        var job = StoredState.Read(row, first: 16, dataFolder);
        return new(row.GetString(0), row.Time(1), job.State, row.GetBoolean(2), StoredJson.Read<ScanPlan>(row.GetString(3)), row.GetString(4))
        {
            CalibrationId = row[5] as string,
            Remarks = StoredJson.Read<IReadOnlyList<Warning>>(row.GetString(6)),
            PointCount = row.GetInt32(7),
            Radius = Number(row, 8) is { } radius ? new Quantity(radius, Number(row, 9) ?? double.NaN, row.GetDouble(10), "mm") : null,
            Verdict = row[11] is string verdict ? Enum.Parse<Verdict>(verdict) : null,
            Summary = row[12] is string summary ? StoredJson.Read<RunSummary>(summary) : null,
            Batch = row[13] as string,
            Operator = row[14] as string,
            Notes = NoteStore.Read(row.GetString(15)),
            Reason = job.Reason,
            Started = job.Started,
            Ended = job.Ended,
        };
    }

    private static StoredCalibration ReadCalibration(SqliteDataReader row) => new(
        StoredJson.Read<RigCalibration>(row.GetString(0)), row.Time(1), row.GetString(2), row.GetBoolean(3), row.GetString(4), row[5] as string, row.GetDouble(6), row.GetDouble(7))
    {
        Expires = row.TimeOrNull(8),
        Withdrawal = row[9] is string withdrawal ? StoredJson.Read<RunNote>(withdrawal) : null,
        Warnings = StoredJson.Read<IReadOnlyList<Warning>>(row.GetString(10)),
        Advice = row[11] as string,
    };
}
