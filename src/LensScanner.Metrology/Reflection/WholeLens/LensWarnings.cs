using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Uncertainty;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Metrology.Reflection;

/// <summary>What casts doubt on a lens's second face, or on which face is which.</summary>
internal static class LensWarnings
{
    /// <summary>The code for a second reflection that could not be separated from the first.</summary>
    public const string BackFace = "back-face";

    /// <summary>The code for two reflections of which either may be the front's.</summary>
    public const string FrontOpen = "front-open";

    public const string GlassMismatch = "glass-mismatch";

    /// <summary>The code for a scan that nobody has accepted, or that has been voided.</summary>
    public const string Unaccepted = "unaccepted";

    /// <summary>A fall in χ² of four standard deviations.</summary>
    private const double Convincing = 16;

    private const int MostPlacesListed = 8;

    public static Warning Blended { get; } = new(
        BackFace,
        "A second reflection, from the lens's back face, overlaps the first and could not be separated from it. R may be wrong by far more than U, so there "
        + "is no pass or fail. Scan farther from the axis, move the screen away, turn the lens round, or put index-matching gel on its back.");

    public static Warning ColumnsSwapped { get; } = new("faces-swapped", "The shapes of the two curves show that b_back is the front spot and b the back spot, so they have been swapped.");

    public static Warning NoBackFits { get; } =
        new("no-power", "No spherical back of the stated thickness and glass explains the second reflection, so only the front is given.");

    /// <summary>Whether a result with this warning may be far outside its U, and so can neither pass nor fail.</summary>
    public static bool ForbidsVerdict(this Warning warning) => warning.Code is BackFace or FrontOpen or GlassMismatch or Unaccepted;

    public static IEnumerable<Warning> OfReflections(Readings readings, FaceChoice? faces)
    {
        if (readings.IsBlended)
        {
            yield return Blended;
        }

        if (faces?.IsSwapped == true && readings.Other!.IsStatedBack)
        {
            yield return ColumnsSwapped;
        }

        var other = faces?.OtherReading is { } reading ? $"With the two reflections swapped, {Describe(reading)}." : "The other has too few points for a radius.";
        if (faces?.Ground == FaceGround.Open)
        {
            yield return new(FrontOpen, $"Either reflection could be from the front face, so there is no pass or fail. {other} "
                + "To settle it, give the nominal radius, or scan the other side too.");
        }
        else if (faces?.IsAssumed == true)
        {
            var ground = faces.Ground switch
            {
                FaceGround.Light => "The slightly brighter reflection is assumed to be from the front face, as on bare glass. This may be wrong if both faces are coated.",
                FaceGround.Shapes => "The shapes of the two curves suggest which reflection is from the front face, but it is not certain.",
                _ => "Only the nominal power identifies the front face's reflection, so a lens of the opposite sign would not be noticed.",
            };
            yield return new("front-assumed", $"{ground} {other}");
        }
    }

    /// <summary>Why a user who described the lens gets no power. Null if none was asked for.</summary>
    public static Warning? NoPower(StatedLens lens, Readings readings, SurfaceOptions options, bool seatNeedsThickness)
    {
        if (!lens.HasMaterial && (lens.Thickness is null || seatNeedsThickness || lens.Design is not null))
        {
            return null;
        }

        // A drawing describes the whole lens whether or not its back can be seen.
        if (lens.ThicknessIsDrawn && readings.Other is null)
        {
            return null;
        }

        var cause = (lens, options) switch
        {
            ({ Thickness: null }, _) => "the centre thickness t is not given",
            ({ HasMaterial: false }, _) => "neither the index n nor a glass is given",
            (_, { Method: not SurfaceMethod.Exact }) => "only the exact method fits both faces",
            _ when readings.Other is null => "the back reflection was not measured",
            _ => Invariant($"the back reflection was measured at only {readings.Other.Count} points, and {LensFit.LeastBackPoints} are needed"),
        };
        return new("no-power", $"There is no back radius and no power, because {cause}.");
    }

    /// <param name="backScatter">How many times as much as they should the back's spots scatter, if they clearly do.</param>
    public static IEnumerable<Warning> OfBack(LensResult lens, FitResult whole, double? backScatter)
    {
        if (OtherGlass(lens, whole) is { } mismatch)
        {
            yield return mismatch;
        }
        else if (backScatter is { } ratio)
        {
            yield return new("back-scatter", $"The back spots lie {Significant(ratio)} times as far from the fit as they should: the back may not be spherical, "
                + "or the thickness or the glass not as stated. U of the back radius and the power is increased by that factor, and R uses only the front spots.");
        }

        var outliers = Residuals.Outliers([[.. lens.BackResiduals.Select(point => point.Residual)]]);
        if (outliers.Count > 0)
        {
            var places = outliers.Take(MostPlacesListed).Select(outlier =>
                $"{lens.Rows.PlaceOf(lens.BackResiduals[outlier.Point].Row)}, {Significant(Math.Abs(outlier.Residual))} u off");
            yield return new("outlier", $"The back spot has outliers that are still in the fit, at {string.Join("; ", places)}.");
        }
    }

    private static string Describe(OtherReading reading)
    {
        var front = reading.Curvature.Covers(0) ? "the front is flat" : $"R = {reading.Radius}";
        return reading.Power is { } power ? $"{front} and the power is {power}" : front;
    }

    /// <summary>On a strong lens, the shape of the back's curve shows the index.</summary>
    private static Warning? OtherGlass(LensResult lens, FitResult whole)
    {
        if (lens.Problem.Freeing(Term.Index).TrySolve() is not { } freed
            || FitResult.ChanceOf(freed.ChiSquared, freed.DegreesOfFreedom) < Residuals.RareFalseAlarm
            || whole.ChiSquared - freed.ChiSquared < Convincing * Math.Max(1, freed.ScatterRatio * freed.ScatterRatio))
        {
            return null;
        }

        var found = Quantity.Of(freed.Values[(int)Term.Index], freed.Uncertainty((int)Term.Index), "");
        return new(GlassMismatch, $"The back spots indicate an index of {found} at the laser's wavelength, not the stated "
            + Invariant($"{lens.Material.Index.Value:F4}, so there is no pass or fail. Check the glass and the thickness, and that the back is a sphere."));
    }
}
