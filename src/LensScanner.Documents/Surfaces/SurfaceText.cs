using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Documents.Surfaces;

/// <summary>A fitted surface in words, the same in the terminal and in the report.</summary>
internal static class SurfaceText
{
    public static string Headline(this SurfaceResult result) => result.IsFlat
        ? $"Flat: |R| > {Significant(1 / (Math.Abs(result.Curvature.Value) + result.Curvature.ExpandedUncertainty))} mm"
        : $"R = {result.Radius}";

    public static string Detail(this SurfaceResult result) => result.IsFlat
        ? $"curvature {result.Curvature}; {result.Curvature.CoverageText()}"
        : $"{Sense(result)}{(result.Model == SurfaceModel.Sphere ? "" : ", at the vertex")}; {result.Radius.CoverageText()}";

    public static IEnumerable<(string Name, string Value)> Facts(this SurfaceResult result)
    {
        if (result.ScaledRadius is { } scaled)
        {
            yield return ("R, scaled by the scatter", $"{scaled}  (u = {Significant(scaled.StandardUncertainty)} mm)");
        }

        foreach (var fact in result.LensFacts())
        {
            yield return fact;
        }

        foreach (var fact in result.FormFacts())
        {
            yield return fact;
        }

        if (result.ParabolaA is { } a)
        {
            yield return ("a, in h² = a·z", a.ToString());
        }

        var terms = Terms.All.Where(term => term is Term.Conic ? result.Model >= SurfaceModel.Conic
            : term is Term.Distance or Term.Centre or Term.Miss ? !result.Problem[term].IsFixed
            : term is not (Term.Curvature or Term.BackCurvature or Term.Wedge) && result.Problem[term].IsFree);
        foreach (var term in terms.Where(term => term != Term.Zero || !result.Readings.AreSlopes))
        {
            var quantity = result.QuantityOf(term);
            yield return (Capital(term.Name()), result.Problem[term].IsFixed ? $"{Trimmed(quantity.Value)}, held" : quantity.ToString());
        }

        var (name, unit) = result.Readings.AreSlopes ? ("the slope", SlopeProfile.Unit) : ("b", "mm");
        var chance = Significant(FitResult.ChanceOf(result.ChiSquared, result.DegreesOfFreedom));
        yield return ("Fit", Invariant($"{result.Model.Name()}, {result.Method.Name()} method, {result.Readings.Count} points"));
        yield return result.SpotUncertaintyIsEstimated
            ? ($"Scatter of {name}", Invariant($"{Significant(result.Readings.UB!.Value[0])} {unit} on {result.DegreesOfFreedom} degrees of freedom"))
            : ("χ²", Invariant($"{result.ChiSquared:F2} on {result.DegreesOfFreedom} degrees of freedom (p = {chance})"));
    }

    public static TextTable ToTable(this IEnumerable<(double H, Quantity Radius)> localRadii) => new(
        ["h [mm]", "Local radius ± U [mm]", "u [mm]"],
        [.. localRadii.Select(at => new[] { Trimmed(at.H), Pair(at.Radius.Value, at.Radius.ExpandedUncertainty), Significant(at.Radius.StandardUncertainty) })],
        TextColumns: 0);

    public static TextTable ToTable(this IEnumerable<PointRadius> points) => new(
        ["h [mm]", "α [°]", "Rᵢ ± u [mm]"],
        [.. points.Select(point => new[] { Trimmed(point.H), Invariant($"{point.Alpha:F2}"), Pair(point.Radius.Value, point.Radius.StandardUncertainty) })],
        TextColumns: 0);

    /// <summary>The bench as it was stated, before the fit.</summary>
    public static IEnumerable<(string Name, string Value)> Settings(this SurfaceResult result) => Terms.All
        .Where(term => term >= (result.Readings.AreSlopes ? Term.Centre : Term.Distance) && result.Problem[term] is not { IsFixed: true, Value: 0 })
        .Select(term => (Capital(term.Name()), result.Problem[term] switch
        {
            { IsFree: true } => "found by the fit",
            { IsFixed: true } held => $"{Trimmed(held.Value)} {term.Unit()}".TrimEnd() + ", taken as exact",
            var known => $"{(known.Value == 0 ? "0" : Like(known.Value, known.Uncertainty))} {term.Unit()}".TrimEnd() + $", u = {Significant(known.Uncertainty)}",
        }));

    /// <summary>Deflectometers differ in which way they count heights, so a slope profile does not tell convex from concave.</summary>
    private static string Sense(SurfaceResult result) => (result.Readings.AreSlopes, result.Radius.Value > 0) switch
    {
        (true, true) => "the slope rises with h",
        (true, false) => "the slope falls with h",
        (_, true) => "convex",
        _ => "concave",
    };

    private static string Capital(string name) => char.ToUpperInvariant(name[0]) + name[1..];
}
