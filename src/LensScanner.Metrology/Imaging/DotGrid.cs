using System.Numerics;

namespace LensScanner.Metrology.Imaging;

/// <summary>Says which dot of a <see cref="DotTarget"/> each dot in a picture is, by walking outward from the three marks.</summary>
internal static class DotGrid
{
    // How far a dot may lie from where its neighbours put it, in steps of the grid.
    private const double Slack = 0.25;
    private const int MostMarks = 30;

    /// <summary>The centre in pixels of each dot that was recognised, by column and row. Empty if the marks are not in view.</summary>
    public static Dictionary<(int Column, int Row), Complex> Number(List<Dot> dots)
    {
        var marks = dots.Where(dot => IsLarge(dot, dots)).OrderByDescending(dot => dot.Area).Take(MostMarks).Select(dot => dot.Centre).ToList();
        var readings =
            from origin in marks
            from alongX in marks
            from alongY in marks
            let stepX = (alongX - origin) / 2
            let stepY = alongY - origin
            where AreNearlySquare(stepX, stepY)
            where new[] { stepX, -stepX, -stepY, stepX + stepY }.All(step => Near(dots, origin + step, stepX, stepY) is not null)
            select Walk(dots, origin, stepX, stepY);
        return readings.MaxBy(grid => grid.Count) ?? [];
    }

    // A mark has three times a dot's area.
    private static bool IsLarge(Dot dot, List<Dot> dots) =>
        dots.Count > 7 && dot.Area > 1.8 * dots.OrderBy(other => DistanceSquared(other.Centre, dot.Centre))
            .Take(7).Select(other => other.Area).Order().ElementAt(3);

    // The marks taken in another order also span the grid, but askew.
    private static bool AreNearlySquare(Complex stepX, Complex stepY) =>
        stepY / stepX is { Magnitude: > 0.55 and < 1.8 } ratio && Math.Abs(ratio.Real) < 0.5 * ratio.Magnitude;

    private static double DistanceSquared(Complex a, Complex b) => Math.Pow(a.Real - b.Real, 2) + Math.Pow(a.Imaginary - b.Imaginary, 2);

    private static Complex? Near(List<Dot> dots, Complex expected, Complex stepX, Complex stepY)
    {
        var nearest = dots.MinBy(dot => DistanceSquared(dot.Centre, expected)).Centre;
        return (nearest - expected).Magnitude < Slack * Math.Min(stepX.Magnitude, stepY.Magnitude) ? nearest : null;
    }

    // Each dot hands on the step by which it was reached, so the walk follows perspective and distortion.
    private static Dictionary<(int Column, int Row), Complex> Walk(List<Dot> dots, Complex origin, Complex firstStepX, Complex firstStepY)
    {
        var grid = new Dictionary<(int Column, int Row), Complex> { [(0, 0)] = origin };
        var taken = new HashSet<Complex> { origin };
        var waiting = new Queue<(int Column, int Row, Complex StepX, Complex StepY)>([(0, 0, firstStepX, firstStepY)]);
        while (waiting.TryDequeue(out var at))
        {
            var here = grid[(at.Column, at.Row)];
            foreach (var (right, up) in new[] { (1, 0), (-1, 0), (0, 1), (0, -1) })
            {
                var place = (Column: at.Column + right, Row: at.Row + up);
                if (!grid.ContainsKey(place)
                    && Near(dots, here + (right * at.StepX) + (up * at.StepY), at.StepX, at.StepY) is { } found && taken.Add(found))
                {
                    grid[place] = found;
                    waiting.Enqueue(
                        (place.Column, place.Row, right == 0 ? at.StepX : right * (found - here), up == 0 ? at.StepY : up * (found - here)));
                }
            }
        }

        return grid;
    }
}
