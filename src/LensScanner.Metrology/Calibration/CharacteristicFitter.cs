using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Calibration;

/// <summary>Finds a transducer's characteristic from points on a grid or scattered.</summary>
internal static class CharacteristicFitter
{
    // More points than this change the coefficients, but hardly the choice of the model.
    private const int PointsSearched = 2000;

    public static CharacteristicFit Fit(Samples samples, CharacteristicOptions options)
    {
        samples.Check(CalibrationLimits.Inputs);
        var given = GivenShape(samples, options);
        var choices = Choice.Open(samples, options);
        if (options.Method == CharacteristicMethod.LevelByLevel)
        {
            var plain = choices[0].Design(samples, samples);
            var polynomial = LevelByLevel.Fit(plain, options.Degrees);
            return Finish(plain, Shape.Nested([.. plain.Inputs.Select((_, input) => polynomial.DegreeIn(input))]), polynomial, options, []);
        }

        var searched = samples.Count <= PointsSearched ? samples : samples.Subset(Lottery(samples.Count));
        var candidates = choices.AsParallel().AsOrdered().Select(choice =>
        {
            var design = choice.Design(samples, searched);
            var search = new ShapeSearch(design);
            var shape = given ?? search.Best();
            return new Candidate(design.Inputs[0], design.Output, choice.Weighting, shape, search.Score(shape.Terms(CalibrationLimits.Terms)!) + choice.Price);
        }).AsSequential().OrderBy(candidate => candidate.Score).ToList();
        var best = candidates[0];
        return Finish(new Choice(best.Signal.Variable, best.Output.Variable, best.Weighting).Design(samples, samples), best.Shape, null, options, candidates);
    }

    private static Shape? GivenShape(Samples samples, CharacteristicOptions options)
    {
        if (options.Degrees is not { } degrees)
        {
            return options.CrossDegree is null ? null : throw new BadInputException("A cross degree needs the degrees too.");
        }

        if (degrees.Length != samples.Inputs.Count || degrees.Any(degree => degree is < 0 or > CalibrationLimits.Degree))
        {
            var names = string.Join(", ", samples.Inputs.Select(input => input.Name));
            throw new BadInputException($"Give one degree from 0 to {CalibrationLimits.Degree} for each input: {names}.");
        }

        var shape = new Shape(degrees, options.CrossDegree ?? degrees.Sum());
        var terms = shape.Terms(CalibrationLimits.Terms)
            ?? throw new BadInputException($"The degrees {shape} give more than the limit of {CalibrationLimits.Terms} terms.");
        samples.RequirePointsFor(terms.Length, $"a polynomial of degrees {shape}");
        foreach (var (column, degree) in samples.Inputs.Zip(degrees))
        {
            if (column.Values.Distinct().Count() is var levels && levels <= degree)
            {
                throw new BadInputException($"{samples.Source} has too few values of {column.Name}: degree {degree} needs {degree + 1}, not {levels}.");
            }
        }

        return shape;
    }

    /// <summary>Not every k-th point, which on a grid could be one level of an input.</summary>
    private static int[] Lottery(int count)
    {
        var random = new RandomStream(0, 0);
        return [.. Enumerable.Range(0, count).OrderBy(_ => random.NextDouble()).Take(PointsSearched)];
    }

    /// <param name="byLevels">On a full grid it equals the one solve, whose covariance it takes; any difference counts as model error.</param>
    private static CharacteristicFit Finish(
        PolynomialDesign design, Shape shape, Polynomial? byLevels, CharacteristicOptions options, List<Candidate> candidates)
    {
        var samples = design.Samples;
        var terms = shape.Terms(CalibrationLimits.Terms)!;
        samples.RequirePointsFor(terms.Length, $"a polynomial of degrees {shape}");
        var fit = design.TryFit(terms) ?? throw new BadInputException(
            $"{samples.Source}: the points cannot separate the terms of degrees {shape}; lower the degrees, or vary each input independently.");
        var scatter = fit.Result.ScatterRatio;
        var characteristic = new Characteristic
        {
            Output = design.Output,
            Inputs = design.Inputs,
            Polynomial = byLevels ?? fit.Polynomial,
            Covariance = fit.Result.CovarianceTimes(scatter * scatter),
            Weighting = design.Weighting,
            Scatter = scatter,
            DegreesOfFreedom = fit.Result.DegreesOfFreedom,
            ModelErrors = [.. Neighbours(design, shape).Concat(byLevels is null ? [] : [byLevels]).Select(other => other.Minus(fit.Polynomial))],
            ReferenceUncertainty = options.ReferenceUncertainty,
        };
        return new(characteristic, samples, options.Method, shape, fit.CrossValidated, candidates, [.. CharacteristicChecks.Run(design, shape, fit)]);
    }

    /// <summary>
    /// Residuals show the error of a model at the points, but not between or beyond them. The next degree shows that. Where an
    /// input has no level to spare, its last term stands in for the first one left out.
    /// </summary>
    private static IEnumerable<Polynomial> Neighbours(PolynomialDesign design, Shape shape)
    {
        var shapes = shape.Degrees.Select((degree, input) =>
            degree < design.HighestDegree(input) ? shape.Moved(input, 1, shape.IsNested ? 1 : 0)
            : degree > 1 ? shape.Moved(input, -1, 0)
            : null);
        return shapes.Append(shape.IsNested ? null : shape.Moved(0, 0, 1))
            .Select(other => other?.Terms(Math.Min(design.Samples.Count, 2 * CalibrationLimits.Terms)))
            .Select(terms => terms is null ? null : design.TryFit(terms)?.Polynomial)
            .OfType<Polynomial>();
    }
}
