using System.Numerics.Tensors;
using LensScanner.Metrology.Uncertainty;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace LensScanner.Metrology.Reflection;

/// <summary>
/// The form of a surface: its residuals are errors of slope, and their integral is its departure in height. The bench is taken as it was
/// stated or calibrated, and not as the fit adjusted it, which would take some true form for the bench's. Its errors and the noise
/// go through the same steps in a few hundred trials, which give the band and the floor.
/// </summary>
internal static class FormAnalysis
{
    private const int LeastPoints = 8;
    private const int LeastDegreesOfFreedom = 4;
    private const int Trials = 500;
    private const double FloorProbability = 0.99;
    private const double NanometresPerMm = 1e6;

    /// <summary>Points nearer together than this part of the mean step are repeats of one place.</summary>
    private const double SamePlace = 0.05;

    /// <summary>From the surface of the fitted kind that fits best. Null with too few points.</summary>
    public static FormProfile? Of(SurfaceResult result) => Of(result, result.Estimate.Values, shapeIsFitted: true);

    /// <summary>From a design as it is drawn, with only its place and tilt fitted.</summary>
    public static FormProfile? Of(SurfaceResult result, FaceDesign design)
    {
        double[] values = [.. result.Estimate.Values];
        Array.Clear(values, 0, (int)Term.Distance);
        values[(int)Term.Curvature] = design.Curvature;
        values[(int)Term.Conic] = design.Conic;
        design.Coefficients.CopyTo(values, (int)Term.A4);
        return Of(result, values, shapeIsFitted: false);
    }

    private static FormProfile? Of(SurfaceResult result, double[] fitted, bool shapeIsFitted)
    {
        var problem = result.Problem;
        var errors = SlopeErrors.Of(problem, result.Readings, fitted);
        var places = Places(errors.H);
        var all = Enumerable.Range(0, fitted.Length).Where(i => !problem.Parameters[i].IsFixed && errors.Effects[i].Any(effect => effect != 0)).ToList();
        var ofShape = all.Where(i => i < (int)Term.Distance).ToList();
        var bench = all.Except(ofShape).Where(i => problem.Parameters[i].IsKnown && i != (int)Term.Centre).ToList();
        var refitted = all.Except(bench).Except(shapeIsFitted ? [] : ofShape).ToList();
        if (places.Count < Math.Max(LeastPoints, refitted.Count + LeastDegreesOfFreedom) || !errors.Measured.All(double.IsFinite))
        {
            return null;
        }

        var asStated = errors.Measured.Select((slope, point) => slope + bench.Sum(i => errors.Effects[i][point] * (fitted[i] - problem.Parameters[i].Value))).ToArray();
        var noise = result.SpotUncertaintyIsEstimated ? PointToPoint(errors) : errors.Noise;
        double[][] slopes = [asStated, .. Drawn(problem, errors, bench, noise)];
        TakeOutBestFit(slopes, problem, errors, refitted, fitted);
        var h = MeansAt(places, errors.H);
        var heights = Array.ConvertAll(slopes, each => Integral(h, MeansAt(places, each)));
        return Summary(h, slopes, heights);
    }

    /// <summary>The first point at each place, of points in the order of h.</summary>
    private static List<int> Places(double[] h)
    {
        var near = SamePlace * (h[^1] - h[0]) / h.Length;
        List<int> places = [0];
        for (var point = 1; point < h.Length; point++)
        {
            if (h[point] - h[places[^1]] > near)
            {
                places.Add(point);
            }
        }

        return places;
    }

    private static double[] MeansAt(List<int> places, double[] values)
    {
        if (places.Count == values.Length)
        {
            return values;
        }

        var means = new double[places.Count];
        for (var place = 0; place < means.Length; place++)
        {
            var end = place + 1 < means.Length ? places[place + 1] : values.Length;
            means[place] = TensorPrimitives.Average<double>(values.AsSpan(places[place]..end));
        }

        return means;
    }

    /// <summary>The scatter about the fit holds the form too. What changes from each point to the next is nearer to the noise alone.</summary>
    private static double[] PointToPoint(SlopeErrors errors)
    {
        var scaled = errors.Measured.Zip(errors.Noise, (slope, noise) => slope / noise).ToArray();
        var part = Enumerable.Range(1, scaled.Length - 2).Select(i => scaled[i - 1] - (2 * scaled[i]) + scaled[i + 1]).RootMeanSquare() / Math.Sqrt(6);
        return Array.ConvertAll(errors.Noise, noise => part * noise);
    }

    /// <summary>The slopes that a perfect surface might show. The seed is fixed, so that a scan always gives the same form.</summary>
    private static IEnumerable<double[]> Drawn(SurfaceProblem problem, SlopeErrors errors, List<int> bench, double[] noise)
    {
        var correlation = Matrix<double>.Build.Dense(bench.Count + 1, bench.Count + 1, (a, b) =>
            a == b ? 1 : Math.Max(a, b) < bench.Count ? problem.Correlation?[bench[a], bench[b]] ?? 0 : 0);
        var root = correlation.Cholesky().Factor.ToArray();
        var random = new RandomStream(0, 0);
        var normals = new double[bench.Count];
        for (var trial = 0; trial < Trials; trial++)
        {
            var slopes = new double[noise.Length];
            random.FillNormal(slopes);
            random.FillNormal(normals);
            TensorPrimitives.Multiply(slopes, noise, slopes);
            for (var a = 0; a < bench.Count; a++)
            {
                var error = 0.0;
                for (var b = 0; b <= a; b++)
                {
                    error += root[a, b] * normals[b];
                }

                TensorPrimitives.MultiplyAdd(errors.Effects[bench[a]], error * problem.Parameters[bench[a]].Uncertainty, slopes, slopes);
            }

            yield return slopes;
        }
    }

