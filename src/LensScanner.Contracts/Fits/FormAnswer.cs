using System.ComponentModel;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Contracts;

[Description("A surface's departure in height along the scan, in nm and positive away from the beam.")]
internal sealed record FormAnswer(
    QuantityAnswer Rms,
    QuantityAnswer Pv,
    [property: Description("The peak-to-valley once the sphere that fits best in height is taken out too.")] QuantityAnswer Irregularity,
    [property: Description("The same in fringes, of half of 632.8 nm.")] QuantityAnswer IrregularityFringes,
    [property: Description("In µrad.")] QuantityAnswer SlopeRms,
    [property: Description("What a perfect surface stays below on this bench, 99 times in 100.")] FormFigures Floor,
    bool AboveFloor,
    IReadOnlyList<HeightAnswer> Profile)
{
    public static FormAnswer? Of(FormProfile? form) => form is null ? null : new(
        form.Rms, form.Pv, form.Irregularity, form.IrregularityInFringes, form.SlopeRms, form.Floor, form.IsAboveFloor,
        [.. form.H.Select((h, i) => new HeightAnswer(h, form.Z[i], form.U[i]))]);
}

[Description("The height z and its standard uncertainty, in nm, at the offset h in mm.")]
internal sealed record HeightAnswer(double H, double Z, double U);

[Description("The design, and how the measured lens departs from it. A flat has no radius.")]
internal sealed record DesignAnswer(string Name, double? Radius, double Conic, double[] Coefficients, double? BackRadius, double Thickness, double? Diameter, string Glass)
{
    public double? Power { get; init; }

    [Description("The measured radius minus the design radius.")]
    public QuantityAnswer? RadiusDeparture { get; init; }

    public QuantityAnswer? PowerDeparture { get; init; }

    [Description("The height error from the designed front face, including any radius error.")]
    public FormAnswer? Departure { get; init; }

    public static DesignAnswer? Of(SurfaceResult result)
    {
        if (result.Design is not { } design)
        {
            return null;
        }

        var radius = RadiusOf(design.Front);
        var power = design.PowerIn(result.Lens?.Material);
        return new(design.Name, radius, design.Front.Conic, design.Front.Coefficients, RadiusOf(design.Back), design.Thickness, design.Diameter, design.Glass)
        {
            Power = power,
            RadiusDeparture = Less(result.IsFlat ? null : result.Radius, radius),
            PowerDeparture = Less(result.Lens?.Power, power),
            Departure = FormAnswer.Of(result.FromDesign),
        };
    }

    private static double? RadiusOf(FaceDesign face) => face.Curvature == 0 ? null : 1 / face.Curvature;

    private static Quantity? Less(Quantity? measured, double? drawn) => measured is { } value && drawn is { } nominal ? value with { Value = value.Value - nominal } : null;
}
