using System.Text.Json;

namespace LensScanner.Acquisition.Storage;

/// <summary>The table <c>notes</c>: what has been said of each run since it was measured. Rows are only ever added.</summary>
internal sealed class NoteStore(Database database)
{
    /// <summary>A run's notes as one JSON list, for a query of the table <c>runs</c>.</summary>
    public const string Column = """
        (SELECT json_group_array(json_object('kind', kind, 'time', time, 'text', text, 'operator', operator) ORDER BY number) FROM notes WHERE run = runs.id)
        """;

    public static IReadOnlyList<RunNote> Read(string json) => json == "[]" ? [] : JsonSerializer.Deserialize<List<RunNote>>(json, StoredJson.ByReflection)!;

    /// <summary>The run's summary is dropped, to be worked out again. Until then, one that has been put in doubt neither passes nor fails.</summary>
    public void Add(string runId, RunNote note)
    {
        database.Execute(
            "INSERT INTO notes (run, kind, time, text, operator) VALUES ($1, $2, $3, $4, $5)",
            runId, note.Kind.ToString(), StoredTime.Text(note.Time), note.Text, note.Operator);
        database.Execute(
            "UPDATE runs SET summary = NULL, verdict = iif($2 AND verdict IS NOT NULL, 'Undecided', verdict) WHERE id = $1",
            runId, note.Kind is NoteKind.Suspect or NoteKind.Void);
    }
}
