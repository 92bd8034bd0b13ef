using LensScanner.Documents.Scans;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Documents.Recordings;

/// <summary>Recordings in words, the same in the terminal and in the report.</summary>
internal static class RecordingText
{
    public static string InWords(this Observation value) => value.Radius is { } radius ? $"R = {radius}" : $"flat: curvature {value.Curvature}";

    /// <summary>The expanded random part, which is all that counts in a small change.</summary>
    public static string RandomPart(this Observation value) => value.Radius is null
        ? $"± {Significant(value.Curvature.CoverageFactor * value.URandom)} 1/mm"
        : $"± {Significant(value.Curvature.CoverageFactor * value.URandomOfRadius)} mm";

    public static string InWords(this Sample sample) =>
        Invariant($"t = {sample.Seconds:F1} s  ")
        + (sample.Value is { } value ? $"{value.InWords()}  (random {value.RandomPart()})" : $"gap: {sample.Gap!.Value.InWords()}");

    public static (string Result, string Detail)? Headline(this RecordingAnswer recording) => recording.Last?.Sample is not { Value: { } value } last
        ? null
        : (value.InWords(), Invariant($"the last reading, at {last.Seconds:F1} s; k = 2, about 95 %; its random part is {value.RandomPart()}"));

    public static IEnumerable<(string Name, string Value)> Facts(this RecordingAnswer recording)
    {
        yield return ("Recording", recording.StateInWords());
        if (recording.Lens is { } lens)
        {
            yield return ("Lens", lens);
        }

        yield return ("Time", RunText.Time(recording.Time));
        if (recording is { LeastConvex: { Sample.Value: { } least } low, MostConvex: { Sample.Value: { } greatest } high })
        {
            yield return ("Readings", Invariant($"{recording.Readings} in {recording.Seconds:F1} s, {Significant(recording.Rate ?? double.NaN, 3)} a second"));
            yield return ("Most convex", Invariant($"{greatest.InWords()}, at {high.T:F2} s"));
            yield return ("Least convex", Invariant($"{least.InWords()}, at {low.T:F2} s"));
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
            yield return ("Calibration", alignment.Calibration ?? RunText.NoCalibration);
        }
    }

    public static TextTable ToTable(this IEnumerable<RecordingStatus> recordings) => new(
        ["Recording", "Time", "Lens", "Rig", "State", "Samples"],
        [.. recordings.Select(one => new[]
        {
            one.Id, RunText.Time(one.Time), one.Lens ?? "", one.Simulated ? "simulated" : "real", one.State.Word(), Invariant($"{one.SampleCount}"),
        })],
        TextColumns: 5);
}
