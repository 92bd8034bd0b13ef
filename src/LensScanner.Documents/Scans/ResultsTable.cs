using LensScanner.Documents.Reports;
using LensScanner.Documents.Tables;
using LensScanner.Metrology.LensPower;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Documents.Scans;

/// <summary>Any selection of runs as one table of results: in the terminal, in CSV and on a printable page.</summary>
internal static class ResultsTable
{
    /// <summary>More would not be printed, and CSV has no limit.</summary>
    public const int MostOnPage = 1000;

    /// <summary>These say what was taken for granted, and stand with nearly every run.</summary>
    private static readonly HashSet<string> Routine = ["assumed", "simulated", "flat", "back-face-assumed", "wavelength-assumed", "uncertainty-assumed"];

    /// <summary>A run that did not complete has no result here, though its points may give one.</summary>
    public static void WriteCsv(IEnumerable<ScanSummary> runs, TextWriter output)
    {
        var csv = new CsvWriter(output);
        csv.WriteRow(
            "id", "time", "lens", "batch", "operator", "state", "verdict", "R [mm]", "U_R [mm]", "k", "nominal [mm]", "tolerance [mm]", "R2 [mm]", "U_R2 [mm]",
            "power [D]", "U_power [D]", "place [mm]", "points", "calibration", "warnings", "reason", "simulated");
        foreach (var run in runs)
        {
            var result = run.HasResult ? run : null;
            csv.WriteRow(
                run.Id, run.Time, run.Lens, run.Batch, run.Operator, run.Voided ? "voided" : run.State.Word(), run.Verdict?.Word(),
                result?.Radius?.Value, result?.Radius?.ExpandedUncertainty, result?.Radius?.CoverageFactor, run.Plan.Nominal, run.Plan.Tolerance,
                result?.BackRadius?.Value, result?.BackRadius?.ExpandedUncertainty, result?.Power?.Value, result?.Power?.ExpandedUncertainty,
                run.Plan.Place, run.Points, run.Calibration, string.Join(' ', run.Warnings.WithoutNotice().Select(warning => warning.Code).Distinct()), run.Reason, run.Simulated);
        }
    }

    public static TextTable ToTable(this IReadOnlyCollection<ScanSummary> runs)
    {
        List<(string Heading, Func<ScanSummary, string> Cell)> words =
        [
            ("Run", run => run.Id), ("Time", run => RunText.Time(run.Time)), ("Lens", run => run.Lens ?? ""),
            ("Rig", run => run.Simulated ? "simulated" : "real"), ("State", StateOf), ("Verdict", VerdictOf), ("Warnings", Flags),
        ];
        words.RemoveAll(column => column.Heading is "Verdict" or "Warnings" && runs.All(run => column.Cell(run).Length == 0));
        return TableOf(runs, words, [("Points", run => Invariant($"{run.Points}")), ("R ± U [mm]", Radius)]);
    }

    public static string ToHtml(IReadOnlyList<ScanSummary> runs, string title, DateTimeOffset now)
    {
        var page = new ReportPage(title, Invariant($"{runs.Count} scans; printed {RunText.Time(now)}"));
        if (runs.Any(run => run.Simulated))
        {
            page.Banner(SimulatedRig.Notice);
        }

        page.Headline(Tally(runs), "each ± is U, at about 95 %").Facts(Shared(runs));
        List<(string, Func<ScanSummary, string>)> numbers = [("Place [mm]", run => Trimmed(run.Plan.Place)), ("Nominal [mm]", Nominal), ("R ± U [mm]", Radius)];
        if (runs.Any(run => run.Power is not null))
        {
            numbers.Add(("Power ± U [D]", run => run is { HasResult: true, Power: { } power } ? Pair(power.ToQuantity().Value, power.ToQuantity().ExpandedUncertainty) : ""));
        }

        page.Table(TableOf(runs, [("Run", run => run.Id), ("Lens", run => run.Lens ?? ""), ("Verdict", run => run.HasResult ? VerdictOf(run) : InPlaceOfVerdict(run))], numbers));
        var remarks = runs.Select(run => (Name: run.Lens ?? run.Id, Value: Remarks(run))).Where(remark => remark.Value.Length > 0).ToList();
        return (remarks.Count > 0 ? page.Section("Remarks").Facts(remarks) : page).ToHtml();
    }

