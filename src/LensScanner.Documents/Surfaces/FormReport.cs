using LensScanner.Documents.Reports;
using LensScanner.Metrology.Reflection;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Documents.Surfaces;

/// <summary>A surface's form, and its departure from a design: in words for the terminal and the report, and in plots.</summary>
internal static class FormReport
{
    private const string HowToRead = "Heights are positive away from the beam. The band is ± U, and errors in neighbouring heights are correlated. "
        + "The floor is what a perfect surface stays below on this bench, 99 times in 100.";

    public static IEnumerable<(string Name, string Value)> FormFacts(this SurfaceResult result)
    {
        if (result.Form is { } form)
        {
            yield return ("Form", Brief(form));
            yield return ("Irregularity", $"{form.Irregularity}, or {form.IrregularityInFringes} at {Trimmed(FormProfile.FringeWavelength)} nm");
        }

        if (DesignAnswer.Of(result) is not { } design)
        {
            yield break;
        }

        yield return ("Design", design.Name);
        if (design.RadiusDeparture is { } radius)
        {
            yield return ("R minus the design's", $"{radius}, from {Significant(design.Radius!.Value, 7)} mm");
        }

        if (design.PowerDeparture is { } power)
        {
            yield return ("Power minus the design's", $"{power}, from {Significant(design.Power!.Value, 6)} D");
        }

        if (result.FromDesign is { } departure)
        {
            yield return ("Height from the design", Brief(departure));
        }
    }

    public static ReportPage Form(this ReportPage page, SurfaceResult result)
    {
        if (result.Form is { } form)
        {
            page.Section("Form").Table(Table(form)).Figure(Plot(form), $"The departure from the fitted surface. {HowToRead}");
        }

        return result.FromDesign is { } departure
            ? page.Section("Against the design").Table(Table(departure)).Figure(Plot(departure), "The departure from the designed front face, including any radius error.")
            : page;
    }

    private static string Brief(FormProfile form) =>
        $"{Significant(form.Rms.Value, 3)} nm rms, {Significant(form.Pv.Value, 3)} nm peak to valley, {Significant(form.SlopeRms.Value, 3)} µrad rms; "
        + $"{(form.IsAboveFloor ? "above" : "within")} the bench's floor of {Significant(form.Floor.Rms)} nm and {Significant(form.Floor.SlopeRms)} µrad";

    private static TextTable Table(FormProfile form) => new(
        ["Figure", "Measured ± U", "The bench's floor"],
        [
            ["rms", form.Rms.ToString(), $"{Significant(form.Floor.Rms)} nm"],
            ["peak to valley", form.Pv.ToString(), $"{Significant(form.Floor.Pv)} nm"],
            ["irregularity", form.Irregularity.ToString(), $"{Significant(form.Floor.Irregularity)} nm"],
            ["rms of the slope", form.SlopeRms.ToString(), $"{Significant(form.Floor.SlopeRms)} µrad"],
        ],
        TextColumns: 1);

    private static Chart Plot(FormProfile form) => new Chart("offset h [mm]", "height [nm]", height: 300)
        .Band(form.H, form.Z, Array.ConvertAll(form.U, u => 2 * u), "± U")
        .Line([form.H[0], form.H[^1]], [0, 0], series: 6, isGuide: true)
        .Line(form.H, form.Z, "departure");
}
