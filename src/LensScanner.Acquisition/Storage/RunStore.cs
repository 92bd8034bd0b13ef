using LensScanner.Acquisition.Scanning;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;
using Microsoft.Data.Sqlite;

namespace LensScanner.Acquisition.Storage;

/// <summary>Runs, their points and rig calibrations, in runs.db in a data folder. Other processes may read it while a scan writes.</summary>
internal sealed class RunStore(string dataFolder) : IDisposable
{
    public const string FileName = "runs.db";

    private const string SelectRuns = $"""
        SELECT id, created, simulated, plan, rig, calibration, remarks, point_count, radius, u_radius, k, {StoredState.Columns}
        FROM runs LEFT JOIN jobs USING (id)
        """;

    private const string SelectCalibrations = "SELECT terms, created, fingerprint, simulated, run, reference, radius, u_radius FROM calibrations";
    private const string OfRun = "run = (SELECT number FROM runs WHERE id = $1)";

    public Database Database { get; } = new(Path.Combine(dataFolder, FileName), RunSchema.Migrations);

    public string Folder => dataFolder;

    /// <summary>Only looking must not leave a new, empty store behind.</summary>
    public static RunStore? OpenIfThere(string folder) => File.Exists(Path.Combine(folder, FileName)) ? new RunStore(folder) : null;

    /// <summary>Stores a run that has not begun.</summary>
    /// <returns>Its id: the UTC date, and a number that counts up through the store.</returns>
    public string Create(ScanPlan plan, RigSettings rig, bool isSimulated, DateTimeOffset now) => Database.Query(
        """
        INSERT INTO runs (id, created, simulated, plan, rig)
        VALUES (printf('%s-%04d', $1, 1 + coalesce((SELECT seq FROM sqlite_sequence WHERE name = 'runs'), 0)), $2, $3, $4, $5)
        RETURNING id
        """,
        row => row.GetString(0),
        Invariant($"{now.UtcDateTime:yyyyMMdd}"), StoredTime.Text(now), isSimulated, StoredJson.Write(plan), RigFile.ToJson(rig))[0];

    /// <summary>Stores all that can change of a run. Its state is its job's, which only the engine changes.</summary>
    public void Update(Run run) => Database.Execute(
        "UPDATE runs SET simulated = $2, rig = $3, calibration = $4, remarks = $5, radius = $6, u_radius = $7, k = $8 WHERE id = $1",
        run.Id, run.IsSimulated, run.RigJson, run.CalibrationId, StoredJson.Write(run.Remarks),
        run.Radius?.Value, run.Radius?.StandardUncertainty, run.Radius?.CoverageFactor);

    public Run? Find(string id) => Database.Query($"{SelectRuns} WHERE id = $1", ReadRun, id).SingleOrDefault();

    public Run Get(string id) => Find(id) ?? throw new BadInputException($"There is no run '{id}' in {dataFolder}; `runs list` shows those there are.");

    /// <summary>The newest first.</summary>
    public List<Run> List(int most, string? lens = null) =>
        Database.Query($"{SelectRuns} WHERE $2 IS NULL OR plan ->> 'lens' = $2 ORDER BY runs.number DESC LIMIT $1", ReadRun, most, lens);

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
    public List<(string Name, double Least, double Greatest)> AmbientRanges(string id) => Database.Query(
        $"SELECT key, min(value), max(value) FROM points, json_each(raw, '$.ambient') WHERE {OfRun} GROUP BY key ORDER BY key",
        row => (row.GetString(0), row.GetDouble(1), row.GetDouble(2)),
        id);

    public void Add(StoredCalibration calibration) => Database.Execute(
        "INSERT INTO calibrations VALUES (NULL, $1, $2, $3, $4, $5, $6, $7, $8, $9)",
        calibration.Id, StoredTime.Text(calibration.Created), calibration.Fingerprint, calibration.IsSimulated, calibration.RunId, calibration.Reference,
        calibration.Radius, calibration.URadius, StoredJson.Write(calibration.Terms));

    public StoredCalibration? Calibration(string? id) => Database.Query($"{SelectCalibrations} WHERE id = $1", ReadCalibration, id).SingleOrDefault();

    public StoredCalibration? LatestCalibration(string fingerprint) =>
        Database.Query($"{SelectCalibrations} WHERE fingerprint = $1 ORDER BY number DESC LIMIT 1", ReadCalibration, fingerprint).SingleOrDefault();

    public void Dispose() => Database.Dispose();

    private static double? Number(SqliteDataReader row, int column) => row.IsDBNull(column) ? null : row.GetDouble(column);

    private Run ReadRun(SqliteDataReader row)
    {
        var job = StoredState.Read(row, first: 11, dataFolder);
        return new(row.GetString(0), row.Time(1), job.State, row.GetBoolean(2), StoredJson.Read<ScanPlan>(row.GetString(3)), row.GetString(4))
        {
            CalibrationId = row[5] as string,
            Remarks = StoredJson.Read<IReadOnlyList<Warning>>(row.GetString(6)),
            PointCount = row.GetInt32(7),
            Radius = Number(row, 8) is { } radius ? new Quantity(radius, Number(row, 9) ?? double.NaN, row.GetDouble(10), "mm") : null,
            Reason = job.Reason,
            Started = job.Started,
            Ended = job.Ended,
        };
    }

    private static StoredCalibration ReadCalibration(SqliteDataReader row) => new(
        StoredJson.Read<RigCalibration>(row.GetString(0)), row.Time(1), row.GetString(2), row.GetBoolean(3), row.GetString(4), row[5] as string, row.GetDouble(6), row.GetDouble(7));
}
