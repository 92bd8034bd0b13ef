using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Metrology.Reflection;

/// <summary>Where a bench can put its beam, and see its spot.</summary>
internal sealed record BenchReach(double LeastOffset, double GreatestOffset, double LeastSpot, double GreatestSpot, bool HasCarriage);

/// <param name="RelativeU">U over R, for a scan of that radius.</param>
internal readonly record struct ExpectedUncertainty(double Radius, double RelativeU);

/// <summary>
/// What a calibration leaves open, and which further reference would help most. Both are found by fitting scans that are only
/// imagined: without noise, but with the uncertainties of the newest reference's points.
/// </summary>
/// <param name="Unchecked">The terms and maps that are hardly better known than before, in words.</param>
/// <param name="NextRadius">Of the reference that would help most: infinite for a flat, and null if none would help much.</param>
internal sealed record CalibrationReview(IReadOnlyList<string> Unchecked, IReadOnlyList<ExpectedUncertainty> Expected, double? NextRadius, double Gain)
{
    private const int ScanPoints = 48;
    private const int ReferencePoints = 60;

    /// <summary>What keeps this part of its uncertainty has not been checked.</summary>
    private const double HardlyLess = 0.8;

    /// <summary>A further reference is worth naming if it would take this part off U.</summary>
    private const double Worthwhile = 0.1;

    /// <summary>An imagined reference is good to this, in mm, or as a flat to this, in 1/mm; and is mounted to this, in mm.</summary>
    private const double URadius = 0.001;
    private const double UFlat = 1e-7;
    private const double UMounting = 0.005;

    /// <summary>A steep, a middling and a weak lens, by which a calibration is judged.</summary>
    private static readonly double[] TypicalRadii = [50, -120, 300];

    private static readonly double[] Candidates = [double.PositiveInfinity, 25, -25, 50, -50, 150, -150];

    public string Advice => NextRadius switch
    {
        null => "No further reference would lower U by 10 % or more.",
        double.PositiveInfinity => Invariant($"A flat would help most, and lower U by about {100 * Gain:F0} %."),
        { } radius => Invariant($"A {(radius > 0 ? "convex" : "concave")} sphere of about R = {radius} mm would help most, and lower U by about {100 * Gain:F0} %."),
    };

    /// <param name="references">Those of the calibration, the newest last.</param>
    public static CalibrationReview Of(RigCalibration calibration, IReadOnlyList<ReferenceScan> references, BenchReach reach)
    {
        var bench = new Imagined(references[^1], reach);
        var expected = bench.Expected(calibration);
        var (radius, gain) = Candidates.Select(candidate => (Radius: candidate, Gain: GainOver(expected, bench.Expected(bench.With(calibration, candidate)))))
            .MaxBy(candidate => candidate.Gain);
        return new([.. UncheckedOf(calibration, references, reach)], expected, gain >= Worthwhile ? radius : null, gain);
    }

    private static double GainOver(List<ExpectedUncertainty> before, List<ExpectedUncertainty> after) =>
        before.Count > 0 && before.Count == after.Count ? 1 - before.Zip(after, (old, better) => better.RelativeU / old.RelativeU).Average() : 0;

