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
        """
        -- Counting the points of a long run would read them all, so the count is kept as they come.
        ALTER TABLE runs ADD COLUMN point_count INTEGER NOT NULL DEFAULT 0;
        UPDATE runs SET point_count = (SELECT count(*) FROM points WHERE run = number);
        CREATE TRIGGER count_points AFTER INSERT ON points BEGIN UPDATE runs SET point_count = point_count + 1 WHERE number = NEW.run; END;

        -- A job has the id, state and reason of its run or recording. It is closed once it has ended and its repeat is queued.
        CREATE TABLE jobs (
            number  INTEGER PRIMARY KEY AUTOINCREMENT,
            id      TEXT NOT NULL UNIQUE,
            request TEXT NOT NULL,
            series  TEXT NOT NULL,
            repeat  INTEGER NOT NULL,
            due     TEXT NOT NULL,
            started TEXT,
            verdict TEXT,
            closed  INTEGER NOT NULL DEFAULT 0
        ) STRICT;
        CREATE INDEX open_jobs ON jobs (number) WHERE NOT closed;

        CREATE TABLE hold (
            only   INTEGER PRIMARY KEY CHECK (only = 1),
            since  TEXT NOT NULL,
            reason TEXT NOT NULL,
            job    TEXT
        ) STRICT;

        CREATE TABLE certifications (
            number      INTEGER PRIMARY KEY AUTOINCREMENT,
            front       TEXT NOT NULL UNIQUE REFERENCES jobs (id),
            back        TEXT REFERENCES jobs (id),
            name        TEXT NOT NULL,
            back_plan   TEXT NOT NULL,
            certificate TEXT,
            abandoned   INTEGER NOT NULL DEFAULT 0
        ) STRICT
        """,
        """
        -- A lens has two reflections. b is the brighter one's, and the fit decides which is the front face's.
        ALTER TABLE points ADD COLUMN carriage REAL;
        ALTER TABLE points ADD COLUMN light REAL;
        ALTER TABLE points ADD COLUMN carriage_far REAL;
        ALTER TABLE points ADD COLUMN b_other REAL;
        ALTER TABLE points ADD COLUMN u_other REAL;
        ALTER TABLE points ADD COLUMN carriage_other REAL;
        ALTER TABLE points ADD COLUMN across_other REAL;
        ALTER TABLE points ADD COLUMN light_other REAL;
        ALTER TABLE points ADD COLUMN b_other_far REAL;
        ALTER TABLE points ADD COLUMN u_other_far REAL;
        ALTER TABLE points ADD COLUMN carriage_other_far REAL;
        ALTER TABLE points ADD COLUMN blended INTEGER NOT NULL DEFAULT 0
        """,
    ];
}
