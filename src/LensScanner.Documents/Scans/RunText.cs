using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Documents.Scans;

/// <summary>Runs in words, the same in the terminal and in the report.</summary>
internal static class RunText
{
    public const string NoCalibration = "none: the distance and scales are the rig file's";

    public static IEnumerable<(string Name, string Value)> Facts(this ScanAnswer scan)
    {
        yield return ("Run", scan.Summary.StateInWords());
        if (scan.Lens is not null)
        {
            yield return ("Lens", scan.Lens);
        }

        if (scan is { Plan.Tolerance: not null, Explanation: { } verdict })
        {
            yield return ("Verdict", verdict);
        }

        var plan = scan.Plan;
        var place = plan.Place == 0 ? "" : $" about {Trimmed(plan.Place)} mm";
        var extent = plan.TargetU is { } target ? $"to u(R) = {Trimmed(target)} mm" : Invariant($"{plan.Points} points");
        yield return ("Time", Time(scan.Summary.Time));
        yield return ("Plan", $"{Trimmed(plan.From)} to {Trimmed(plan.To)} mm{place}, {extent}");
        yield return ("Rig", $"{scan.Rig ?? "unnamed"}{(scan.Simulated ? " (simulated)" : "")}");
        yield return ("Calibration", scan.CalibratedBy?.Citation() ?? NoCalibration);
        foreach (var (name, value) in new[] { ("Batch", scan.Batch), ("Operator", scan.Operator) }.Where(fact => fact.Item2 is not null))
        {
            yield return (name, value!);
        }

        foreach (var note in scan.Notes.Where(note => note.Kind == NoteKind.Note))
        {
            yield return ("Note", $"{note.Text} ({Time(note.Time)}{(note.Operator is null ? "" : $", {note.Operator}")})");
        }
    }

    public static string StateInWords(this JobStatus job) => $"{job.Id}, {job.State.Word()}{(job.Reason is null ? "" : $": {job.Reason}")}";

    public static string Citation(this CalibrationSummary calibration) =>
        $"{calibration.Id} of {Time(calibration.Created)}, against {string.Join("; ", calibration.References)}{(calibration.Simulated ? ", simulated" : "")}";

    public static string Time(DateTimeOffset time) => Invariant($"{time.UtcDateTime:yyyy-MM-dd HH:mm} UTC");
}
