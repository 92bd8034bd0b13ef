using LensScanner.Devices.Rigs;
using LensScanner.Simulation;
using LensScanner.Simulation.Bench;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace LensScanner.Acquisition.Tests.Scanning.Studies;

/// <summary>
/// The least scatter that any estimate of R can have, with the rig file's uncertainties as priors. The Fisher information comes
/// from differences of the simulator's ray tracer, and so owes nothing to the fitter or its model.
/// </summary>
internal static class CramerRao
{
    public static double Bound(BenchCase bench)
    {
        var (rig, truth) = (bench.Rig, new BenchTruth { Lens = bench.Lens, Seed = 1 });
        (double U, Func<BenchTruth, double, BenchTruth> Shift)[] unknowns =
        [
            (double.PositiveInfinity, (before, by) => before with { Lens = before.Lens with { Radius = before.Lens.Radius * (1 + by) } }),
            .. bench.FixedErrors,
        ];

        // Each unknown is measured in steps of its own, which keeps the matrix well scaled.
        var steps = Array.ConvertAll(unknowns, unknown => double.IsFinite(unknown.U) ? unknown.U : 1e-3);
        var information = Matrix<double>.Build.DenseOfDiagonalArray([.. unknowns.Select(unknown => double.IsFinite(unknown.U) ? 1.0 : 0)]);

        // A decentred flat is the same flat, so the centre needs some bound to keep the matrix regular.
        information[1, 1] = Math.Pow(steps[1] / 3, 2);
        foreach (var h in Generate.LinearSpaced(bench.Plan.Points, bench.Plan.From, bench.Plan.To))
        {
            var slopes = Matrix<double>.Build.DenseOfColumnVectors(unknowns.Zip(steps, (unknown, step) =>
                (Spots(rig, unknown.Shift(truth, step), h) - Spots(rig, unknown.Shift(truth, -step), h)) / 2));
            information += slopes.TransposeThisAndMultiply(Noise(rig, truth, h).Solve(slopes));
        }

        return Math.Sqrt(information.Inverse()[0, 0]) * steps[0] * Math.Abs(bench.Lens.Radius);
    }

    /// <summary>The covariance of one point's spots. The stage's error and the beam's move both alike.</summary>
    private static Matrix<double> Noise(RigSettings rig, BenchTruth truth, double h)
    {
        var (spots, uStage) = (Spots(rig, truth, h), rig.Stage.U!.Value);
        var fromStage = (Spots(rig, truth, h + uStage) - Spots(rig, truth, h - uStage)) / 2;
        var fromAngle = spots.MapIndexed((screen, b) =>
        {
            var path = rig.Screen.Distance + (screen * rig.Screen.Separation ?? 0);
            return rig.Beam.UAngle!.Value * path * (1 + Math.Pow((b - h) / path, 2));
        });
        var own = (Math.Pow(rig.Detector.U!.Value, 2) / rig.Scan.Readings) + Math.Pow(rig.Carriage!.U!.Value, 2);
        return fromStage.OuterProduct(fromStage) + fromAngle.OuterProduct(fromAngle) + (own * Matrix<double>.Build.DenseIdentity(spots.Count));
    }

    /// <summary>What each carriage would read with the spot at its detector's zero, were there no noise.</summary>
    private static Vector<double> Spots(RigSettings rig, BenchTruth truth, double h)
    {
        var quiet = rig with { Stage = rig.Stage with { U = 0, Home = false }, Carriage = null, FarCarriage = null, Beam = new() };
        var bench = new InstantRig(quiet, truth);
        bench.Stage.MoveToAsync(h, CancellationToken.None).GetAwaiter().GetResult();
        (VirtualScreen? Screen, AxisTruth Carriage)[] screens = [(bench.Bench.Screen, truth.Carriage), (bench.Bench.FarScreen, truth.FarCarriage)];
        return Vector<double>.Build.DenseOfEnumerable(
            screens.Where(one => one.Screen is not null).Select(one => one.Screen!.Spots()[0].X / (1 + one.Carriage.ScaleError)));
    }
}
