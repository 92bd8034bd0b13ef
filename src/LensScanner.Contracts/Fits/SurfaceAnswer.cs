using System.ComponentModel;
using LensScanner.Metrology;
using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Contracts;

/// <summary>A fitted surface, as <c>fit</c>, <c>scan</c> and the API give it. With no result, every key is still there, and null or empty.</summary>
internal record SurfaceAnswer
{
    public SurfaceModel? Model { get; init; }

    public SurfaceMethod? Method { get; init; }

    public QuantityAnswer? Radius { get; init; }

    [Description("The radius with u scaled by the scatter, if the χ² test failed.")]
    public QuantityAnswer? ScaledRadius { get; init; }

    public QuantityAnswer? Curvature { get; init; }

    [Description("Whether the curvature is within U of zero.")]
    public bool? Flat { get; init; }

    [Description("From the back's reflection, given the thickness and the glass. Positive where its centre lies beyond the lens, so a biconvex lens's is negative.")]
    public QuantityAnswer? BackRadius { get; init; }

    public QuantityAnswer? BackCurvature { get; init; }

    [Description("The correlation of radius and backRadius.")]
    public double? RadiiCorrelation { get; init; }

    [Description("The back vertex power in dioptres, for light that meets the scanned face first.")]
    public QuantityAnswer? Power { get; init; }

    public IReadOnlyList<BudgetLineAnswer> PowerBudget { get; init; } = [];

    [Description("Where the index came from, and so the wavelength of the power.")]
    public string? Glass { get; init; }

    [Description("The test that identified the front reflection. Null with one reflection.")]
    public FaceGround? FrontChosenBy { get; init; }

    [Description("The result with the two reflections swapped, where that cannot be ruled out.")]
    public OtherReadingAnswer? OtherReading { get; init; }

    [Description("How far the scan line passes from the vertex, where the result is corrected for that.")]
    public QuantityAnswer? Miss { get; init; }

    [Description("The departure from the fitted surface. Null with too few points.")]
    public FormAnswer? Form { get; init; }

    public DesignAnswer? Design { get; init; }

    public QuantityAnswer? Conic { get; init; }

    [Description("An asphere's, A4 first.")]
    public IReadOnlyList<QuantityAnswer> Coefficients { get; init; } = [];

    [Description("A parabola's a = 2R.")]
    public QuantityAnswer? A { get; init; }

    public QuantityAnswer? Distance { get; init; }

    public QuantityAnswer? Centre { get; init; }

    public QuantityAnswer? Zero { get; init; }

    public double? ChiSquared { get; init; }

    public int? DegreesOfFreedom { get; init; }

    [Description("Null if u(b) came from the scatter.")]
    public double? ChiSquaredProbability { get; init; }

    public IReadOnlyList<LocalRadiusAnswer> LocalRadius { get; init; } = [];

    public IReadOnlyList<PointRadiusAnswer> PointRadii { get; init; } = [];

    [Description("The points left out, numbered from 1.")]
    public IReadOnlyList<int> Excluded { get; init; } = [];

    public IReadOnlyList<BudgetLineAnswer> Budget { get; init; } = [];

    public string? BudgetUnit { get; init; }

    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    public MonteCarloAnswer? MonteCarlo { get; init; }

    [Description("The path of the HTML report, if the command wrote one.")]
    public string? Report { get; init; }

    public static SurfaceAnswer Of(SurfaceResult? result, IEnumerable<Warning> warnings) => result is null ? new() { Warnings = [.. warnings] } : new()
    {
        Model = result.Model,
        Method = result.Method,
        Radius = result.Radius,
        ScaledRadius = result.ScaledRadius,
        Curvature = result.Curvature,
        Flat = result.IsFlat,
        BackRadius = result.Lens?.BackRadius,
        BackCurvature = result.Lens?.BackCurvature,
        RadiiCorrelation = result.Lens?.Correlation,
        Power = result.Lens?.Power,
        PowerBudget = BudgetLineAnswer.ListOf(result.Lens?.PowerBudget ?? []),
        Glass = result.Lens?.Material.Origin,
        FrontChosenBy = result.Faces?.Ground,
        OtherReading = result.Faces?.OtherReading is { } other ? new(other.Radius, other.BackRadius, other.Power) : null,
        Miss = result.Problem[Term.Miss].IsFixed ? null : (Quantity?)result.QuantityOf(Term.Miss),
        Form = FormAnswer.Of(result.Form),
        Design = DesignAnswer.Of(result),
        Conic = result.Conic,
        Coefficients = QuantityAnswer.ListOf(result.Coefficients),
        A = result.ParabolaA,
        Distance = result.Readings.AreSlopes ? null : (Quantity?)result.Distance,
        Centre = result.Centre,
        Zero = result.Readings.AreSlopes ? result.Zero with { Unit = SlopeProfile.Unit } : result.Zero,
        ChiSquared = result.ChiSquared,
        DegreesOfFreedom = result.DegreesOfFreedom,
        ChiSquaredProbability = result.SpotUncertaintyIsEstimated ? null : FitResult.ChanceOf(result.ChiSquared, result.DegreesOfFreedom),
        LocalRadius = [.. result.LocalRadii().Select(at => new LocalRadiusAnswer(at.H, at.Radius))],
        PointRadii = result.Method == SurfaceMethod.PerPoint
            ? [.. result.PointRadii().Select(point => new PointRadiusAnswer(point.H, point.Alpha, point.Radius))]
            : [],
        Excluded = [.. result.Excluded.Select(point => point + 1)],
        Budget = BudgetLineAnswer.ListOf(result.Budget),
        BudgetUnit = result.BudgetUnit,
        Warnings = [.. warnings],
    };
}

internal sealed record OtherReadingAnswer(QuantityAnswer Radius, QuantityAnswer? BackRadius, QuantityAnswer? Power);

internal sealed record LocalRadiusAnswer(double H, QuantityAnswer Radius);

internal sealed record PointRadiusAnswer(double H, double Alpha, QuantityAnswer Radius);

/// <summary>The answer of <c>fit</c>.</summary>
internal sealed record FitAnswer : SurfaceAnswer
{
    public FitAnswer(SurfaceAnswer surface)
        : base(surface)
    {
    }

    public int Points { get; init; }

    public ColumnsAnswer? Columns { get; init; }
}