    private static IEnumerable<string> UncheckedOf(RigCalibration calibration, IReadOnlyList<ReferenceScan> references, BenchReach reach)
    {
        var geometry = references[^1].Geometry;
        foreach (var (term, found) in calibration.Quantities().Where(one => one.Quantity.StandardUncertainty > HardlyLess * geometry[one.Term].Uncertainty))
        {
            yield return term.Name();
        }

        var offsets = references.SelectMany(reference => reference.Readings.H).ToList();
        var spots = references.SelectMany(reference => reference.Readings.B).ToList();
        foreach (var map in calibration.Maps ?? [])
        {
            var (low, high) = map.Kind <= MapKind.Turn ? (offsets.Min(), offsets.Max()) : (Math.Max(map.From, spots.Min()), Math.Min(map.To, spots.Max()));
            var read = calibration.Read(map, Generate.LinearSpaced(ScanPoints, low, high));
            if (read.Select(at => at.U).RootMeanSquare() > HardlyLess * read.Select(at => at.UBefore).RootMeanSquare())
            {
                yield return map.Name;
            }
        }

        foreach (var kind in geometry.UnstatedMaps.Except((calibration.Maps ?? []).Select(map => map.Kind)))
        {
            yield return ErrorMap.NameOf(kind);
        }

        // The last tenth of a range at each end is seldom used.
        if (offsets.Max() - offsets.Min() < HardlyLess * (reach.GreatestOffset - reach.LeastOffset))
        {
            yield return $"the stage outside {Significant(offsets.Min())} to {Significant(offsets.Max())} mm";
        }

        if (spots.Max() - spots.Min() < HardlyLess * (reach.GreatestSpot - reach.LeastSpot))
        {
            yield return $"spots outside {Significant(spots.Min())} to {Significant(spots.Max())} mm";
        }
    }

    private sealed class Imagined(ReferenceScan like, BenchReach reach)
    {
        private const int LeastPoints = 8;

        /// <summary>For the radii that this bench can scan.</summary>
        public List<ExpectedUncertainty> Expected(RigCalibration? calibration) => calibration is null ? [] :
        [
            .. TypicalRadii.Select(radius => (Radius: radius, Fit: Scan(calibration, radius, ScanPoints)?.TrySolve())).Where(one => one.Fit is not null)
                .Select(one => new ExpectedUncertainty(one.Radius, 2 * one.Fit!.Uncertainty((int)Term.Curvature) * Math.Abs(one.Radius))),
        ];

        /// <summary>The calibration as it would be with one more reference. Null if the bench cannot scan it.</summary>
        public RigCalibration? With(RigCalibration calibration, double radius)
        {
            var problem = Scan(calibration, radius, ReferencePoints)?.With(Term.Curvature, 1 / radius, double.IsInfinity(radius) ? UFlat : URadius / (radius * radius));
            return problem?.TrySolve() is { } fit ? RigCalibration.Of(calibration.Id, fit, calibration.Terms, problem.Model.Maps) : null;
        }

        private static Fitting.Series? Typical(Fitting.Series? uncertainties, int count) =>
            uncertainties is { } each ? Enumerable.Range(0, count).Select(point => each[point]).Median() : default(Fitting.Series?);

        private SurfaceProblem? Scan(RigCalibration calibration, double radius, int count)
        {
            var geometry = like.Geometry with
            {
                Calibration = calibration,
                Miss = Stated.Exact(0),
                VertexShift = like.Geometry.VertexShift.Uncertainty > 0 ? like.Geometry.VertexShift : new(0, UMounting),
            };
            var (used, problem) = SurfaceAnalysis.Prepare(like.Readings, geometry, new SurfaceOptions());
            var values = problem.With(Term.Curvature, 1 / radius, double.PositiveInfinity).Values();
            var grid = Generate.LinearSpaced(count, reach.LeastOffset, reach.GreatestOffset);
            var seen = grid.Zip(problem.Model.Predict(values, grid, 1)[0]).Where(point => point.Second >= reach.LeastSpot && point.Second <= reach.GreatestSpot).ToList();
            if (seen.Count < LeastPoints)
            {
                return null;
            }

            var offsets = Generate.LinearSpaced(count, seen[0].First, seen[^1].First);
            var spots = problem.Model.Predict(values, offsets, problem.Screens);
            var readings = new Readings(offsets, spots[0])
            {
                Second = spots.ElementAtOrDefault(1),
                UH = Typical(used.UH, used.Count),
                UB = Typical(used.UB, used.Count),
                USecond = Typical(used.USecond, used.Count),
                UAngle = Typical(used.UAngle, used.Count),
                Details = new SpotDetails { Carriage = reach.HasCarriage ? spots[0] : null },
            };
            return problem.For(readings).StartedAt(values);
        }
    }
}
