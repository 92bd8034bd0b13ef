using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Reflection;

/// <summary>
/// A scan of each side of a lens, in one fit. Each radius comes from its own face's spots, so the reflections through the glass give the
/// index. Only one way of telling front from back in both scans gives an index above 1, which settles that too.
/// </summary>
/// <param name="Fit">With the first scan's terms, and the index free.</param>
internal sealed record BothSides(LensFit Fit, FaceChoice? First, FaceChoice? Second)
{
    /// <summary>Points that scatter up to so many times as much as stated are still taken to be of one lens.</summary>
    private const double TolerableScatter = 2;

    /// <summary>No solid that is clear to a visible laser has a lower index.</summary>
    private const double LeastIndex = 1.25;

    /// <summary>At the laser's wavelength.</summary>
    public Quantity Index => Quantity.Of(Fit.Whole!.Values[(int)Term.Index], Widening * Fit.Whole.Uncertainty((int)Term.Index), "");

    public double Widening => Residuals.ScatterIsTooLarge(Fit.Whole!.ChiSquared, Fit.Whole.DegreesOfFreedom) ? Fit.Whole.ScatterRatio : 1;

    /// <summary>Whether two scans have what it takes: spheres, on one bench, and the back's reflection in one of them at least.</summary>
    public static bool Suits(SurfaceResult first, SurfaceResult second) =>
        first.Source is { } one && second.Source is { } other
        && Math.Max(BackPoints(first), BackPoints(second)) >= LensFit.LeastBackPoints
        && (first.Model, second.Model) is (SurfaceModel.Sphere, SurfaceModel.Sphere)
        && !one.Readings.IsBlended && !other.Readings.IsBlended
        && first.Problem.Model.Layout == second.Problem.Model.Layout
        && first.Problem.Parameters.Length == second.Problem.Parameters.Length
        && one.Geometry.Distance == other.Geometry.Distance
        && one.Geometry.Calibration?.Id == other.Geometry.Calibration?.Id;

    /// <summary>Null if no lens of that thickness explains both scans.</summary>
    public static BothSides? Of(SurfaceResult first, SurfaceResult second, Stated thickness)
    {
        var secondWays = Ways(second, thickness);
        var pairs =
            from one in Ways(first, thickness)
            from other in secondWays
            let fit = Joined(one.Fit, other.Fit)
            where fit?.Whole is { ScatterRatio: < TolerableScatter } whole && whole.Values[(int)Term.Index] > LeastIndex
            orderby fit.Whole!.ChiSquared
            select new BothSides(fit, one.Faces, other.Faces);
        if (pairs.FirstOrDefault() is not { } best)
        {
            return null;
        }

        // A plate hardly shows its index, and then keeps the loose one that it was started with.
        var freed = best.Fit.Problem!.Freeing(Term.Index);
        return freed.TrySolve() is { } whole && whole.Uncertainty((int)Term.Index) < LensFit.AnyIndex.Uncertainty
            ? best with { Fit = best.Fit with { Problem = freed.StartedAt(whole.Values), Whole = whole } }
            : best;
    }

    private static int BackPoints(SurfaceResult scan) => scan.AllReadings.Other?.Count ?? 0;

    private static List<(FaceChoice? Faces, LensFit Fit)> Ways(SurfaceResult result, Stated thickness)
    {
        var scan = result.Source!;
        FaceChoice?[] choices = result.Faces is null or { Ground: FaceGround.Shapes or FaceGround.Alike }
            ? [result.Faces]
            : [new(false, FaceGround.OtherSide), new(true, FaceGround.OtherSide)];
        var ways = new List<(FaceChoice?, LensFit)>();
        foreach (var faces in choices)
        {
            try
            {
                var readings = faces?.IsSwapped == true ? scan.Readings.Swapped() : scan.Readings;
                var front = LensFit.OfFront(readings, Seating.Of(scan.Geometry, scan.Lens, readings), scan.Options);
                ways.Add((faces, readings.Other?.Count >= LensFit.LeastBackPoints ? WithBack(front, thickness) : WithoutBack(front)));
            }
            catch (BadInputException)
            {
                // No lens gives the two curves this way round.
            }
        }

        return ways;

        LensFit WithoutBack(LensFit front)
        {
            var rows = front.RowsOfBothFaces();
            rows = rows with { Other = new OtherSpots(Array.ConvertAll(rows.H, _ => double.NaN)) };
            return front with { Rows = rows, Problem = front.BothFaces(rows, thickness, LensFit.AnyIndex, BackShape.Sphere) };
        }
    }

    /// <summary>
    /// One scan of a weak lens hardly shows its index, so a fit that leaves it loose may not converge. The back is then found with the
    /// index held, which is loosened again for the fit of both scans.
    /// </summary>
    private static LensFit WithBack(LensFit front, Stated thickness)
    {
        var index = LensFit.AnyIndex;
        try
        {
            return front.WithBack(thickness, index, BackShape.Sphere);
        }
        catch (FitException)
        {
            var held = front.WithBack(thickness, new Stated(index.Value, 0), BackShape.Sphere);
            return held with { Problem = held.Problem!.With(Term.Index, index.Value, index.Uncertainty!.Value) };
        }
    }

    private static LensFit? Joined(LensFit first, LensFit second)
    {
        if (first.Problem!.Screens != second.Problem!.Screens)
        {
            return null;
        }

        var turned = first.Problem.With(Term.BackCurvature, -second.Front.Curvature.Value, double.PositiveInfinity);
        var problem = JointModel.Join([turned, second.Problem], SharedWithFirst, _ => "second scan");
        return problem.TrySolve() is { } whole ? first with { Problem = problem.StartedAt(whole.Values), Whole = whole } : null;
    }

    private static (Term, int)? SharedWithFirst(Term term) => term switch
    {
        Term.Curvature => (Term.BackCurvature, -1),
        Term.BackCurvature => (Term.Curvature, -1),
        Term.Centre or Term.Zero or Term.FarZero or Term.VertexShift or Term.Miss or Term.Wedge or Term.BackSlant => null,
        _ => (term, 1),
    };
}
