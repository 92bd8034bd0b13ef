using System.Numerics;
using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Reflection;

/// <summary>A fitted surface, at 20 °C, with its uncertainty and all that casts doubt on it.</summary>
public sealed class SurfaceResult
{
    private readonly double _coverageFactor;

    // The diagnostics fit again, which a result that only serves as a step need not pay for.
    private IReadOnlyList<Warning>? _warnings;
    private readonly Lazy<FormProfile?> _form;
    private readonly Lazy<FormProfile?> _fromDesign;

    internal SurfaceResult(
        Readings all, Readings used, IReadOnlyList<int> excluded, Geometry geometry, SurfaceOptions options, SurfaceProblem problem, Estimate estimate)
    {
        (AllReadings, Readings, Excluded, Geometry, Problem, Estimate) = (all, used, excluded, geometry, problem, estimate);
        Options = options;
        _form = new(() => FormAnalysis.Of(this));
        _fromDesign = new(() => Design is null ? null : FormAnalysis.Of(this, Design.Front));
        var budget = SurfaceBudget.Of(estimate, problem, geometry.Calibration, SpotUncertaintyIsEstimated);
        _coverageFactor = Coverage.Factor(SurfaceBudget.DegreesOfFreedom(budget));
        Curvature = QuantityOf(Term.Curvature);
        Radius = RadiusOf(Curvature);
        Budget = IsFlat ? budget : SurfaceBudget.ForRadius(budget, Radius.Value);
    }

    public SurfaceModel Model => Options.Model;

    public SurfaceMethod Method => Options.Method;

    /// <summary>At the vertex, in mm. Positive for a surface that is convex toward the beam.</summary>
    public Quantity Radius { get; private set; }

    /// <summary>1/R, which is what the fit finds, and is sound for a flat too.</summary>
    public Quantity Curvature { get; private set; }

    /// <summary>Whether the curvature is within its expanded uncertainty of zero.</summary>
    public bool IsFlat => Curvature.Covers(0);

    /// <summary>The radius with its uncertainty scaled by √(χ²/ν). Null unless the points fail the χ² test.</summary>
    public Quantity? ScaledRadius => Residuals.ScatterIsTooLarge(ChiSquared, DegreesOfFreedom)
        ? Radius with { StandardUncertainty = Radius.StandardUncertainty * (IsWidened ? 1 : Math.Sqrt(ChiSquared / DegreesOfFreedom)) }
        : null;

    public Quantity Conic => QuantityOf(Term.Conic);

    /// <summary>A4, A6, … of an asphere.</summary>
    public IReadOnlyList<Quantity> Coefficients =>
        [.. Enumerable.Range(0, Terms.MaxCoefficients).Select(n => Term.A4 + n).Where(term => Problem[term].IsFree).Select(QuantityOf)];

    /// <summary>The a of a parabola h² = a·z, which is 2R. Null for the other models.</summary>
    public Quantity? ParabolaA => Model == SurfaceModel.Parabola
        ? Radius with { Value = 2 * Radius.Value, StandardUncertainty = 2 * Radius.StandardUncertainty }
        : null;

    public Quantity Distance => QuantityOf(Term.Distance);

    public Quantity Centre => QuantityOf(Term.Centre);

    public Quantity Zero => QuantityOf(Term.Zero);

    public double ChiSquared => Estimate.ChiSquared;

    public int DegreesOfFreedom => Estimate.DegreesOfFreedom;

    /// <summary>Of the radius; or of the curvature, if the surface <see cref="IsFlat"/>.</summary>
    public IReadOnlyList<BudgetLine> Budget { get; private set; }

    /// <summary>The indexes of the points that were left out.</summary>
    public IReadOnlyList<int> Excluded { get; }

    public IReadOnlyList<Warning> Warnings => _warnings ??= [.. Remarks, .. SurfaceDiagnostics.Of(this), .. Assumptions.Of(this)];

    /// <summary>The back face and the power. Null without a second reflection, a thickness and an index.</summary>
    internal LensResult? Lens { get; init; }

    /// <summary>The departure from the fitted surface. Null with too few points.</summary>
    internal FormProfile? Form => _form.Value;

    internal LensDesign? Design => Source?.Lens.Design;

    /// <summary>The departure from the design as it is drawn, an error of its radius included.</summary>
    internal FormProfile? FromDesign => _fromDesign.Value;

    /// <summary>What it was fitted from, for a fit again with more that is known of the lens. Null for a fit of a bare surface.</summary>
    internal LensScan? Source { get; init; }

