using LensScanner.Metrology.Uncertainty;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using static LensScanner.Metrology.Reflection.Profiles;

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
        List<int> bench = [], refitted = [];
        for (var i = 0; i < fitted.Length; i++)
        {
            var isOfShape = i < (int)Term.Distance;
            var matters = !problem.Parameters[i].IsFixed && Array.Exists(errors.Effects[i], effect => effect != 0) && (shapeIsFitted || !isOfShape);
            if (matters)
            {
                var isOfBench = !isOfShape && problem.Parameters[i].IsKnown && i != (int)Term.Centre;
                (isOfBench ? bench : refitted).Add(i);
            }
        }

        if (places.Count < Math.Max(LeastPoints, refitted.Count + LeastDegreesOfFreedom) || !Array.TrueForAll(errors.Measured, double.IsFinite))
        {
            return null;
        }

        double[] asStated = [.. errors.Measured];
        bench.ForEach(i => AddScaled(asStated, fitted[i] - problem.Parameters[i].Value, errors.Effects[i]));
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
            means[place] = Mean(values.AsSpan(places[place]..end));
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
        var root = problem.Correlation is { } correlation && bench.Count > 0 ? RootOf(correlation, bench) : null;
        var random = new RandomStream(0, 0);
        var normals = new double[bench.Count];
        for (var trial = 0; trial < Trials; trial++)
        {
            var slopes = new double[noise.Length];
            random.FillNormal(slopes);
            random.FillNormal(normals);
            for (var point = 0; point < slopes.Length; point++)
            {
                slopes[point] *= noise[point];
            }

            for (var a = 0; a < bench.Count; a++)
            {
                var error = root is null ? normals[a] : Dot(root[a], normals);
                AddScaled(slopes, error * problem.Parameters[bench[a]].Uncertainty, errors.Effects[bench[a]]);
            }

            yield return slopes;
        }
    }

    /// <summary>The rows of the Cholesky factor of some parameters' correlations.</summary>
    private static double[][] RootOf(double[,] correlation, List<int> among) =>
        Matrix<double>.Build.Dense(among.Count, among.Count, (a, b) => a == b ? 1 : correlation[among[a], among[b]]).Cholesky().Factor.ToRowArrays();

    /// <summary>Takes from each set of slopes what the refitted parameters can explain, with the weights and the priors of the fit.</summary>
    private static void TakeOutBestFit(double[][] sets, SurfaceProblem problem, SlopeErrors errors, List<int> refitted, double[] fitted)
    {
        if (refitted.Count == 0)
        {
            return;
        }

        // Under the points, each parameter has a row for its prior, which is empty if it is free.
        var count = errors.H.Length;
        var columns = new double[refitted.Count][];
        for (var column = 0; column < columns.Length; column++)
        {
            columns[column] = Weighted(errors.Effects[refitted[column]]);
            columns[column][count + column] = 1 / problem.Parameters[refitted[column]].Uncertainty;
        }

        var basis = Orthonormalise(columns);
        for (var set = 0; set < sets.Length; set++)
        {
            var weighted = Weighted(sets[set]);
            for (var column = 0; set == 0 && column < refitted.Count; column++)
            {
                var parameter = problem.Parameters[refitted[column]];
                weighted[count + column] = (parameter.Value - fitted[refitted[column]]) / parameter.Uncertainty;
            }

            TakeOut(basis, weighted);
            for (var point = 0; point < count; point++)
            {
                sets[set][point] = weighted[point] * errors.Noise[point];
            }
        }

        double[] Weighted(double[] slopes)
        {
            var weighted = new double[count + refitted.Count];
            for (var point = 0; point < count; point++)
            {
                weighted[point] = slopes[point] / errors.Noise[point];
            }

            return weighted;
        }
    }

    /// <summary>By the trapezoid rule, in nm and less its mean.</summary>
    private static double[] Integral(double[] h, double[] slopes)
    {
        var heights = new double[h.Length];
        for (var i = 1; i < h.Length; i++)
        {
            heights[i] = heights[i - 1] + (NanometresPerMm * (h[i] - h[i - 1]) * (slopes[i] + slopes[i - 1]) / 2);
        }

        var mean = Mean(heights);
        return Array.ConvertAll(heights, height => height - mean);
    }

    /// <summary>The first of each list is the measured one, and the rest are trials of a perfect surface, which are overwritten.</summary>
    private static FormProfile Summary(double[] h, double[][] slopes, double[][] heights)
    {
        var middle = (h[0] + h[^1]) / 2;
        var sphere = Orthonormalise([Power(0), Power(1), Power(2)]);
        var irregular = new double[h.Length];
        var measured = Figures(slopes[0], heights[0]);
        var perfect = new FormFigures[Trials];
        var disturbed = new FormFigures[Trials];
        var squares = new double[h.Length];
        for (var trial = 1; trial <= Trials; trial++)
        {
            perfect[trial - 1] = Figures(slopes[trial], heights[trial]);
            for (var place = 0; place < h.Length; place++)
            {
                squares[place] += heights[trial][place] * heights[trial][place];
            }

            // Errors raise each figure on the whole, and measuring a trial's change from the measured one keeps that bias in u.
            AddScaled(slopes[trial], 1, slopes[0]);
            AddScaled(heights[trial], 1, heights[0]);
            disturbed[trial - 1] = Figures(slopes[trial], heights[trial]);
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

        double[] Power(int power) => Array.ConvertAll(h, at => Math.Pow((at - middle) / (h[^1] - middle), power));

        FormFigures Figures(double[] slope, double[] z)
        {
            z.CopyTo(irregular, 0);
            TakeOut(sphere, irregular);
            return new(Rms(z), PeakToValley(z), PeakToValley(irregular), SlopeProfile.PerRadian * Rms(slope));
        }

        Quantity Uncertain(Func<FormFigures, double> figure, string unit) =>
            Quantity.Of(figure(measured), Rms(Array.ConvertAll(disturbed, trial => figure(trial) - figure(measured))), unit);

        double Floor(Func<FormFigures, double> figure) => ArrayStatistics.QuantileInplace(Array.ConvertAll(perfect, trial => figure(trial)), FloorProbability);
    }
}