    /// <summary>Takes from each set of slopes what the refitted parameters can explain, with the weights and the priors of the fit.</summary>
    private static void TakeOutBestFit(double[][] sets, SurfaceProblem problem, SlopeErrors errors, List<int> refitted, double[] fitted)
    {
        if (refitted.Count == 0)
        {
            return;
        }

        // Under the points, each parameter has a row for its prior, which is empty if it is free.
        var count = errors.H.Length;
        var design = Matrix<double>.Build.Dense(count + refitted.Count, refitted.Count, (row, column) => row < count
            ? errors.Effects[refitted[column]][row] / errors.Noise[row]
            : row - count == column ? 1 / problem.Parameters[refitted[column]].Uncertainty : 0);
        var basis = design.NormalizeColumns(2).QR().Q.ToColumnArrays();
        var weighted = new double[design.RowCount];
        for (var set = 0; set < sets.Length; set++)
        {
            TensorPrimitives.Divide(sets[set], errors.Noise, weighted);
            for (var column = 0; column < refitted.Count; column++)
            {
                weighted[count + column] = set == 0 ? FromPrior(refitted[column]) : 0;
            }

            TakeOut(basis, weighted);
            TensorPrimitives.Multiply(weighted.AsSpan(0, count), errors.Noise, sets[set]);
        }

        double FromPrior(int parameter) => (problem.Parameters[parameter].Value - fitted[parameter]) / problem.Parameters[parameter].Uncertainty;
    }

    /// <param name="basis">Orthonormal.</param>
    private static void TakeOut(double[][] basis, Span<double> values)
    {
        foreach (var direction in basis)
        {
            TensorPrimitives.MultiplyAdd(direction, -TensorPrimitives.Dot<double>(direction, values), values, values);
        }
    }

    private static double Rms(ReadOnlySpan<double> values) => Math.Sqrt(TensorPrimitives.SumOfSquares(values) / values.Length);

    private static double PeakToValley(ReadOnlySpan<double> values) => TensorPrimitives.Max(values) - TensorPrimitives.Min(values);

    /// <summary>By the trapezoid rule, in nm and less its mean.</summary>
    private static double[] Integral(double[] h, double[] slopes)
    {
        var heights = new double[h.Length];
        for (var i = 1; i < h.Length; i++)
        {
            heights[i] = heights[i - 1] + (NanometresPerMm * (h[i] - h[i - 1]) * (slopes[i] + slopes[i - 1]) / 2);
        }

        TensorPrimitives.Subtract(heights, TensorPrimitives.Average<double>(heights), heights);
        return heights;
    }

    /// <summary>The first of each list is the measured one, and the rest are trials of a perfect surface, which are overwritten.</summary>
    private static FormProfile Summary(double[] h, double[][] slopes, double[][] heights)
    {
        var middle = (h[0] + h[^1]) / 2;
        var sphere = Matrix<double>.Build.Dense(h.Length, 3, (i, power) => Math.Pow((h[i] - middle) / (h[^1] - middle), power)).QR().Q.ToColumnArrays();
        var irregular = new double[h.Length];
        var measured = Figures(slopes[0], heights[0]);
        var perfect = Enumerable.Range(1, Trials).Select(trial => Figures(slopes[trial], heights[trial])).ToList();

        // Errors raise each figure on the whole, and measuring a trial's change from the measured one keeps that bias in u.
        var disturbed = new List<FormFigures>();
        var squares = new double[h.Length];
        for (var trial = 1; trial <= Trials; trial++)
        {
            TensorPrimitives.MultiplyAdd(heights[trial], heights[trial], squares, squares);
            TensorPrimitives.Add(slopes[trial], slopes[0], slopes[trial]);
            TensorPrimitives.Add(heights[trial], heights[0], heights[trial]);
            disturbed.Add(Figures(slopes[trial], heights[trial]));
        }

        return new FormProfile(
            h,
            heights[0],
            Array.ConvertAll(squares, sum => Math.Sqrt(sum / Trials)),
            Uncertain(figures => figures.Rms, "nm"),
            Uncertain(figures => figures.Pv, "nm"),
            Uncertain(figures => figures.Irregularity, "nm"),
            Uncertain(figures => figures.SlopeRms, "µrad"),
            new(Floor(figures => figures.Rms), Floor(figures => figures.Pv), Floor(figures => figures.Irregularity), Floor(figures => figures.SlopeRms)));

        FormFigures Figures(double[] slope, double[] z)
        {
            z.CopyTo(irregular, 0);
            TakeOut(sphere, irregular);
            return new(Rms(z), PeakToValley(z), PeakToValley(irregular), SlopeProfile.PerRadian * Rms(slope));
        }

        Quantity Uncertain(Func<FormFigures, double> figure, string unit) =>
            Quantity.Of(figure(measured), disturbed.Select(trial => figure(trial) - figure(measured)).RootMeanSquare(), unit);

        double Floor(Func<FormFigures, double> figure) => perfect.Select(figure).Quantile(FloorProbability);
    }
}
