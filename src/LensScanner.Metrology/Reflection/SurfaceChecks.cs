using LensScanner.Metrology.Fitting;
using MathNet.Numerics.Statistics;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Metrology.Reflection;

/// <summary>Refuses what cannot be fitted, in words that name the place and the cause.</summary>
internal static class SurfaceChecks
{
    /// <summary>A kilometre: far past any bench, and far short of where squares overflow.</summary>
    private const double MaxLength = 1e6;

    private const int MaxPointsOfPaperMethods = 100_000;

    public static void Require(Readings readings, Geometry geometry, SurfaceOptions options)
    {
        var problem = readings.B.Length != readings.Count || (readings.Second ?? readings.B).Length != readings.Count
                ? "There must be one spot on each screen for every h."
            : geometry[Term.Distance] is { Value: not > 0, Uncertainty: not double.PositiveInfinity } ? "The distance d from the screen to the lens must be above zero."
            : readings.Second is not null && !(geometry[Term.Separation].Value > 0) ? "Two screens need their separation s, which must be above zero."
            : Objection(options, readings.Count) is { } objection ? objection
            : options.Method == SurfaceMethod.Exact ? null
            : ObjectionToPaperMethod(readings, geometry, options);
        if (problem is not null)
        {
            throw new BadInputException(problem);
        }

        RequireEach(readings, "h", readings.H, -MaxLength);
        if (readings.Other is not null)
        {
            var swapped = readings.Swapped();
            var back = swapped.Select(swapped.Measured());
            RequireEach(back, "b_back", back.B, -MaxLength);
            RequireEach(back, "u(b_back)", back.UB, double.Epsilon);
            readings = readings.Select(readings.Measured());
        }

        RequireEach(readings, "b", readings.B, -MaxLength);
        RequireEach(readings, "b2", readings.Second is null ? default(Series?) : new Series(readings.Second), -MaxLength);
        RequireEach(readings, "u(h)", readings.UH, 0);
        RequireEach(readings, "u(b)", readings.UB, double.Epsilon);
        RequireEach(readings, "u(b2)", readings.USecond, double.Epsilon);
        RequireEach(readings, "u(angle)", readings.UAngle, 0);
    }

    public static string? Objection(SurfaceOptions options, int points) => options switch
    {
        { Coefficients: < 1 or > Terms.MaxCoefficients } => Invariant($"An asphere has from 1 to {Terms.MaxCoefficients} coefficients."),
        { Conic: not null, Model: SurfaceModel.Sphere or SurfaceModel.Parabola } => "Only a conic or an asphere takes a conic constant.",
        _ when options.Exclude.Where(point => point < 0 || point >= points).ToList() is [var missing, ..] =>
            Invariant($"There is no point {missing + 1} to leave out; they are numbered from 1 to {points}."),
        _ => null,
    };

    /// <summary>
    /// One mistyped h drags a fit to a radius that is larger than it, where nothing looks wrong but χ². So each h is held
    /// against the radius that most of the points give.
    /// </summary>
    public static void RequireWithinSphere(SurfaceProblem problem, Readings readings)
    {
        const int Samples = 31;
        var count = Math.Min(Samples, readings.Count);
        var sample = Enumerable.Range(0, count).Select(i => (int)((long)i * readings.Count / count)).OrderBy(point => readings.H[point]).ToList();
        var curvature = (problem[Term.Zero].IsFixed
            ? sample.Select(point => StartingValues.Curvature(problem, point, null))
            : sample.Zip(sample.Skip(count / 2), (from, point) => StartingValues.Curvature(problem, point, from))).Median();
        var centre = problem[Term.Centre].Value;
        var reach = Math.Sqrt(0.5) / Math.Abs(curvature);
        var beyond = double.IsNaN(reach) ? -1 : new Series(readings.H).FirstOutside(centre - reach, centre + reach);
        if (beyond >= 0 && !problem[Term.Distance].IsFree)
        {
            var radius = $"the radius that the other points give (about {Significant(1 / curvature, 3)} mm)";
            var cause = Math.Abs((readings.H[beyond] - centre) * curvature) >= 1
                ? $"is beyond {radius}"
                : $"is so near {radius} that a sphere would turn the beam by 90° or more";
            throw new BadInputException($"{readings.PlaceOf(beyond)}: h = {Trimmed(readings.H[beyond])} mm {cause}.");
        }
    }

    private static string? ObjectionToPaperMethod(Readings readings, Geometry geometry, SurfaceOptions options)
    {
        var method = $"The {options.Method.Name()} method";
        var isLinearised = options.Method == SurfaceMethod.Linearised;
        var unsupported = Terms.All.Where(term => term >= Term.Distance).Where(term => isLinearised
            ? term is not (Term.Distance or Term.Separation) && geometry[term] is { Value: not 0 } or { Uncertainty: > 0 }
            : geometry[term].Uncertainty is double.PositiveInfinity).ToList();
        var onAxis = Enumerable.Range(0, readings.Count).Except(options.Exclude)
            .Where(point => Math.Abs(readings.H[point] - geometry.Centre.Value) <= Blur(point) || (isLinearised && readings.Second?[point] == 0)).ToList();
        return readings.AreSlopes ? $"{method} needs spots on a screen, and not slopes; use the exact method."
            : options.Model > SurfaceModel.Parabola ? $"{method} fits only a sphere or a parabola; use the exact method."
            : readings.Count > MaxPointsOfPaperMethods ? Invariant($"{method} takes at most {MaxPointsOfPaperMethods:N0} points; use the exact method.")
            : unsupported is [var term, ..] ? $"{method} cannot {(isLinearised ? "allow for" : "find")} the {term.Name()}; use the exact method."
            : onAxis is [var point, ..] ? $"{readings.PlaceOf(point)}: a point on the lens's axis gives no radius of its own; leave it out or use the exact method."
            : !isLinearised ? null
            : geometry.MapsInForce is [var map, ..] ? $"{method} cannot allow for the {map.Name}; use the exact method."
            : readings.UAngle is { IsZero: false } || geometry.StageCarriesLens ? $"{method} does not support an angle error or a moving lens; use the exact method."
            : (options.Model == SurfaceModel.Sphere ? readings.Second is null : readings.SecondIsStep) ? null
            : $"{method} needs columns h, b for a sphere, and h, b1, b2 for a parabola.";

        double Blur(int point) => !isLinearised && readings.UH is { } u && u.Covers(readings.Count) ? 3 * Math.Abs(u[point]) : 0;
    }

    private static void RequireEach(Readings readings, string name, Series? series, double least)
    {
        if (series is not { } values)
        {
            return;
        }

        if (!values.Covers(readings.Count))
        {
            throw new BadInputException($"There must be one {name} for every h.");
        }

        var point = values.FirstOutside(least, MaxLength);
        if (point >= 0)
        {
            var cause = least < 0 || !(values[point] <= 0) ? "is not a possible length" : values[point] < 0 ? "cannot be negative" : "must be above zero";
            throw new BadInputException($"{(values.IsList ? readings.PlaceOf(point) + ": " : "")}{name} = {Trimmed(values[point])} {cause}.");
        }
    }
}
