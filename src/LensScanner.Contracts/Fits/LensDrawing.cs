using System.ComponentModel;
using LensScanner.Metrology.Reflection;
using MathNet.Numerics;

namespace LensScanner.Contracts;

/// <summary>What a report or a display draws of the back face's reflection.</summary>
/// <param name="Residuals">Empty, as the curve is, unless the back was fitted.</param>
internal sealed record BackCurve(double[] H, double[] B, double[] Residuals, double[] CurveH, double[] CurveB)
{
    private const int CurvePoints = 121;

    /// <summary>Null where there is no second reflection. The points are an even sample, in the order of h.</summary>
    public static BackCurve? Of(SurfaceResult result, int mostPoints)
    {
        var rows = result.Lens?.Rows ?? result.AllReadings;
        if (rows.Other is not { } other)
        {
            return null;
        }

        var measured = Enumerable.Range(0, rows.Count).Where(row => !double.IsNaN(other.B[row])).ToList();
        var shown = PaperPlots.Sample(measured.Count, mostPoints).OrderBy(i => rows.H[measured[i]]).ToArray();
        var offsets = Array.ConvertAll(shown, i => rows.H[measured[i]]);
        var spots = Array.ConvertAll(shown, i => other.B[measured[i]]);
        if (result.Lens is not { } lens)
        {
            return new(offsets, spots, [], [], []);
        }

        var grid = Generate.LinearSpaced(CurvePoints, offsets[0], offsets[^1]);
        return new(offsets, spots, Array.ConvertAll(shown, i => lens.BackResiduals[i].Residual), grid, lens.BackSpots(grid));
    }
}

[Description("A section through the lens, in mm. h is from its axis, and each depth is from the front's vertex, away from the screen. "
    + "back is null without a thickness and a glass.")]
internal sealed record LensSection(double[] H, double[] Front, double[]? Back)
{
    private const int Points = 61;

    /// <summary>Out to the stated diameter, or else as far as the scan went; and no farther than the faces meet.</summary>
    public static LensSection Of(SurfaceResult result)
    {
        var scanned = result.AllReadings.H.Max(h => Math.Abs(h - result.Estimate[Term.Centre]));
        var reach = result.Source?.Lens.Diameter / 2 ?? scanned;
        var front = result.Problem.Bench(result.Estimate.Values).Lens.Front;
        var back = result.Lens?.Problem.Bench(result.Lens.Values).Lens.Back;
        var offsets = Array.FindAll(Generate.LinearSpaced(Points, -reach, reach), h => front.At(h, 0).Z <= (back?.At(h, 0).Z ?? double.PositiveInfinity));
        return new(offsets, Array.ConvertAll(offsets, h => front.At(h, 0).Z), back is { } face ? Array.ConvertAll(offsets, h => face.At(h, 0).Z) : null);
    }
}
