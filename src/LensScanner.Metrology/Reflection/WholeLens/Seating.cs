using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Uncertainty;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Metrology.Reflection;

/// <summary>What a lens that rests on a flat adds to the bench: its thickness, and the rim on which a concave back stands.</summary>
internal static class Seating
{
    /// <summary>A bevel takes about this much, in mm, off the radius at which a concave back stands.</summary>
    private const double Bevel = 0.2;

    /// <summary>With no diameter, the rim is taken to be this part beyond the outermost point, and as uncertain.</summary>
    private const double BeyondTheScan = 0.3;

    /// <exception cref="BadInputException">Nothing says where the vertex is.</exception>
    public static void Check(Geometry geometry, StatedLens lens)
    {
        if (geometry is { Seat: Seat.Flat, VertexShift.Value: 0 } && lens.Thickness is null)
        {
            throw new BadInputException("On this rig a lens rests on its back, so the position of its vertex depends on its centre thickness: give t.");
        }
    }

    public static Geometry Of(Geometry geometry, StatedLens lens, Readings readings)
    {
        Check(geometry, lens);
        if (geometry.Seat != Seat.Flat || lens.StatedThickness() is not { } thickness || readings.Count == 0)
        {
            return geometry;
        }

        var reach = (readings.H.Max() - readings.H.Min()) / 2;
        var rim = lens.Diameter is { } diameter ? new Stated((diameter / 2) - Bevel, Bevel) : new Stated((1 + BeyondTheScan) * reach, BeyondTheScan * reach);
        return geometry with { Thickness = thickness, SeatRadius = readings.Other is null ? Stated.Exact(0) : rim };
    }

    /// <summary>The bench of a result for a fit of its front alone, in which the hollow of a back on a flat becomes a vertex shift.</summary>
    public static Geometry OfFrontAlone(SurfaceResult result)
    {
        var geometry = result.Geometry;
        if (geometry.Seat != Seat.Flat || !result.Problem.HasBack)
        {
            return geometry;
        }

        double[] values = [.. result.Estimate.Values];
        double[] gradient = [.. Terms.All.Select(term => Gum.Sensitivity(Lift, values, (int)term, result.Estimate.Uncertainty(term)))];
        var uncertainty = double.Hypot(geometry.VertexShift.Uncertainty ?? 0, result.Estimate.UncertaintyOf(gradient));
        return geometry with { VertexShift = new(geometry.VertexShift.Value + Lift(values), uncertainty) };

        double Lift(ReadOnlySpan<double> terms) =>
            result.Problem.Bench(terms).Lens.VertexBehind(Seat.Flat, terms[(int)Term.SeatRadius]) + terms[(int)Term.Thickness];
    }

    /// <param name="whole">The fit of both faces, if there is one.</param>
    public static IEnumerable<Warning> Warnings(Geometry geometry, StatedLens lens, FitResult? whole)
    {
        if (geometry.Seat == Seat.Ring && geometry.SeatRadius.Uncertainty is null)
        {
            yield return new("assumed", $"No uncertainty was stated for the radius of the seat, so it is taken as exactly {Trimmed(geometry.SeatRadius.Value)} mm.");
        }

        if (geometry.Seat != Seat.Flat || lens.Thickness is null)
        {
            yield break;
        }

        if (whole is null && geometry.VertexShift.Value == 0)
        {
            yield return new("seat-assumed", "The back was not measured, so it is taken to touch the seat at its vertex. A concave back stands on its rim "
                + "instead: give the depth of its hollow as a negative vertex shift.");
        }

        const int Back = (int)Term.BackCurvature;
        if (whole is not null && whole.Values[Back] > 2 * whole.Uncertainty(Back) && lens.Diameter is null)
        {
            yield return new("seat-assumed", $"The concave back stands on its rim, which is taken to be {Significant(2 * geometry.SeatRadius.Value)} mm across. "
                + "Give the lens's diameter for a smaller U.");
        }
    }
}
