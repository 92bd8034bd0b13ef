using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Reflection;

/// <summary>A surface's departure in height from a reference shape, along the scan. Heights are in nm, and positive away from the beam.</summary>
/// <param name="H">On the stage's scale, in mm.</param>
/// <param name="Z">Less its mean.</param>
/// <param name="U">The standard uncertainty of each height. Neighbours err alike.</param>
/// <param name="Irregularity">The peak-to-valley once the sphere that fits best in height is taken out too.</param>
/// <param name="SlopeRms">In µrad.</param>
/// <param name="Floor">What a perfect surface stays below on this bench, 99 times in 100.</param>
internal sealed record FormProfile(double[] H, double[] Z, double[] U, Quantity Rms, Quantity Pv, Quantity Irregularity, Quantity SlopeRms, FormFigures Floor)
{
    /// <summary>In nm: the helium–neon line of most interferometers. A fringe is half of it.</summary>
    public const double FringeWavelength = 632.8;

    public Quantity IrregularityInFringes =>
        new(2 * Irregularity.Value / FringeWavelength, 2 * Irregularity.StandardUncertainty / FringeWavelength, Irregularity.CoverageFactor, "fringes");

    /// <summary>Whether it shows more than the bench alone would.</summary>
    public bool IsAboveFloor => Rms.Value > Floor.Rms || SlopeRms.Value > Floor.SlopeRms;
}

/// <summary>The sizes of one profile: in nm, and the slope's in µrad.</summary>
internal sealed record FormFigures(double Rms, double Pv, double Irregularity, double SlopeRms);
