using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.LensPower;

/// <summary>What the back face's reflection adds to a lens that is given by its scans: the power from one scan, or the index from two.</summary>
internal static class ScannedLens
{
    /// <summary>A glass as stated is this many standard uncertainties off once in 16,000 lenses.</summary>
    private const double Convincing = 4;

    /// <summary>The Abbe number of the densest flints, which bounds how much an index can change with the wavelength.</summary>
    private const double LeastAbbeNumber = 20;

    /// <summary>In nm: the hydrogen F and C lines, which define that number, and the range of the usual lasers.</summary>
    private const double LineF = 486.13;
    private const double LineC = 656.27;
    private static readonly double[] UsualLasers = [532, 780];

    /// <param name="fromFaces">Assesses a lens from its two radii, its thickness and its index.</param>
    public static Assessment Assess(LensDescription lens, ToleranceScheme scheme, Func<LensDescription, Assessment> fromFaces)
    {
        if (lens is not { Front: Face.OfScan { Fit.Source: not null } front, FrontCross: null, BackCross: null })
        {
            return fromFaces(lens);
        }

        if (lens.Back is null && front.Fit.Faces is not null)
        {
            return FromOneScan(lens, front, scheme);
        }

        if (lens.Back is not Face.OfScan { Fit: not null } back || back.Id == front.Id || lens.Thickness is null || !BothSides.Suits(front.Fit, back.Fit))
        {
            return fromFaces(lens);
        }

        var warnings = new List<Warning>();
        var sides = BothSides.Of(front.Fit, back.Fit, Thickness(lens, warnings));
        if (sides is null)
        {
            var alone = fromFaces(lens);
            Warning disagree = new("sides-disagree", "No lens of this thickness explains the second reflections of both scans, so the glass is not checked. "
                + "Check the thickness, that the lens was turned, and that both faces are spheres.");
            return alone with { Warnings = [.. alone.Warnings, disagree] };
        }

        lens = lens with { Front = Settled(front, sides.First), Back = Settled(back, sides.Second) };
        var laser = front.Fit.Source.Lens.LaserWavelength;
        Extra index = new("index", "Index at the laser's wavelength, as measured", sides.Index);
        if (lens.Material is { Index: null, Glass: null })
        {
            var measured = WithMeasuredIndex(lens, sides, laser, scheme);
            return measured with { Extras = [.. measured.Extras, index], Warnings = warnings };
        }

        var assessment = fromFaces(lens);
        return assessment with { Extras = [.. assessment.Extras, index], Warnings = [.. OtherGlass(lens.Material, sides.Index, laser), .. assessment.Warnings] };
    }

    private static Face.OfScan Settled(Face.OfScan scan, FaceChoice? faces) => faces == scan.Fit!.Faces ? scan : scan.Refitted(scan.Fit.Source!.Fit(faces));

    private static Stated Thickness(LensDescription lens, List<Warning> warnings)
    {
        var given = lens.Thickness ?? throw new BadInputException("The centre thickness t is missing.");
        if (given.Readings.Min() is var least and <= 0)
        {
            throw new BadInputException(Invariant($"The centre thickness t cannot be {least:G6} mm."));
        }

        var inputs = new LensInputs();
        var slot = inputs.Add("t", given, "mm");
        warnings.AddRange(inputs.Warnings);

        // The fit takes every stated uncertainty as certain, so that of a few repeats is widened to give the same U.
        var thickness = Gum.Propagate(slot.Of, inputs.ToSet(), "mm").Result;
        return new Stated(thickness.Value, thickness.ExpandedUncertainty / 2);
    }

