using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Calibration;

/// <summary>One more unit of a known type, calibrated from a few points.</summary>
/// <param name="Deviation">How far the unit is from its type: the rms difference over the rms reading.</param>
internal sealed record UnitAdjustment(Characteristic Type, Characteristic Unit, Samples Samples, double Deviation, IReadOnlyList<Warning> Warnings)
{
    // Points that happen to agree with the type do not show that the unit does so everywhere.
    private const double LeastDeviation = 0.005;

    private static readonly double[] ShapeFactors = [0.25, 1, 4];

    /// <summary>
    /// A few points cannot tell noise from a bent characteristic. So the correction is fitted under each guess at the two, and
    /// the fits are averaged by how likely each makes the points (Bayesian model averaging; Hoeting et al. 1999).
    /// </summary>
    /// <param name="samples">In the order and the units of the type's inputs.</param>
    /// <param name="stated">The points' standard uncertainties, where the user knows them.</param>
    public static UnitAdjustment Fit(Characteristic known, Samples samples, double[]? stated = null)
    {
        samples.CheckSize(CalibrationLimits.AdjustmentPoints);
        if (samples.Count < 2)
        {
            throw new BadInputException($"{samples.Source} has too few points: an adjustment needs at least 2, and 6 are better.");
        }

        var type = known with { Correction = null };
        var prior = new CorrectionPrior(type);
        var points = Enumerable.Range(0, samples.Count).Select(samples.Point).ToArray();
        var expected = Array.ConvertAll(points, point => type.Predict(point));
        if (Array.FindIndex(expected, one => !(Math.Abs(one.Value) + Math.Sqrt(one.Variance) < CalibrationLimits.Magnitude)) is >= 0 and var bad)
        {
            throw new BadInputException($"{samples.Place(bad)}: the model has no value at these inputs.");
        }

        double[] differences = [.. samples.Output.Values.Zip(expected, (measured, one) => measured - one.Value)];
        double[] scales = [.. expected.Select(one => type.Weighting.ScaleAt(one.Value))];
        var size = Math.Max(Rms(expected.Select((one, point) => one.Value / scales[point])), 0.05 * type.Output.Span / scales.Max());
        var deviation = Rms(differences.Zip(scales, (difference, scale) => difference / scale)) / size;
        var columns = LeastSquares.Transposed(Array.ConvertAll(points, prior.BasisAt));
        var spread = Math.Max(deviation, LeastDeviation);
        var leastScatter = new[] { type.Scatter, stated is null ? 0 : Rms(stated.Zip(scales, (u, scale) => u / scale)), 1e-7 * size * (1 + deviation) }.Max();
        var guesses = new List<Guess>();
        for (var noise = 1.0; noise == 1 || noise * leastScatter < 2 * deviation * size; noise *= 2)
        {
            var scatter = noise * leastScatter;
            double[] uncertainties = [.. expected.Select((one, point) => Math.Sqrt(Math.Pow(scatter * scales[point], 2) + one.Coefficients + one.Model))];

            // The unit is most likely measured as well as its type was.
            var belief = noise == 1 ? 0 : Math.Log(0.2 / Math.Sqrt(noise));
            guesses.AddRange(ShapeFactors.Select(shape => Guess.Fit(
                columns, differences, uncertainties, [.. prior.Spreads.Select((one, term) => one * spread * (term == 0 ? 2 : shape))], scatter, belief)));
        }

        var unit = type with { Correction = Average(prior, guesses) };
        return new(type, unit, samples, deviation, [.. Check(known, unit, samples, deviation, leastScatter)]);
    }

    private static double Rms(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));

    private static UnitCorrection Average(CorrectionPrior prior, List<Guess> guesses)
    {
        var best = guesses.Max(guess => guess.LogWeight);
        var total = guesses.Sum(guess => Math.Exp(guess.LogWeight - best));
        var all = Enumerable.Range(0, prior.Spreads.Length).ToArray();
        var means = Array.ConvertAll(all, term => Mean(guess => guess.Result.Values[term]));
        var covariance = Array.ConvertAll(all, a => Array.ConvertAll(all, b =>
            Mean(guess => guess.Result.Covariance(a, b) + ((guess.Result.Values[a] - means[a]) * (guess.Result.Values[b] - means[b])))));
        covariance = Array.ConvertAll(LeastSquares.Transposed(Array.ConvertAll(covariance, prior.ToCoefficients)), prior.ToCoefficients);
        return new UnitCorrection(prior.Terms, prior.ToCoefficients(means), covariance, Math.Sqrt(Mean(guess => guess.Scatter * guess.Scatter)));

        double Mean(Func<Guess, double> value) => guesses.Sum(guess => Math.Exp(guess.LogWeight - best) * value(guess)) / total;
    }

    private static IEnumerable<Warning> Check(Characteristic known, Characteristic unit, Samples samples, double deviation, double leastScatter)
    {
        if (known.Correction is not null)
        {
            yield return new("adjusted-again", "The model had been adjusted before; that correction is replaced by this one.");
        }

        if (deviation > 0.2)
        {
            yield return new("unlike-type", Invariant($"The unit is {100 * deviation:F0} % from its type: check the units, and that it is of this type."));
        }

        if (samples.Count > 3 && unit.Correction!.Scatter > 3 * leastScatter)
        {
            yield return new("scatter", "The points may scatter more than the type's did, and the uncertainty allows for it: check them, or add more.");
        }

        var signal = samples.Inputs[0].Values.Select(unit.Inputs[0].Scaled).ToList();
        if (samples.Count < 4 || signal.Max() - signal.Min() < 1.2)
        {
            yield return new("poor-spread", $"The points are few, or cover little of the range of {unit.Inputs[0].Name}: the uncertainty is large elsewhere.");
        }

        foreach (var (input, column) in unit.Inputs.Zip(samples.Inputs))
        {
            if (Array.FindIndex(column.Values, value => !input.Covers(value)) is >= 0 and var point)
            {
                yield return new("extrapolation", $"{samples.Place(point)}: {input.Name} is outside the range in which the type was calibrated.");
            }
        }
    }

    private sealed record Guess(FitResult Result, double Scatter, double LogWeight)
    {
        public static Guess Fit(double[][] columns, double[] differences, double[] uncertainties, double[] spreads, double scatter, double belief)
        {
            var fit = LeastSquares.Fit(columns, differences, uncertainties, [.. spreads.Select(spread => Parameter.Known("correction", 0, spread))]);
            var occam = spreads.Select((spread, term) => Math.Log(Math.Abs(fit.CovarianceRoot[term, term]) / spread)).Sum();
            return new(fit, scatter, belief + occam - (fit.ChiSquared / 2) - uncertainties.Sum(Math.Log));
        }
    }
}
