using LensScanner.Metrology.LensPower;
using LensScanner.Metrology.Uncertainty;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Metrology.Reflection;

/// <summary>A face as it is drawn, in mm. It is signed as a lens design program has it, with the light going away from the screen.</summary>
/// <param name="Coefficients">A4, A6, …, with no zeros at the end.</param>
internal sealed record FaceDesign(double Curvature, double Conic, double[] Coefficients)
{
    public FaceDesign TurnedRound() => new(0 - Curvature, Conic, Array.ConvertAll(Coefficients, coefficient => 0 - coefficient));
}

/// <summary>A singlet as it is drawn, with the face toward the beam first. It is stored with a run as JSON, so its names are part of the store's format.</summary>
/// <param name="Glass">As the file names it, which the catalogue may not know.</param>
internal sealed record LensDesign(string Name, FaceDesign Front, FaceDesign Back, double Thickness, double? Diameter, string Glass)
{
    /// <summary>In mm. Catalogue lenses are made to within 0.1 or 0.2 mm of their drawn thickness.</summary>
    private const double UThickness = 0.1;

    /// <summary>A front whose curvature is off by this part of the difference between the two faces' is hardly the drawn one.</summary>
    private const double FarOff = 0.25;

    /// <param name="isTurned">Whether the file's second face is the one toward the beam.</param>
    public static LensDesign? Mounted(LensDesign? drawn, bool isTurned)
    {
        if (drawn is null)
        {
            return isTurned ? throw new BadInputException("\"turned\" applies only to a design, and none was given.") : null;
        }

        return isTurned ? drawn with { Front = drawn.Back.TurnedRound(), Back = drawn.Front.TurnedRound() } : drawn;
    }

    /// <summary>In dioptres, at the wavelength of a result's material. Null without one.</summary>
    public double? PowerIn(LensMaterial? material) => material is null
        ? null
        : Optics.BackVertexPowerOfCurvatures(Front.Curvature, Back.Curvature, Thickness, material.Index.Value + material.Dispersion);

    /// <summary>Holds the front at its drawn shape and fits its radius, unless the options ask for another model than the usual one.</summary>
    public SurfaceOptions Complete(SurfaceOptions options) => (options, Front) switch
    {
        ({ Model: not SurfaceModel.Sphere } or { Conic: not null }, _) or (_, { Conic: 0, Coefficients: [] }) => options,
        (_, { Coefficients: [] }) => options with { Model = SurfaceModel.Conic, Conic = Front.Conic },
        _ => options with { Model = SurfaceModel.Asphere, Conic = Front.Conic, HeldCoefficients = Front.Coefficients },
    };

    /// <summary>Fills in what the user did not state.</summary>
    public StatedLens Complete(StatedLens lens) => lens with
    {
        Design = this,
        Thickness = lens.Thickness ?? Thickness,
        UThickness = lens.UThickness ?? (lens.Thickness is null ? UThickness : null),
        ThicknessIsDrawn = lens.Thickness is null && lens.UThickness is null,
        Glass = lens.HasMaterial ? lens.Glass : LensPower.Glass.Find(Glass),
        Diameter = lens.Diameter ?? Diameter,
        NominalRadius = lens.NominalRadius ?? (1 / Front.Curvature),
        BackShape = new(Back.Conic, Back.Coefficients),
    };

    public IEnumerable<Warning> Warnings(StatedLens lens, Quantity curvature)
    {
        if (!lens.HasMaterial)
        {
            yield return new("glass-unknown", $"The design's glass {Glass} is not known; for the back radius and the power, give the glass or its index.");
        }

        var turned = -Back.Curvature;
        if (Math.Abs(curvature.Value - turned) < FarOff * Math.Abs(Front.Curvature - turned) && Math.Abs(curvature.Value - Front.Curvature) > 10 * curvature.ExpandedUncertainty)
        {
            var drawn = turned == 0 ? "flat" : $"R = {Significant(1 / turned, 5)} mm";
            yield return new("design-turned", $"The scanned face matches the design's other face ({drawn}). Turn the lens round, or give --turned.");
        }
    }
}