    private static Assessment FromOneScan(LensDescription lens, Face.OfScan scan, ToleranceScheme scheme)
    {
        if (lens.Material is { Index: null, Glass: null })
        {
            throw new BadInputException("Give either the index n or a glass.");
        }

        var warnings = new List<Warning>();
        var thickness = Thickness(lens, warnings);
        var source = scan.Fit!.Source!;
        var stated = source.Lens with
        {
            Thickness = thickness.Value,
            UThickness = thickness.Uncertainty,
            ThicknessIsDrawn = false,
            Index = lens.Material.Index,
            UIndex = lens.Material.Uncertainty,
            Glass = lens.Material.Glass,
            Wavelength = lens.Material.Wavelength,
            Diameter = lens.Diameter ?? source.Lens.Diameter,
            NominalPower = lens.Nominal ?? source.Lens.NominalPower,
        };
        var fit = (source with { Lens = stated }).Fit();
        var whole = fit.Lens ?? throw new BadInputException(
            $"Scan {scan.Id} alone gives no power, so scan the other side too. {fit.Remarks.FirstOrDefault(warning => warning.Code == "no-power")?.Message}".TrimEnd());
        var assessment = Of(lens, whole, scheme);
        return assessment with
        {
            Extras = [new("radius1", "Front radius r1", fit.IsFlat ? null : fit.Radius), new("radius2", "Back radius r2", whole.BackIsFlat ? null : whole.BackRadius), .. assessment.Extras],
            Faces = [("front, and of the back through it", scan.Refitted(fit))],
            Warnings = warnings,
        };
    }

    private static Assessment WithMeasuredIndex(LensDescription lens, BothSides sides, double? laser, ToleranceScheme scheme)
    {
        if (lens.Material.Wavelength is { } wanted && wanted != laser)
        {
            throw new BadInputException("A measured index, and the power from it, apply at the laser's wavelength. For another wavelength, name the glass.");
        }

        var origin = $"n as measured{(laser is { } known ? Invariant($" at {known} nm") : " with the laser")}, which is the wavelength of the power too.{Candidates(sides.Index, laser)}";
        var material = new LensMaterial(new Stated(sides.Index.Value, sides.Index.StandardUncertainty), 0, laser, origin, []);
        return Of(lens, new LensResult(sides.Fit, material, sides.Widening), scheme) with { Faces = [("front", lens.Front!), ("back", lens.Back!)] };
    }

    private static Assessment Of(LensDescription lens, LensResult whole, ToleranceScheme scheme)
    {
        var finding = SurfaceAssessor.Judge(whole, lens.Nominal, lens.Tolerance ?? scheme.For(ItemKind.Spherical, lens.Nominal), scheme.Rule);
        return new(lens.Name, ItemKind.Spherical, [finding], [])
        {
            Extras =
            [
                new("backFocalLength", "Back focal length", LensAssessor.FocalLength(whole.Power)),
                new("focalLength", "Effective focal length", LensAssessor.FocalLength(whole.EquivalentPower)),
            ],
            Material = whole.Material.Origin,
            UsesBackReflection = true,
        };
    }

    /// <param name="laser">In nm. Where it is not stated, any usual one may have been used.</param>
    private static IEnumerable<Warning> OtherGlass(Material material, Quantity measured, double? laser)
    {
        var inputs = new LensInputs();
        inputs.Add(material);
        var stated = inputs.ToSet()[0];
        List<double> possible = [.. (laser is { } known ? [known] : UsualLasers).SelectMany(wavelength => IndicesAt(material, stated.Value, wavelength))];
        var gap = Math.Max(possible.Min() - measured.Value, measured.Value - possible.Max());
        if (gap > Convincing * double.Hypot(measured.StandardUncertainty, stated.StandardUncertainty))
        {
            var expected = material.Glass is { } glass ? $"that of {glass.Name}" : Invariant($"the stated {stated.Value}");
            yield return new(LensWarnings.GlassMismatch, $"The two scans give an index of {measured} at the laser's wavelength, which is not {expected}, "
                + $"so there is no pass or fail.{Candidates(measured, laser)}");
        }
    }

    /// <summary>The ends of the range that the index may have at a wavelength. Dispersion goes about as 1/λ².</summary>
    private static double[] IndicesAt(Material material, double index, double wavelength)
    {
        if (material.Glass is { } glass)
        {
            return [glass.IndexAt(Math.Clamp(wavelength, glass.Range.Shortest, glass.Range.Longest))];
        }

        var part = (Math.Pow(wavelength, -2) - Math.Pow(material.Wavelength ?? Glass.HeliumD, -2)) / (Math.Pow(LineF, -2) - Math.Pow(LineC, -2));
        return [index, index + (part * (index - 1) / LeastAbbeNumber)];
    }

    private static string Candidates(Quantity index, double? laser)
    {
        const int MostNamed = 3;
        var names = laser is { } known ? GlassCatalogue.Suiting(index.Value, index.StandardUncertainty, known).Select(glass => glass.Name).ToList() : [];
        return names.Count is > 0 and <= MostNamed ? $" It suits {string.Join(" or ", names)}." : "";
    }
}
