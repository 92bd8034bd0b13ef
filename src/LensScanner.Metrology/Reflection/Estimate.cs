using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Reflection;

/// <summary>What each of the methods finds.</summary>
/// <param name="Values">Of every <see cref="Term"/>.</param>
/// <param name="UncertaintyOf">The standard uncertainty of a function of the terms, from its gradient.</param>
/// <param name="Residuals">[screen][point], each over its own uncertainty.</param>
/// <param name="PointLines">What the errors of single points give to the curvature's variance.</param>
/// <param name="Sensitivities">∂curvature/∂term, for each term that is known, and for the <see cref="Assumptions.Lengths"/>.</param>
internal sealed record Estimate(
    double[] Values,
    Func<double[], double> UncertaintyOf,
    double ChiSquared,
    int DegreesOfFreedom,
    IReadOnlyList<double>[] Residuals,
    IReadOnlyList<BudgetLine> PointLines,
    IReadOnlyList<double> Sensitivities)
{
    private static readonly int[] AssumedTerms = Array.ConvertAll(Assumptions.Lengths, term => (int)term);

    /// <summary>About how far χ² would fall if a fixed conic constant were freed.</summary>
    public double? GainOfConic { get; init; }

    public double this[Term term] => Values[(int)term];

    public double Uncertainty(Term term)
    {
        var gradient = new double[Values.Length];
        gradient[(int)term] = 1;
        return UncertaintyOf(gradient);
    }

    public static Estimate By(SurfaceMethod method, SurfaceProblem problem) => method switch
    {
        SurfaceMethod.Linearised => problem.Screens == 1 ? LinearisedSphere.Estimate(problem) : LinearisedParabola.Estimate(problem),
        SurfaceMethod.PerPoint => PerPoint.Estimate(problem),
        _ => Of(problem.Solve()),
    };

    public static Estimate Of(FitResult fit, bool withAllSensitivities = false)
    {
        var gradient = new double[fit.Values.Count];
        gradient[(int)Term.Curvature] = 1;
        return Of(fit, gradient, withAllSensitivities);
    }

    /// <summary>With the shares and sensitivities of another result than the curvature.</summary>
    /// <param name="result">Its slope by every parameter.</param>
    public static Estimate Of(FitResult fit, double[] result, bool withAllSensitivities = false)
    {
        int? candidate = fit.Parameters[(int)Term.Conic].IsFixed ? (int)Term.Conic : null;
        var examination = new FitExamination(fit, result, candidate, withAllSensitivities ? null : AssumedTerms);
        var data = fit.Problem.Data;
        return new Estimate(
            [.. fit.Values],
            gradient => fit.Uncertainty([.. gradient, .. new double[fit.Values.Count - gradient.Length]]),
            fit.ChiSquared,
            fit.DegreesOfFreedom,
            [.. data.Outputs.Select((_, screen) => examination.StandardisedResiduals(screen))],
            LinesOf(data, [.. examination.OutputVariances, .. examination.InputVariances]),
            examination.Sensitivities)
        {
            GainOfConic = examination.GainOfFreeing,
        };
    }

    /// <param name="variances">For each output and then each input.</param>
    public static List<BudgetLine> LinesOf(FitData data, IReadOnlyList<double> variances) =>
    [
        .. data.Outputs.Concat(data.Inputs).Zip(variances).Where(pair => !pair.First.Uncertainty.IsZero).Select(pair =>
            new BudgetLine($"each {pair.First.Name}", pair.Second)
            {
                StandardUncertainty = pair.First.Uncertainty.Constant,
                Unit = ReferenceEquals(pair.First, data.Inputs[ReflectionModel.AngleInput]) ? "rad" : pair.First.Name == SlopeProfile.Name ? SlopeProfile.Unit : "mm",
            }),
    ];

    /// <summary>For the methods that hold every term of the bench: the points' variance, and the terms' by their sensitivities.</summary>
    public static Func<double[], double> Propagating(SurfaceProblem problem, double pointVariance, IReadOnlyList<double> sensitivities) => gradient =>
    {
        var byCurvature = gradient[(int)Term.Curvature];
        return Math.Sqrt((byCurvature * byCurvature * pointVariance) + problem.Parameters
            .Select((term, i) => term.IsKnown ? Math.Pow(((byCurvature * sensitivities[i]) + gradient.ElementAtOrDefault(i)) * term.Uncertainty, 2) : 0).Sum());
    };
}
