using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Reflection;

/// <summary>Readings and a bench, put as a problem for the fitter.</summary>
internal sealed record SurfaceProblem(SpotModel Model, FitData Data, Parameter[] Parameters, double[,]? Correlation)
{
    /// <summary>
    /// A4 can stand in for the conic constant, A6 for its square, and so on, which leaves an asphere's k all but
    /// undetermined. It is therefore taken to lie within this of the best conic's.
    /// </summary>
    public const double AsphereConicUncertainty = 1;

    /// <summary>Past this size, a fitted k is more likely to be following the noise on a weak surface than a design.</summary>
    public const double WildConic = 100;

    // A millionth of u is far below any digit that is reported, and saves the fit a pass over the points.
    private static readonly FitOptions Usual = new() { Tolerance = 1e-6 };

    /// <summary>Where the search begins, if not at the parameters' own values.</summary>
    public double[]? Start { get; init; }

    public FitOptions Options { get; init; } = Usual;

    /// <summary>How many of the outputs are the front's.</summary>
    public int Screens => Model.Layout.Screens;

    public bool HasBack => Data.Outputs.Count > Screens;

    public Series H => Data.Inputs[ReflectionModel.OffsetInput].Values;

    public Parameter this[Term term] => Parameters[(int)term];

    /// <summary>The problem, with starting values found from the readings.</summary>
    /// <param name="amend">Changes how the terms are known, before anything is solved.</param>
    public static SurfaceProblem From(Readings readings, Geometry geometry, SurfaceOptions options, Func<SurfaceProblem, SurfaceProblem>? amend = null)
    {
        var maps = geometry.MapsInForce;
        Parameter[] parameters = [.. new Parameter[Terms.Count], .. geometry.MapCoefficients()];
        for (var term = Term.Curvature; term <= Term.BackSlant; term++)
        {
            var unused = term < Term.Distance || (readings.Second is null && term is Term.Separation or Term.FarZero or Term.FarScale);
            var stated = unused ? default : geometry[term];
            parameters[(int)term] = new Parameter(term.Name(), stated.Value, stated.Uncertainty ?? 0);
        }

        var layout = new Layout(readings.Second is null ? 1 : 2, geometry.StageCarriesLens, readings.SecondIsStep, geometry.FarScale is not null, geometry.Seat)
        {
            IsSlope = readings.AreSlopes,
        };
        var model = SpotModel.For(layout, missesVertex: geometry.Miss.Value != 0);
        if (maps.Count > 0)
        {
            model = new MappedModel(model, maps, geometry[Term.Distance].Value > 0 ? geometry[Term.Distance].Value : StartingValues.UsualDistance);
        }

        var problem = new SurfaceProblem(model, model.WithPlaces(DataOf(readings), readings), parameters, geometry.Calibration?.Correlation(parameters.Length));
        var held = options.Model switch { SurfaceModel.Sphere => 0, SurfaceModel.Parabola => -1, _ => options.Conic };
        parameters[(int)Term.Conic] = held is { } conic ? Parameter.Fixed(Term.Conic.Name(), conic) : Parameter.Free(Term.Conic.Name());
        var heldCoefficients = options.Model == SurfaceModel.Asphere ? options.HeldCoefficients : null;
        foreach (var (n, value) in (heldCoefficients ?? []).Index())
        {
            parameters[(int)Term.A4 + n] = Parameter.Fixed((Term.A4 + n).Name(), value);
        }

        problem = amend?.Invoke(problem) ?? problem;
        StartingValues.Fill(problem);
        return options.Model == SurfaceModel.Asphere && heldCoefficients is null ? problem.AsAsphere(options.Coefficients) : problem;
    }

    public static FitData DataOf(Readings readings)
    {
        Variable near = new(readings.AreSlopes ? SlopeProfile.Name : readings.Second is null ? "spot b" : "near spot b1", readings.B, readings.UB ?? default);
        return new FitData(
            readings.Count,
            [new("offset h", readings.H, readings.UH ?? default), new("beam angle", default, readings.UAngle ?? default)],
            readings.Second is null ? [near] : [near, new("far spot b2", readings.Second, readings.USecond ?? near.Uncertainty)]);
    }

