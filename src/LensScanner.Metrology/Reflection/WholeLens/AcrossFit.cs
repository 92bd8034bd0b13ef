using LensScanner.Metrology.Fitting;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Metrology.Reflection;

/// <summary>
/// What the spots' positions across the scan show: how far the scan line misses the vertex, and whether a face is twisted, as a toric
/// one is unless the scan follows one of its axes. This is a fit of its own, because no rig states how straight it runs in height.
/// </summary>
internal sealed class AcrossFit
{
    private const int LeastPoints = 5;
    private const int MostPoints = 100;

    /// <summary>The least scatter that is believed, in mm.</summary>
    private const double LeastScatter = 0.005;

    /// <summary>How near its place a lens is taken to be mounted, in mm.</summary>
    private const double MountingUncertainty = 3;

    /// <summary>How far, in mm, a sound bench may carry the spot up or down over a scan.</summary>
    private const double Wander = 0.02;

    /// <summary>The same over a carriage's 100 mm, in rad.</summary>
    private const double LeastRoll = 2e-4;

    /// <summary>A slope across the scan below this changes a radius by less than two parts in a million.</summary>
    private const double HarmlessSlant = 1e-3;

    /// <summary>Five standard deviations, as the roll that a rig file leaves unstated is only a guess.</summary>
    private const double ConvincingTwist = 25;

    private readonly FitResult _fit;
    private readonly double[] _terms;
    private readonly double _span;
    private readonly double _distance;

    private AcrossFit(FitResult fit, double[] terms, double span, double distance)
    {
        _fit = fit;
        _terms = terms;
        _span = span;
        _distance = distance;
    }

    private enum Unknown
    {
        Zero,
        Roll,
        Miss,
        BackSlant,
        FrontTwist,
        BackTwist,
    }

    public Stated Miss => this[Unknown.Miss];

    public Stated BackSlant => this[Unknown.BackSlant];

    /// <summary>It is known no better than a sound bench runs level.</summary>
    public Stated Roll => this[Unknown.Roll] with { Uncertainty = double.Hypot(_fit.Uncertainty((int)Unknown.Roll), LeastRoll) };

    /// <summary>Whether the front is met at enough of a slant to change its radius.</summary>
    public bool MissMatters => Matters(Miss, _terms[(int)Term.Curvature]);

    public bool BackSlantMatters => Matters(BackSlant, 1);

    private Stated this[Unknown unknown] => new(_fit.Values[(int)unknown], _fit.Uncertainty((int)unknown));

    /// <summary>Null where the readings have too few positions across the scan.</summary>
    /// <param name="terms">The solution of <paramref name="problem"/>.</param>
    /// <param name="isSphere">For a reference, which has no twist and so shows the detector's roll.</param>
    public static AcrossFit? Of(Readings readings, Geometry geometry, SurfaceProblem problem, double[] terms, bool isSphere = false)
    {
        var front = Rows(readings.H, readings.B, readings.Details, isBack: false);
        var back = problem.HasBack ? Rows(readings.H, readings.Other!.B, readings.Other.Details, isBack: true) : [];
        if (front.Count < LeastPoints)
        {
            return null;
        }

        // Near the edge of its reach the back's ray is lost at the least error of the first guess, and the inner points are enough.
        var inner = back.OrderBy(row => Math.Abs(row.H - back.Average(other => other.H))).Take(Math.Max(LeastPoints, back.Count / 2));
        return Of(front, back, geometry, problem, terms, isSphere) ?? (back.Count > LeastPoints ? Of(front, [.. inner], geometry, problem, terms, isSphere) : null);
    }

    private static AcrossFit? Of(List<Row> front, List<Row> back, Geometry geometry, SurfaceProblem problem, double[] terms, bool isSphere)
    {
        var hasBack = back.Count >= LeastPoints;
        var rows = hasBack ? [.. front, .. back] : front;
        var roll = geometry.Calibration?.Roll ?? geometry.Roll;
        Parameter[] unknowns =
        [
            Parameter.Known("zero across", 0, geometry.UAcross),
            Parameter.Known("roll", roll.Value, roll.Uncertainty ?? 0),
            Parameter.Known("miss", 0, MountingUncertainty),
            hasBack ? Parameter.Free("slant of the back") : Parameter.Fixed("slant of the back", 0),
            isSphere ? Parameter.Fixed("twist of the front", 0) : Parameter.Free("twist of the front"),
            hasBack ? Parameter.Free("twist of the back") : Parameter.Fixed("twist of the back", 0),
        ];
        var model = new Model(problem, terms);
        try
        {
            var fit = Solve(model, rows, unknowns, LeastScatter);
            if (fit.ScatterRatio > 1)
            {
                fit = Solve(model, rows, unknowns, LeastScatter * fit.ScatterRatio);
            }

            return new AcrossFit(fit, terms, rows.Max(row => row.H) - rows.Min(row => row.H), problem.Bench(terms).VertexDistance);
        }
        catch (FitException)
        {
            // Points that all lie at one offset show nothing across the scan either.
            return null;
        }
    }

