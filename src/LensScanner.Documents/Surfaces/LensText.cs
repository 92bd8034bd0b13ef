using LensScanner.Metrology.Reflection;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Documents.Surfaces;

/// <summary>A lens's second face and its power in words, the same in the terminal and in the report.</summary>
internal static class LensText
{
    public static string Headline(this LensResult lens) => $"Power = {lens.Power}";

    public static string Detail(this LensResult lens)
    {
        var wavelength = lens.Material.Wavelength is { } known ? $"{Trimmed(known)} nm" : "the laser's wavelength";
        return $"back vertex, at {wavelength}; {lens.Power.CoverageText()}";
    }

    public static IEnumerable<(string Name, string Value)> LensFacts(this SurfaceResult result)
    {
        if (result.Lens is { } lens)
        {
            var shape = lens.BackCurvature.Value > 0 ? "concave" : "convex";
            yield return ("Back radius", lens.BackIsFlat
                ? $"flat: curvature {lens.BackCurvature}"
                : Invariant($"{lens.BackRadius}, {shape}; correlation with R {lens.Correlation:F2}"));
            yield return ("Glass", lens.Material.Origin);
        }

        if (result.Faces is { } faces)
        {
            yield return ("Front spot", Describe(faces.Ground) + (result.Source!.Lens.HasMaterial ? "" : "; give t and the glass for the back radius and the power"));
        }

        if (result.Geometry.Seat != Seat.None)
        {
            yield return ("Vertex", Invariant($"{result.VertexDistance:F3} mm from the screen, as the lens rests on its seat"));
        }
    }

    private static string Describe(FaceGround ground) => ground switch
    {
        FaceGround.Shapes => "identified by the shapes of the two curves",
        FaceGround.Alike => "either, as both give the same radius",
        FaceGround.Plano => "the one that a flat gives",
        FaceGround.Light => "the brighter one, as on bare glass",
        FaceGround.Nominal => "identified by the nominal value",
        FaceGround.Stated => "as the table's headings say",
        FaceGround.OtherSide => "identified by the scan of the other side",
        _ => "not identified, so there are two possible results",
    };
}
