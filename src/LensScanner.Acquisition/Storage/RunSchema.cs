namespace LensScanner.Acquisition.Storage;

/// <summary>The run store's format. Its version is the number of these scripts. Times are ISO 8601 in UTC, and lengths mm.</summary>
internal static class RunSchema
{
    public static IReadOnlyList<string> Migrations { get; } =
    [
        """
        CREATE TABLE runs (
            number      INTEGER PRIMARY KEY AUTOINCREMENT,
            id          TEXT NOT NULL UNIQUE,
            created     TEXT NOT NULL,
            ended       TEXT,
            state       TEXT NOT NULL,
            reason      TEXT,
            simulated   INTEGER NOT NULL,
            plan        TEXT NOT NULL,
            rig         TEXT NOT NULL,
            calibration TEXT REFERENCES calibrations (id),
            remarks     TEXT NOT NULL DEFAULT '[]',
            radius      REAL,
            u_radius    REAL,
            k           REAL
        ) STRICT;

        CREATE TABLE points (
            run    INTEGER NOT NULL REFERENCES runs (number),
            point  INTEGER NOT NULL,
            time   TEXT NOT NULL,
            h      REAL NOT NULL,
            b      REAL NOT NULL,
            u_b    REAL,
            b_far  REAL,
            u_far  REAL,
            across REAL NOT NULL,
            shift  REAL,
            raw    TEXT NOT NULL,
            PRIMARY KEY (run, point)
        ) STRICT, WITHOUT ROWID;

        CREATE TABLE calibrations (
            number      INTEGER PRIMARY KEY AUTOINCREMENT,
            id          TEXT NOT NULL UNIQUE,
            created     TEXT NOT NULL,
            fingerprint TEXT NOT NULL,
            simulated   INTEGER NOT NULL,
            run         TEXT NOT NULL REFERENCES runs (id),
            reference   TEXT,
            radius      REAL NOT NULL,
            u_radius    REAL NOT NULL,
            terms       TEXT NOT NULL
        ) STRICT
        """,
    ];
}
