using LensScanner.Documents.Reports;
using LensScanner.Metrology.Reflection;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Documents.Scans;

/// <summary>A rig calibration in words, the same in the terminal and in its report; and the plots of its error maps.</summary>
internal static class CalibrationReport
{
    public const string Detail = "later scans on this rig use it; each ± is U, with k = 2";

    public static IEnumerable<(string Name, string Value)> AllFacts(this CalibrationAnswer calibration)
    {
        foreach (var (number, reference) in calibration.References.Index())
        {
            yield return (Invariant($"reference {number + 1}"), $"{reference}, run {reference.Run}");
        }

        foreach (var fact in calibration.Facts())
        {
            yield return fact;
        }

        yield return ("χ²", Invariant($"{calibration.ChiSquared:F2} on {calibration.DegreesOfFreedom} degrees of freedom"));
        if (calibration.Expected.Count > 0)
        {
            yield return ("U to expect", string.Join(", ", calibration.Expected.Select(lens => $"{Significant(100 * lens.RelativeUncertainty)} % at R = {Trimmed(lens.Radius)}")));
        }

        yield return ("still unchecked", calibration.Unchecked.Count == 0 ? "nothing" : string.Join("; ", calibration.Unchecked));
        if (calibration.Advice is { } advice)
        {
            yield return ("next", calibration.NextCurvature is null ? advice : $"{advice} Add it to this calibration with --add.");
        }
    }

    public static string ToHtml(this CalibrationAnswer calibration)
    {
        var page = new ReportPage(calibration.Simulated ? "Simulated rig calibration" : "Rig calibration", RunText.Time(calibration.Created));
        if (calibration.Simulated)
        {
            page.Banner(SimulatedRig.Notice);
        }

        page.Headline($"Calibration {calibration.Id}", Detail).Warnings(calibration.Warnings).Facts(calibration.AllFacts()).Section("Errors that repeat").Paragraph(
            calibration.Maps.Count == 0
                ? "None was mapped, because the rig file states none and there is only one reference."
                : "Later scans are corrected by each curve, and include its band in their U. The faint band is the uncertainty before the calibration.");
        foreach (var map in calibration.Maps)
        {
            page.Figure(Plot(map), $"The {map.Name}{(IsPeriodic(map) ? ", over one turn of the screw" : "")}.");
        }

        return page.ToHtml();
    }

    private static bool IsPeriodic(ErrorMapAnswer map) => map.Kind is MapKind.StagePeriodic or MapKind.CarriagePeriodic;

    private static Chart Plot(ErrorMapAnswer map)
    {
        var (factor, unit) = map.Unit == "rad" ? (1e6, "µrad") : (1e3, "µm");
        double[] Scaled(double[] values, double times = 1) => Array.ConvertAll(values, value => times * factor * value);
        var place = map.Kind switch
        {
            <= MapKind.Turn => "stage",
            MapKind.DetectorLinearity => "reading",
            _ => "carriage",
        };
        return new Chart($"{place} [mm]", $"error [{unit}]", height: 260)
            .Band(map.At, new double[map.At.Length], Scaled(map.UBefore, 2), "± U before", series: 6, opacity: 0.06)
            .Band(map.At, Scaled(map.Error), Scaled(map.U, 2), "± U", opacity: 0.25)
            .Line(map.At, Scaled(map.Error));
    }
}
