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
        """
        -- Every run and recording has a job, and only the job has a state. monitor.db hands over that of its recordings when it is opened.
        ALTER TABLE jobs ADD COLUMN origin TEXT NOT NULL DEFAULT 'queue';
        ALTER TABLE jobs ADD COLUMN state TEXT NOT NULL DEFAULT 'cancelled';
        ALTER TABLE jobs ADD COLUMN reason TEXT;
        ALTER TABLE jobs ADD COLUMN ended TEXT;
        ALTER TABLE jobs ADD COLUMN owner TEXT;
        ALTER TABLE jobs ADD COLUMN inherits_rig INTEGER NOT NULL DEFAULT 0;
        CREATE INDEX repeats ON jobs (series, repeat);
        UPDATE jobs SET reason = 'Its recording is no longer in monitor.db.';

        -- The nominal radius and the tolerance belong to the plan.
        UPDATE runs SET plan = json_patch(plan, json_object('nominal', request -> 'nominal', 'tolerance', request -> 'tolerance'))
            FROM jobs WHERE jobs.id = runs.id;
        UPDATE jobs SET request = json_remove(json_set(request, '$.scan', json(plan)), '$.nominal', '$.tolerance') FROM runs WHERE runs.id = jobs.id;

        INSERT INTO jobs (id, request, origin, series, repeat, due, started, closed)
            SELECT id, json_object('scan', json(plan)), 'terminal', id, 1, created, created, state IN ('completed', 'failed', 'cancelled')
            FROM runs WHERE id NOT IN (SELECT id FROM jobs) ORDER BY number;
        UPDATE jobs SET state = runs.state, reason = runs.reason, ended = runs.ended FROM runs WHERE runs.id = jobs.id;
        ALTER TABLE runs DROP COLUMN state;
        ALTER TABLE runs DROP COLUMN reason;
        ALTER TABLE runs DROP COLUMN ended;

        ALTER TABLE hold ADD COLUMN kind TEXT NOT NULL DEFAULT 'Storage';
        UPDATE hold SET kind = 'Stop' WHERE reason = 'The rig was stopped by the operator.';
        UPDATE hold SET kind = 'OtherRig' WHERE reason LIKE 'The queue holds jobs that were meant for another rig%';

        -- The terminal certifies too, and may use one scan of a front more than once. A certification from one scan has no back plan.
        ALTER TABLE certifications RENAME TO old_certifications;
        CREATE TABLE certifications (
            number      INTEGER PRIMARY KEY AUTOINCREMENT,
            origin      TEXT NOT NULL,
            front       TEXT NOT NULL REFERENCES jobs (id),
            back        TEXT REFERENCES jobs (id),
            name        TEXT NOT NULL,
            back_plan   TEXT,
            certificate TEXT,
            abandoned   INTEGER NOT NULL DEFAULT 0
        ) STRICT;
        INSERT INTO certifications SELECT number, 'queue', front, back, name, back_plan, certificate, abandoned FROM old_certifications;
        DROP TABLE old_certifications
        """,
        """
        -- What lists show and searches read. A run with no summary is fitted when it is first listed.
        ALTER TABLE runs ADD COLUMN time TEXT NOT NULL DEFAULT '';
        ALTER TABLE runs ADD COLUMN lens TEXT;
        ALTER TABLE runs ADD COLUMN lens_folded TEXT;
        ALTER TABLE runs ADD COLUMN batch TEXT;
        ALTER TABLE runs ADD COLUMN operator TEXT;
        ALTER TABLE runs ADD COLUMN verdict TEXT;
        ALTER TABLE runs ADD COLUMN summary TEXT;
        UPDATE runs SET time = coalesce(started, created), lens = plan ->> 'lens', lens_folded = fold(plan ->> 'lens'),
            verdict = iif(state = 'completed', coalesce(jobs.verdict, 'Undecided'), NULL)
            FROM jobs WHERE jobs.id = runs.id;
        ALTER TABLE jobs DROP COLUMN verdict;
        CREATE TRIGGER date_runs AFTER UPDATE OF started ON jobs WHEN NEW.started IS NOT NULL BEGIN UPDATE runs SET time = NEW.started WHERE id = NEW.id; END;
        CREATE INDEX listed ON runs (number, id, lens_folded, lens, batch, time, verdict);
        CREATE INDEX unsummarised ON runs (verdict) WHERE summary IS NULL;
        CREATE INDEX batches ON runs (batch, number) WHERE batch IS NOT NULL;

        CREATE TABLE notes (
            number   INTEGER PRIMARY KEY AUTOINCREMENT,
            run      TEXT NOT NULL REFERENCES runs (id),
            kind     TEXT NOT NULL,
            time     TEXT NOT NULL,
            text     TEXT NOT NULL,
            operator TEXT
        ) STRICT;
        CREATE INDEX notes_of_runs ON notes (run);

        CREATE TABLE checks (
            number      INTEGER PRIMARY KEY AUTOINCREMENT,
            run         TEXT NOT NULL REFERENCES runs (id),
            time        TEXT NOT NULL,
            fingerprint TEXT NOT NULL,
            ok          INTEGER NOT NULL,
            cleared     INTEGER NOT NULL DEFAULT 0,
            answer      TEXT NOT NULL
        ) STRICT;

        ALTER TABLE calibrations ADD COLUMN expires TEXT;
        ALTER TABLE calibrations ADD COLUMN withdrawal TEXT;
        ALTER TABLE calibrations ADD COLUMN warnings TEXT NOT NULL DEFAULT '[]';
        ALTER TABLE calibrations ADD COLUMN advice TEXT
        """,
    ];
}
