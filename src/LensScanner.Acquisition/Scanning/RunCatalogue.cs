using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Storage;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Acquisition.Scanning;

/// <summary>Finds stored runs, and keeps what people say of them, for the terminal and the service alike.</summary>
/// <param name="engine">Adds what only a live engine knows.</param>
internal sealed class RunCatalogue(JobStore store, EngineStatus engine)
{
    public const int LongestNote = 2000;

    public static RunNote NoteOf(NoteKind kind, NoteRequest request, DateTimeOffset now) => request.Text.Trim() is { Length: > 0 and <= LongestNote } text
        ? new(kind, now, text, Operators.Checked(request.Operator))
        : throw new BadInputException(Invariant($"A note or a reason must have from 1 to {LongestNote} characters."));

    public ScanList Search(ScanQuery query, int offset, int limit)
    {
        JudgeOldRuns(query);
        var scans = store.Runs.Index.Ids(query, offset, limit).ConvertAll(Summary);
        var isWholeEnd = scans.Count < limit && (scans.Count > 0 || offset == 0);
        return new(scans, isWholeEnd ? offset + scans.Count : store.Runs.Index.Count(query), offset);
    }

    /// <summary>The whole selection, oldest first as a table of results has it. Each is read as it is asked for.</summary>
    /// <param name="most">Of the newest; negative for all.</param>
    public IEnumerable<ScanSummary> InOrder(ScanQuery query, int offset = 0, int most = -1)
    {
        JudgeOldRuns(query);
        return Enumerable.Reverse(store.Runs.Index.Ids(query, offset, most)).Select(Summary);
    }

    /// <summary>The same for a printed page, which is refused rather than cut short.</summary>
    public List<ScanSummary> ForPage(ScanQuery query, int offset, int? limit, int most)
    {
        var count = Math.Min(store.Runs.Index.Count(query) - offset, limit ?? int.MaxValue);
        return count <= most
            ? [.. InOrder(query, offset, limit ?? most)]
            : throw new BadInputException(Invariant($"The selection has {count} runs, and a page holds {most}; narrow it, or export it as CSV."));
    }

    /// <summary>Adds to a run's record. Its points, and what was said before, stay as they are.</summary>
    public ScanSummary Annotate(string id, NoteKind kind, NoteRequest request, DateTimeOffset now)
    {
        var note = NoteOf(kind, request, now);
        var scan = Find(id);
        Require(kind, scan, Summarised(scan).Run);
        store.InTransaction(() => store.Runs.Notes.Add(scan.Run.Id, note));
        return Summary(scan.Run.Id);
    }

    public ScanSummary Summary(string id) => Summarised(Find(id)).ToSummary(engine);

    private static void Require(NoteKind kind, ScanJob scan, Run run)
    {
        var objection = kind switch
        {
            NoteKind.Note => null,
            _ when run.Notes.IsVoided() => "has been voided, which cannot be undone",
            NoteKind.Void when !run.State.HasEnded() && scan.Job.Origin == JobOrigin.Queue => $"is {run.State.Word()}; cancel it first",
            NoteKind.Void when run.State == RunState.Running => "is running; stop it first",
            NoteKind.Accept when run.State != RunState.Completed => $"is {run.State.Word()}, and only a completed one can be accepted",
            NoteKind.Accept when run.Summary?.Warnings.Any(warning => warning.Code == LensWarnings.Unaccepted) != true => "has no warning that needs accepting",
            _ => null,
        };
        if (objection is not null)
        {
            throw new ConflictException($"Run {run.Id} {objection}.");
        }
    }

    private ScanJob Find(string id) => ScanJob.Find(store, id, engine) ?? throw new NotFoundException($"There is no scan '{id}'.");

    /// <summary>A run has no summary if an earlier release stored it, or a note has been added since. It is fitted once, and the summary kept.</summary>
    private ScanJob Summarised(ScanJob scan)
    {
        if (scan.Run.Summary is not null || scan.Run.State is RunState.Queued or RunState.Running)
        {
            return scan;
        }

        var run = FittedRun.Of(store.Runs, scan.Run).Summarised(scan.Job.Order).Run;
        try
        {
            store.Runs.UpdateSummary(run);
        }
        catch (StorageException)
        {
            // It is right all the same, and is worked out again the next time.
        }

        return scan with { Run = run };
    }

    private void JudgeOldRuns(ScanQuery query)
    {
        if (query.Verdict is not null)
        {
            store.Runs.Index.JudgedLongAgo().ForEach(id => Summary(id));
        }
    }
}

internal static class Operators
{
    /// <summary>A person's name as it is recorded, or null if none was given.</summary>
    public static string? Checked(string? name) => name?.Trim() switch
    {
        null or "" => null,
        { Length: > ScanPlan.MaxNameLength } => throw new BadInputException(Invariant($"An operator's name may have at most {ScanPlan.MaxNameLength} characters.")),
        var trimmed => trimmed,
    };
}
