using LensScanner.Documents.Reports;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Documents.Scans;

/// <summary>The rig's checks and calibrations, in words and as a chart.</summary>
internal static class ControlChart
{
    public static string Headline(this RigCheckAnswer check) => check.Ok ? "The rig agrees with its reference" : "The rig DISAGREES with its reference";

    public static string Detail(this RigCheckAnswer check) =>
        Invariant($"it is off by {check.Deviation}, which is {Math.Abs(check.Score):F1} u; the limit is {RigCheckAnswer.ActionLimit} u");

    public static TextTable ToTable(this IEnumerable<RigCheckAnswer> checks) => new(
        ["Run", "Time", "Reference", "Result", "Deviation ± U", "In u"],
        [.. checks.Select(check => new[]
        {
            check.Id, RunText.Time(check.Time), check.Reference.ToString(), check.Ok ? "ok" : "FAILED", check.Deviation.ToString(), Invariant($"{check.Score:F1}"),
        })],
        TextColumns: 4);

    public static TextTable ToTable(this IEnumerable<CalibrationEntry> calibrations) => new(
        ["Calibration", "Time", "Rig", "References", "Standing", "Expires", "Largest change"],
        [.. calibrations.Select(one => new[]
        {
            one.Id, RunText.Time(one.Created), (one.Rig ?? "unnamed") + (one.Simulated ? " (simulated)" : ""), string.Join("; ", one.References),
            one.Withdrawal is { } withdrawal ? $"withdrawn: {withdrawal.Text}" : one.Standing.Word(), Invariant($"{one.Expires?.UtcDateTime:yyyy-MM-dd}"), LargestChange(one),
        })],
        TextColumns: 7);

    /// <summary>A line for each term that the calibration before had too.</summary>
    public static IEnumerable<(string Name, string Value)> Changes(this IEnumerable<CalibratedTerm> terms) =>
        terms.Where(term => term.Change is not null).Select(term => ($"change of {term.Name}", term.Change!.ToString()));

    public static string ToHtml(this CheckList list, DateTimeOffset now)
    {
        var page = new ReportPage("Control chart", $"Printed {RunText.Time(now)}");
        if (list.Checks.Any(check => check.Simulated))
        {
            page.Banner(SimulatedRig.Notice);
        }

        if (list.Checks is not [var latest, ..])
        {
            return page.Paragraph("The rig has not been checked.").ToHtml();
        }

        var caption = $"Each check's deviation divided by its standard uncertainty. The lines are the warning limits at ± {Trimmed(list.WarningLimit)}, "
            + $"and at ± {Trimmed(list.ActionLimit)} the limits beyond which a check fails.";
        return page.Headline(latest.Headline(), latest.Detail()).Figure(Draw(list), caption).Table(list.Checks.ToTable()).ToHtml();
    }

    private static Chart Draw(CheckList list)
    {
        double[] scores = [.. list.Checks.Reverse().Select(check => check.Score)];
        double[] ends = [0.5, scores.Length + 0.5];
        var chart = new Chart("check, oldest first", "deviation / u");
        foreach (var sign in new[] { -1, 1 })
        {
            chart.Line(ends, [sign * list.WarningLimit, sign * list.WarningLimit], series: 2, isGuide: true);
            chart.Line(ends, [sign * list.ActionLimit, sign * list.ActionLimit], series: 1);
        }

        return chart.Points([.. scores.Select((_, index) => index + 1.0)], scores);
    }

    private static string LargestChange(CalibrationEntry calibration) =>
        calibration.Terms.Where(term => term.Change is not null).MaxBy(term => Math.Abs(term.Change!.Value / term.Change.StandardUncertainty ?? 0)) is { } largest
            ? $"{largest.Name} {largest.Change}"
            : "";
}