    /// <param name="uCurvature">The standard uncertainty of the front's curvature.</param>
    public IEnumerable<Warning> Warnings(double uCurvature)
    {
        // A line that misses the vertex meets the surface at a slant β, and b grows by 1.5·β².
        var curvature = _terms[(int)Term.Curvature];
        var part = 1.5 * Math.Pow(Miss.Value * curvature, 2);
        if (MissMatters && part * Math.Abs(curvature) > uCurvature / 3)
        {
            yield return new("off-axis", $"The scan line misses the vertex by {Significant(Math.Abs(Miss.Value))} mm, as the spot's position across the scan "
                + $"shows. R is corrected for that, by about {Significant(part / Math.Abs(curvature))} mm.");
        }

        if (Asymmetry() is { } asymmetry)
        {
            yield return asymmetry;
        }
    }

    private static bool Matters(Stated offset, double toSlope) =>
        Math.Abs(offset.Value) > 2 * offset.Uncertainty && Math.Abs(offset.Value * toSlope) > HarmlessSlant;

    private static List<Row> Rows(double[] h, double[] b, SpotDetails details, bool isBack)
    {
        if (details.Across is not { } across)
        {
            return [];
        }

        var seen = Enumerable.Range(0, h.Length).Where(point => double.IsFinite(b[point] + across[point])).ToList();
        return PaperPlots.Sample(seen.Count, MostPoints).ConvertAll(i => new Row(h[seen[i]], b[seen[i]], across[seen[i]], isBack));
    }

    private static FitResult Solve(Model model, List<Row> rows, Parameter[] unknowns, double scatter)
    {
        double[] Column(Func<Row, double> value) => [.. rows.Select(value)];
        Variable[] inputs = [new("h", Column(row => row.H)), new("b", Column(row => row.B)), new("face", Column(row => row.IsBack ? 1 : 0))];
        var data = new FitData(rows.Count, inputs, [new("y", Column(row => row.Across), scatter)]);
        return Fitter.Fit(model, data, unknowns, new FitOptions { Tolerance = 1e-3 });
    }

    /// <summary>Wald's test of both twists together, in which the roll that they share largely cancels.</summary>
    private Warning? Asymmetry()
    {
        var floor = Math.Pow(Wander / _span, 2);
        var front = this[Unknown.FrontTwist].Value;
        var back = this[Unknown.BackTwist].Value;
        var frontVariance = _fit.Covariance((int)Unknown.FrontTwist, (int)Unknown.FrontTwist) + floor;
        var backVariance = _fit.Covariance((int)Unknown.BackTwist, (int)Unknown.BackTwist) + floor;
        var covariance = _fit.Covariance((int)Unknown.FrontTwist, (int)Unknown.BackTwist);
        var score = ((front * front * backVariance) - (2 * front * back * covariance) + (back * back * frontVariance))
            / ((frontVariance * backVariance) - (covariance * covariance));
        if (!(score > ConvincingTwist))
        {
            return null;
        }

        // The spot moves across by 2·d·∂²z/∂x∂y for each mm of h, and the principal curvatures differ by at least twice that derivative.
        var finding = front * front > ConvincingTwist * frontVariance
            ? $"The surface is not rotationally symmetric: its curvature differs between meridians by at least {Significant(Math.Abs(front) / _distance)} 1/mm"
            : "One of the lens's faces is not rotationally symmetric";
        return new("not-symmetric", $"{finding}, as the spot moves across the scan. The result applies only to the scanned line: rotate the lens until "
            + "this warning disappears, and scan it there and at right angles. If every lens does this, the detector's line is not parallel to the stage.");
    }

    private readonly record struct Row(double H, double B, double Across, bool IsBack);

    /// <summary>The traced position, plus the zero, the roll and the twist. The inputs are h, b and whether the spot is the back's.</summary>
    private sealed class Model(SurfaceProblem problem, double[] terms) : IFitModel
    {
        private const double Step = 1e-5;

        public void Evaluate(ReadOnlySpan<double> parameters, ModelBlock block)
        {
            var miss = parameters[(int)Unknown.Miss];
            var slant = parameters[(int)Unknown.BackSlant];
            var (bench, missed, slanted) = (Bench(miss, slant), Bench(miss + Step, slant), Bench(miss, slant + (Step / 100)));
            for (var i = 0; i < block.Count; i++)
            {
                var (h, b, isBack) = (block.Input(0)[i], block.Input(1)[i], block.Input(2)[i] > 0);
                var fromAxis = h - terms[(int)Term.Centre];
                var twist = parameters[(int)(isBack ? Unknown.BackTwist : Unknown.FrontTwist)];
                var traced = bench.Across(h, isBack);
                block.Output(0)[i] = traced + parameters[(int)Unknown.Zero] + (parameters[(int)Unknown.Roll] * b) + (twist * fromAxis);
                Set(block, Unknown.Zero, i, 1);
                Set(block, Unknown.Roll, i, b);
                Set(block, Unknown.Miss, i, (missed.Across(h, isBack) - traced) / Step);
                Set(block, Unknown.BackSlant, i, isBack ? (slanted.Across(h, isBack) - traced) / (Step / 100) : 0);
                Set(block, Unknown.FrontTwist, i, isBack ? 0 : fromAxis);
                Set(block, Unknown.BackTwist, i, isBack ? fromAxis : 0);
            }
        }

        private static void Set(ModelBlock block, Unknown unknown, int point, double slope)
        {
            if (block.ParameterSlope(0, (int)unknown) is { IsEmpty: false } slopes)
            {
                slopes[point] = slope;
            }
        }

        private TracedBench Bench(double miss, double slant)
        {
            var varied = terms[..Terms.Count];
            varied[(int)Term.Miss] = miss;
            varied[(int)Term.BackSlant] = slant;
            return problem.Bench(varied);
        }
    }
}