    /// <summary>The front's spots and then the back's, either of which may have gaps.</summary>
    public static FitData DataOfBothFaces(Readings readings)
    {
        var front = DataOf(readings);
        var other = readings.Other!;
        Variable back = new("back spot", other.B, other.U ?? front.Outputs[0].Uncertainty);
        return front with { Outputs = [.. front.Outputs.Append(back).Select(WithGaps)] };

        // A table leaves the uncertainty of a missing spot empty too.
        Variable WithGaps(Variable spots) => spots with
        {
            HasGaps = true,
            Uncertainty = spots.Uncertainty.FirstOutside(double.Epsilon, double.MaxValue) < 0
                ? spots.Uncertainty
                : Enumerable.Range(0, readings.Count).Select(point => double.IsNaN(spots.Values[point]) ? 1 : spots.Uncertainty[point]).ToArray(),
        };
    }

    /// <summary>The same problem, for other readings of the front.</summary>
    public SurfaceProblem For(Readings readings) => this with { Data = Model.WithPlaces(DataOf(readings), readings) };

    public FitResult Solve() =>
        Fitter.Fit(Model, Data, Parameters, Options with { ParameterCorrelation = Correlation, Start = Start });

    public TracedBench Bench(ReadOnlySpan<double> values) => new(values, Model.Layout, Model.BackShape);

    public FitResult? TrySolve()
    {
        try
        {
            return Solve();
        }
        catch (FitException)
        {
            return null;
        }
    }

    public SurfaceProblem With(Term term, double value, double uncertainty)
    {
        Parameter[] changed = [.. Parameters];
        changed[(int)term] = new Parameter(term.Name(), value, uncertainty);
        var start = (double[]?)Start?.Clone();
        if (start is not null && value != this[term].Value)
        {
            start[(int)term] = value;
        }

        return this with { Parameters = changed, Start = start };
    }

    public SurfaceProblem Freeing(Term term) => With(term, this[term].Value, double.PositiveInfinity);

    /// <summary>The same problem, starting from an earlier solution.</summary>
    public SurfaceProblem StartedAt(IReadOnlyList<double> values) => this with
    {
        Parameters = [.. Parameters.Select((parameter, i) => parameter.IsFree ? parameter with { Value = values[i] } : parameter)],
        Start = [.. values],
    };

    /// <summary>Adds even powers to a conic that has been started at its best fit.</summary>
    public SurfaceProblem WithCoefficients(int count) => Enumerable.Range(0, count).Aggregate(
        this[Term.Conic].IsFree ? With(Term.Conic, this[Term.Conic].Value, AsphereConicUncertainty) : this,
        (problem, n) => problem.Freeing(Term.A4 + n));

    public double[] Values() => Array.ConvertAll(Parameters, parameter => parameter.Value);

    /// <summary>
    /// Builds on the best conic, unless its k is wild, as on a weak surface, where holding k would pin the curvature too. The other
    /// base is taken if it fits far better, as a sphere does for a gull wing, which no conic resembles.
    /// </summary>
    private SurfaceProblem AsAsphere(int coefficients)
    {
        if (!this[Term.Conic].IsFree)
        {
            return StartedAt(Solve().Values).WithCoefficients(coefficients);
        }

        var onSphere = (With(Term.Conic, 0, 0).TrySolve() is { } sphere ? StartedAt(sphere.Values) : this).WithCoefficients(coefficients);
        if (TrySolve() is not { } conic)
        {
            return onSphere;
        }

        var onConic = StartedAt(conic.Values).WithCoefficients(coefficients);
        var (usual, other) = Math.Abs(conic.Values[(int)Term.Conic]) <= WildConic ? (onConic, onSphere) : (onSphere, onConic);
        return other.TrySolve() is { } rival && !(usual.TrySolve()?.ChiSquared - rival.ChiSquared <= 20 * Math.Pow(rival.ScatterRatio, 2)) ? other : usual;
    }
}
