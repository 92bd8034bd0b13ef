using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Storage;
using LensScanner.Documents;
using LensScanner.Metrology;
using LensScanner.Service.Runs;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Service.Monitoring;

/// <summary>Recordings in words, the same in the terminal and in the report.</summary>
internal static class RecordingText
{
    /// <summary>As in JSON and CSV.</summary>
    public static string Name(this Gap gap) => gap.ToString().ToLowerInvariant();

    public static string InWords(this Gap gap) => gap switch
    {
        Gap.Dark => "no beam",
        Gap.Saturated => "the detector is saturated",
        Gap.Edge => "the spot is on the detector's edge",
        Gap.Ghost => "the back face's ghost is in the way",
        Gap.Following => "the carriage is following the spot",
        Gap.Searching => "the carriage is searching for the spot",
        Gap.Ambient => "a sensor is out of its band",
        Gap.Interrupted => "interrupted",
        _ => "no curvature would send the spot there",
    };

    public static string InWords(this Observation value) => value.Radius is { } radius ? $"R = {radius}" : $"flat: curvature {value.Curvature}";

    /// <summary>The expanded random part, which is all that counts in a small change.</summary>
    public static string RandomPart(this Observation value) => value.Radius is null
        ? $"± {Significant(value.Curvature.CoverageFactor * value.URandom)} 1/mm"
        : $"± {Significant(value.Curvature.CoverageFactor * value.URandomOfRadius)} mm";

    public static string InWords(this Sample sample) =>
        Invariant($"t = {sample.Seconds:F1} s  ")
        + (sample.Value is { } value ? $"{value.InWords()}  (random {value.RandomPart()})" : $"gap: {sample.Gap!.Value.InWords()}");

    public static (string Result, string Detail)? Headline(this RecordingSummary summary) => summary.Last is not { Value: { } value } last
        ? null
        : (value.InWords(), Invariant($"the last reading, at {last.Seconds:F1} s; k = 2, about 95 %; its random part is {value.RandomPart()}"));

    public static List<Warning> Warnings(this RecordingSummary summary)
    {
        List<Warning> warnings = [.. summary.Recording.Remarks];
        if (summary.Gaps.Count > 0)
        {
            var causes = summary.Gaps.Select(gap => Invariant($"{gap.Key.InWords()} ({gap.Value.Count} ×, {gap.Value.Seconds:F2} s)"));
            warnings.Add(new("gaps", $"The record has gaps: {string.Join("; ", causes)}."));
        }

        if (summary.Gaps.ContainsKey(Gap.Searching))
        {
            warnings.Add(new("searched", "The spot was lost and searched for. If the lens's back face reflects too, see that the same spot was found."));
        }

        return warnings;
    }

    public static IEnumerable<(string Name, string Value)> Facts(this RecordingSummary summary)
    {
        var recording = summary.Recording;
        yield return ("Recording", $"{recording.Id}, {recording.State.Name()}{(recording.Reason is null ? "" : $": {recording.Reason}")}");
        if (recording.Plan.Lens is { } lens)
        {
            yield return ("Lens", lens);
        }

        yield return ("Time", RunText.Time(recording.Started ?? recording.Created));
        if (summary is { Least: { Value: { } least } low, Greatest: { Value: { } greatest } high })
        {
            yield return ("Readings", Invariant($"{summary.Readings} in {summary.Seconds:F1} s, {Significant(summary.Rate, 3)} a second"));
            yield return ("Most convex", Invariant($"{greatest.InWords()}, at {high.Seconds:F2} s"));
            yield return ("Least convex", Invariant($"{least.InWords()}, at {low.Seconds:F2} s"));
        }

        if (recording.Alignment is { } alignment)
        {
            var method = alignment.Method switch
            {
                AlignmentMethod.Scan => "a short scan",
                AlignmentMethod.StillPoint => "the place where the spot stands still",
                _ => $"run {recording.Plan.AlignWith}",
            };
            yield return ("Beam", $"parked at h = {Trimmed(alignment.H)} mm");
            yield return ("Alignment", $"centre {alignment.Centre}, detector zero {alignment.Zero}, from {method}");
            yield return ("Calibration", alignment.CalibrationId ?? "none: the distance and scales are the rig file's");
        }
    }

    public static TextTable ToTable(this IEnumerable<Recording> recordings) => new(
        ["Recording", "Created", "Lens", "Rig", "State", "Samples"],
        [.. recordings.Select(one => new[]
        {
            one.Id, RunText.Time(one.Created), one.Plan.Lens ?? "", one.IsSimulated ? "simulated" : "real", one.State.Name(), Invariant($"{one.SampleCount}"),
        })],
        TextColumns: 5);
}