    /// <summary>"6 pass, 1 fail, 1 not measured".</summary>
    public static string Tally(IEnumerable<ScanSummary> runs)
    {
        var counts = runs.Select(GroupOf).CountBy(group => group).OrderBy(group => group.Key.Order);
        return string.Join(", ", counts.Select(group => Invariant($"{group.Value} {group.Key.Words}")).DefaultIfEmpty("No scans"));

        static (int Order, string Words) GroupOf(ScanSummary run) => run switch
        {
            { Voided: true } => (6, "voided"),
            { State: RunState.Queued or RunState.Running or RunState.Paused } => (5, "still to come"),
            { HasResult: false } => (4, "not measured"),
            { Plan.Tolerance: null } => (3, "with no tolerance"),
            { Verdict: Verdict.Pass } => (0, "pass"),
            { Verdict: Verdict.Fail } => (1, "fail"),
            _ => (2, "undecided"),
        };
    }

    private static TextTable TableOf(
        IEnumerable<ScanSummary> runs, List<(string Heading, Func<ScanSummary, string> Cell)> words, List<(string Heading, Func<ScanSummary, string> Cell)> numbers)
    {
        var columns = words.Concat(numbers).ToList();
        return new([.. columns.Select(column => column.Heading)], [.. runs.Select(run => columns.Select(column => column.Cell(run)).ToArray())], words.Count);
    }

    private static IEnumerable<(string, string)> Shared(IReadOnlyList<ScanSummary> runs)
    {
        if (runs.Count > 0)
        {
            yield return ("Measured", string.Join(" to ", new[] { runs.Min(run => run.Time), runs.Max(run => run.Time) }.Select(RunText.Time).Distinct()));
            yield return ("Operator", string.Join(", ", runs.Select(run => run.Operator ?? "not recorded").Distinct()));
            yield return ("Calibration", string.Join(", ", runs.Where(run => run.HasResult).Select(run => run.Calibration ?? "none").Distinct()));
        }
    }

    private static string StateOf(ScanSummary run) => run.Voided ? "voided" : run.State.Word();

    /// <summary>Beside "fail", the state "failed" would be read as a verdict.</summary>
    private static string InPlaceOfVerdict(ScanSummary run) => run is { State: RunState.Failed, Voided: false } ? "not measured" : StateOf(run);

    private static string VerdictOf(ScanSummary run) => run.Plan.Tolerance is null ? "" : run.Verdict?.Word() ?? "";

    private static string Flags(ScanSummary run) =>
        run.HasResult ? string.Join(", ", run.Warnings.Select(warning => warning.Code).Where(code => !Routine.Contains(code)).Distinct()) : "";

    private static string Remarks(ScanSummary run)
    {
        var warnings = run.Warnings.Where(warning => !Routine.Contains(warning.Code) && (run.HasResult || run.Voided)).Select(warning => warning.Message);
        var notes = run.Notes.Where(note => note.Kind == NoteKind.Note).Select(note => note.Text);
        return string.Join(' ', warnings.Concat(notes).Prepend(run.Reason).OfType<string>());
    }

    private static string Nominal(ScanSummary run) => run.Plan switch
    {
        { Nominal: { } nominal, Tolerance: { } tolerance } => $"{Trimmed(nominal)} ± {Trimmed(tolerance)}",
        { Nominal: { } nominal } => Trimmed(nominal),
        _ => "",
    };

    /// <summary>A radius is within U of zero just when its curvature is.</summary>
    private static string Radius(ScanSummary run) => (run.HasResult ? run.Radius?.ToQuantity() : null) switch
    {
        null => "",
        { } radius when Math.Abs(radius.Value) > radius.ExpandedUncertainty => Pair(radius.Value, radius.ExpandedUncertainty),
        _ => "flat",
    };
}
