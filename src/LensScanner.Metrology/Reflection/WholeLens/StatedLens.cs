using LensScanner.Metrology.LensPower;

namespace LensScanner.Metrology.Reflection;

/// <summary>What a user says of a lens before it is scanned. Lengths are mm, wavelengths nm, and all of it may be left out.</summary>
internal sealed record StatedLens
{
    /// <summary>Most alignment lasers are red diodes, of 635 to 670 nm.</summary>
    public const double UsualLaser = 650;
    private const double UsualLaserUncertainty = 15;

    public double? Thickness { get; init; }

    public double? UThickness { get; init; }

    /// <summary>At the laser's wavelength.</summary>
    public double? Index { get; init; }

    /// <summary>Of the index, or of a named glass's.</summary>
    public double? UIndex { get; init; }

    public Glass? Glass { get; init; }

    /// <summary>That for which a named glass's power is wanted.</summary>
    public double? Wavelength { get; init; }

    public double? LaserWavelength { get; init; }

    public double? Diameter { get; init; }

    /// <summary>Of the face toward the beam.</summary>
    public double? NominalRadius { get; init; }

    /// <summary>In dioptres.</summary>
    public double? NominalPower { get; init; }

    /// <summary>Of the face away from the beam, if it is not a sphere.</summary>
    public BackShape BackShape { get; init; } = BackShape.Sphere;

    /// <summary>Its drawing, which has filled in whatever else was not stated.</summary>
    public LensDesign? Design { get; init; }

    /// <summary>Whether the thickness and its uncertainty are only a drawing's.</summary>
    public bool ThicknessIsDrawn { get; init; }

    public bool HasMaterial => Index is not null || Glass is not null;

    /// <exception cref="BadInputException">No lens can be so.</exception>
    public void Check()
    {
        if (Thickness is not (null or (> 0 and < double.PositiveInfinity)))
        {
            throw new BadInputException(Invariant($"The centre thickness t cannot be {Thickness:G6} mm."));
        }

        if (UThickness is not (null or (>= 0 and < double.PositiveInfinity)) || UIndex is not (null or (>= 0 and < double.PositiveInfinity)))
        {
            throw new BadInputException("The uncertainties of t and n must be finite, and cannot be negative.");
        }

        if (UThickness is not null && Thickness is null)
        {
            throw new BadInputException("u(t) is given, but not the centre thickness t.");
        }

        if ((UIndex ?? Wavelength) is not null && !HasMaterial)
        {
            throw new BadInputException($"{(UIndex is null ? "A wavelength" : "u(n)")} is given, but neither the index n nor a glass.");
        }

        if (Index is not null && Wavelength is not null && Wavelength != LaserWavelength)
        {
            throw new BadInputException("An index given as n, and the power from it, apply at the laser's wavelength. For another wavelength, name the glass.");
        }

        _ = Material();
    }

    /// <summary>The thickness, with what had to be assumed of it added to the warnings. Null if it is not stated.</summary>
    public Stated? StatedThickness(List<Warning>? warnings = null)
    {
        if (Thickness is not { } thickness)
        {
            return null;
        }

        var inputs = new LensInputs();
        inputs.Add("t", Given.Of(thickness, UThickness), "mm");
        warnings?.AddRange(inputs.Warnings);
        if (ThicknessIsDrawn)
        {
            warnings?.Add(new("assumed", Invariant($"The thickness is the design's {thickness} mm, with u = {UThickness} mm assumed; measure it for a smaller U.")));
        }

        return new Stated(thickness, inputs.ToSet()[0].StandardUncertainty);
    }

    /// <summary>Null if neither an index nor a glass is stated.</summary>
    public LensMaterial? Material()
    {
        if (!HasMaterial)
        {
            return null;
        }

        var inputs = new LensInputs();
        var (_, origin) = inputs.Add(new Material(Index, Glass, UIndex, Glass is null ? LaserWavelength : Wavelength));
        var index = inputs.ToSet()[0];
        if (Glass is null)
        {
            return new(new Stated(index.Value, index.StandardUncertainty), 0, LaserWavelength, origin + (LaserWavelength is null ? " for the laser" : ""), inputs.Warnings);
        }

        var laser = LaserWavelength ?? UsualLaser;
        var atLaser = Glass.IndexAt(laser);
        var uncertainty = index.StandardUncertainty;
        if (LaserWavelength is null)
        {
            uncertainty = double.Hypot(uncertainty, Glass.IndexAt(laser - UsualLaserUncertainty) - atLaser);
            inputs.Warnings.Add(new("wavelength-assumed", Invariant(
                $"The laser's wavelength was not stated, so {UsualLaser} nm (a red diode) is assumed. Set \"beam.wavelength\" in the rig file.")));
        }

        return new(new Stated(atLaser, uncertainty), index.Value - atLaser, Wavelength ?? Glass.HeliumD, origin, inputs.Warnings);
    }
}

/// <param name="Index">At the laser's wavelength.</param>
/// <param name="Dispersion">How much greater the index is at the wavelength of the power.</param>
/// <param name="Wavelength">Of the power, in nm. Null where it is the laser's, and that is not stated.</param>
/// <param name="Origin">Where the index came from, in words.</param>
internal sealed record LensMaterial(Stated Index, double Dispersion, double? Wavelength, string Origin, IReadOnlyList<Warning> Warnings);