    /// <summary>Whether it may pass or fail. It may not where a warning says that it can be far outside its U.</summary>
    internal bool MayBeJudged => !Remarks.Any(warning => warning.ForbidsVerdict());

    /// <summary>Which reflection was taken for the front's. Null where there is only one.</summary>
    internal FaceChoice? Faces { get; init; }

    /// <summary>The warnings that come from outside the fit of the front.</summary>
    internal IReadOnlyList<Warning> Remarks { get; init; } = [];

    /// <summary>Whether its uncertainty has been widened to match the scatter. See <see cref="Widened"/>.</summary>
    internal bool IsWidened { get; private set; }

    internal SurfaceOptions Options { get; }

    /// <summary>From the near screen to the vertex, where the seat and any shift put it.</summary>
    internal double VertexDistance => Problem.Bench(Estimate.Values).VertexDistance;

    internal string BudgetUnit => IsFlat ? Curvature.Unit : Radius.Unit;

    internal Readings AllReadings { get; }

    /// <summary>The points that were fitted, with the u(b) that was used.</summary>
    internal Readings Readings { get; }

    internal Geometry Geometry { get; }

    internal SurfaceProblem Problem { get; }

    internal Estimate Estimate { get; }

    internal bool SpotUncertaintyIsEstimated => AllReadings.UB is null;

    /// <summary>The radius of the profile at a distance from the lens's axis: (1 + z′²)^1.5 / z″.</summary>
    public Quantity LocalRadius(double h)
    {
        double[] values = [.. Estimate.Values];
        double[] gradient = [.. Terms.All.Select(term =>
            term < Term.Distance && !Problem[term].IsFixed ? Gum.Sensitivity(LocalCurvature, values, (int)term, Estimate.Uncertainty(term)) : 0)];
        return RadiusOf(Curvature with { Value = LocalCurvature(values), StandardUncertainty = Estimate.UncertaintyOf(gradient) });

        double LocalCurvature(ReadOnlySpan<double> terms)
        {
            var point = new SurfaceShape(terms).At(new Vector<double>(h));
            return point.Bend[0] / Math.Pow(1 + (point.Slope[0] * point.Slope[0]), 1.5);
        }
    }

    /// <summary>Fits again and again with every uncertain input drawn afresh, and gives the distribution of the radius (JCGM 101).</summary>
    public MonteCarloResult RunMonteCarlo(MonteCarloOptions options, CancellationToken cancellation = default) =>
        SurfaceTrials.Run(this, options, cancellation);

    /// <summary>The result as it may be judged: where the points fail the χ² test, with u widened by √(χ²/ν). Its <see cref="Lens"/> is so already.</summary>
    internal SurfaceResult Widened()
    {
        if (IsWidened || ScaledRadius is null)
        {
            return this;
        }

        // The warnings quote the uncertainty both before and after.
        _ = Warnings;
        var ratio = ChiSquared / DegreesOfFreedom;
        var budget = SurfaceBudget.Of(Estimate, Problem, Geometry.Calibration, SpotUncertaintyIsEstimated);
        budget.Add(new("excess scatter", (ratio - 1) * Math.Pow(Curvature.StandardUncertainty, 2)) { Type = EvaluationType.A });
        var widened = (SurfaceResult)MemberwiseClone();
        widened.IsWidened = true;
        widened.Curvature = Curvature with { StandardUncertainty = Math.Sqrt(ratio) * Curvature.StandardUncertainty };
        widened.Radius = RadiusOf(widened.Curvature);
        widened.Budget = widened.IsFlat ? budget : SurfaceBudget.ForRadius(budget, Radius.Value);
        return widened;
    }

    /// <summary>The covariance of two scans' curvatures that comes of their sharing a rig calibration. Zero if they do not.</summary>
    internal double CurvatureCovariance(SurfaceResult other) => Geometry.Calibration is { } shared && shared.Id == other.Geometry.Calibration?.Id
        ? shared.Propagate(Estimate.Sensitivities, other.Estimate.Sensitivities)
        : 0;

    internal Quantity QuantityOf(Term term) => new(Estimate[term], Estimate.Uncertainty(term), _coverageFactor, term.Unit());

    internal static Quantity RadiusOf(Quantity curvature) =>
        new(1 / curvature.Value, curvature.StandardUncertainty / (curvature.Value * curvature.Value), curvature.CoverageFactor, "mm");
}
