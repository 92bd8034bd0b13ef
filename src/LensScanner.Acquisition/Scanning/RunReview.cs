using LensScanner.Acquisition.Storage;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Acquisition.Scanning;

/// <summary>Which results must be looked at by a person before they may pass or fail.</summary>
internal static class RunReview
{
    public const string Voided = "voided";
    public const string Suspect = "suspect";
    public const string Accepted = "accepted";
    public const string CalibrationExpired = "calibration-expired";

    /// <summary>Each of these says that the result may lie farther from the truth than its U allows.</summary>
    private static readonly HashSet<string> Doubts = ["scatter", "back-scatter", "drift", LoggedTemperature.Disagrees, CalibrationExpired, Suspect];

    public static bool IsVoided(this IEnumerable<RunNote> notes) => notes.Any(note => note.Kind == NoteKind.Void);

    /// <summary>What has been held against a run since it was measured, and not answered by an acceptance. Null if there is nothing.</summary>
    public static string? StandingDoubt(this Run run)
    {
        if (run.Notes.FirstOrDefault(note => note.Kind == NoteKind.Void) is { } voiding)
        {
            return $"Scan {run.Id} was voided {Signed(voiding)}";
        }

        var newest = run.Notes.LastOrDefault(note => note.Kind is NoteKind.Accept or NoteKind.Suspect);
        return newest?.Kind == NoteKind.Suspect ? $"Scan {run.Id} is in doubt. {newest.Text}" : null;
    }

    /// <summary>The warnings of a run, with what its notes and its doubts make of them.</summary>
    public static List<Warning> Reviewed(IEnumerable<Warning> warnings, IReadOnlyList<RunNote> notes)
    {
        List<Warning> all = [.. notes.Where(note => note.Kind == NoteKind.Suspect).Select(note => new Warning(Suspect, note.Text)), .. warnings];
        if (notes.FirstOrDefault(note => note.Kind == NoteKind.Void) is { } voiding)
        {
            return [new(Voided, $"This run was voided {Signed(voiding)}"), .. all];
        }

        if (!all.Exists(warning => Doubts.Contains(warning.Code)))
        {
            return all;
        }

        // An acceptance answers only the doubts that there were before it.
        var review = notes.LastOrDefault(note => note.Kind is NoteKind.Accept or NoteKind.Suspect) is { Kind: NoteKind.Accept } acceptance
            ? new Warning(Accepted, $"The result was accepted in spite of its warnings {Signed(acceptance)}")
            : new Warning(LensWarnings.Unaccepted, "The error may exceed U, so the result gets no pass or fail until someone accepts it with a reason.");
        return [.. all, review];
    }

    private static string Signed(RunNote note) =>
        Invariant($"on {note.Time.UtcDateTime:yyyy-MM-dd}{(note.Operator is null ? "" : $" by {note.Operator}")}: {note.Text.TrimEnd('.')}.");
}
