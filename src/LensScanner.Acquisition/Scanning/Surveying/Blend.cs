using LensScanner.Acquisition.Scanning.Spots;

namespace LensScanner.Acquisition.Scanning.Surveying;

/// <summary>
/// Tells two reflections that never part from one. They coincide on the lens's axis and spread outward, so their light grows longer than one
/// spot would. A beam that is merely lopsided looks the same at every offset.
/// </summary>
internal static class Blend
{
    /// <summary>The growth of a width, beyond what one spot has, that counts: this part of it, and this many standard uncertainties.</summary>
    private const double LeastGrowth = 0.03, Significance = 3;

    /// <summary>The distance between two fitted spots must grow by this factor from the axis.</summary>
    private const double LeastSpread = 2;

    /// <summary>A spot that moves less than this for each mm of h has its width from the beam's divergence, and not from the face.</summary>
    private const double LeastMagnification = 1.5;

    public static bool Shows(List<(double H, Inspection Inspection)> inspections, SpotTrail trail, double axis)
    {
        var measured = inspections.FindAll(look => look.Inspection.USigma is not null || look.Inspection.Pair is not null);
        if (measured.Count == 0)
        {
            return false;
        }

        var (axisH, onAxis) = measured.MinBy(look => Math.Abs(look.H - axis));
        return measured.Exists(look =>
        {
            var allowed = Growth(trail, axisH, onAxis.Whole, look.H, look.Inspection.Whole);
            return SpreadOf(look.Inspection) > LeastSpread * allowed * SpreadOf(onAxis) || IsLonger(look.Inspection, onAxis, allowed);
        });
    }

    private static double SpreadOf(Inspection inspection) => inspection.Pair is var (lower, upper) ? upper.B - lower.B : 0;

    private static bool IsLonger(Inspection inspection, Inspection onAxis, double allowed)
    {
        var u = double.Hypot(inspection.USigma ?? 0, allowed * (onAxis.USigma ?? 0));
        return inspection.Whole.Sigma > ((1 + LeastGrowth) * allowed * onAxis.Whole.Sigma) + (Significance * u);
    }

    /// <summary>How many times longer one spot may be at h than on the axis: by its slant, or by the face's own magnification.</summary>
    private static double Growth(SpotTrail trail, double axis, SpotEstimate onAxis, double h, SpotEstimate spot)
    {
        var bySlant = trail.Stretch(h, spot.B) / trail.Stretch(axis, onAxis.B);
        var magnification = Math.Abs(trail.MagnificationAt(axis));
        var byFace = magnification > LeastMagnification ? Math.Abs(trail.MagnificationAt(h)) / magnification : 1;
        return Math.Max(1, Math.Max(bySlant, byFace));
    }
}
