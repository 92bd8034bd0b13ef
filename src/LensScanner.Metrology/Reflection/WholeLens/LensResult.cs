using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.LensPower;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.Reflection;

/// <summary>A lens's back face and its power, from both reflections of one scan. Face 1 is the one toward the beam.</summary>
internal sealed class LensResult
{
    private readonly FitResult _fit;

    /// <param name="widening">The factor on each uncertainty, for spots that scatter more than they should.</param>
    public LensResult(LensFit fit, LensMaterial material, double widening)
    {
        _fit = fit.Whole!;
        Problem = fit.Problem!;
        Rows = fit.Rows!;
        Material = material;
        Values = [.. _fit.Values];

        double[] gradient = [.. Values.Select((_, i) =>
            (Term)i is Term.Curvature or Term.BackCurvature or Term.Thickness or Term.Index ? Gum.Sensitivity(PowerOf, Values, i, _fit.Uncertainty(i)) : 0)];
        var estimate = Estimate.Of(_fit, gradient);
        var budget = SurfaceBudget.Of(estimate, Problem, fit.Front.Geometry.Calibration, fit.Front.SpotUncertaintyIsEstimated);
        var uncertainty = _fit.Uncertainty(gradient);
        if (widening > 1)
        {
            budget.Add(new BudgetLine("excess scatter", ((widening * widening) - 1) * uncertainty * uncertainty) { Type = EvaluationType.A });
        }

        PowerBudget = budget;
        Power = Quantity.Of(PowerOf(Values), widening * uncertainty, LensAssessor.Dioptres, SurfaceBudget.DegreesOfFreedom(budget));
        BackCurvature = new(Values[(int)Term.BackCurvature], widening * _fit.Uncertainty((int)Term.BackCurvature), Power.CoverageFactor, "1/mm");
        BackResiduals = [.. Enumerable.Range(0, Rows.Count).Where(row => !double.IsNaN(Rows.Other!.B[row])).Select(row => (row, estimate.Residuals[^1][row]))];
    }

    /// <summary>The back vertex power, in dioptres, for light that meets the scanned face first.</summary>
    public Quantity Power { get; }

    public IReadOnlyList<BudgetLine> PowerBudget { get; }

    /// <summary>Positive where the centre lies beyond the face, so that a biconvex lens's is negative.</summary>
    public Quantity BackCurvature { get; }

    public Quantity BackRadius => SurfaceResult.RadiusOf(BackCurvature);

    public bool BackIsFlat => BackCurvature.Covers(0);

    /// <summary>Of the two radii, and so of the two curvatures.</summary>
    public double Correlation => _fit.Correlation((int)Term.Curvature, (int)Term.BackCurvature);

    public LensMaterial Material { get; }

    public Stated Thickness => new(Problem[Term.Thickness].Value, Problem[Term.Thickness].Uncertainty);

    public SurfaceProblem Problem { get; }

    public double[] Values { get; }

    /// <summary>The points of both curves. Either spot is NaN where it was not measured.</summary>
    public Readings Rows { get; }

    /// <summary>Each back spot's distance from the fit, over its own uncertainty.</summary>
    public IReadOnlyList<(int Row, double Residual)> BackResiduals { get; }

    /// <summary>In dioptres: 1000 over the effective focal length.</summary>
    public Quantity EquivalentPower
    {
        get
        {
            double[] values = [.. Values];
            double[] gradient = [.. values.Select((_, i) => Gum.Sensitivity(EquivalentPowerOf, values, i, _fit.Uncertainty(i)))];
            var widening = BackCurvature.StandardUncertainty / _fit.Uncertainty((int)Term.BackCurvature);
            return Power with { Value = EquivalentPowerOf(values), StandardUncertainty = widening * _fit.Uncertainty(gradient) };
        }
    }

    /// <summary>Where the back's spot is expected. NaN where it does not come out of the glass.</summary>
    public double[] BackSpots(double[] offsets) => Problem.Model.Predict(Values, offsets, Problem.Screens + 1)[^1];

    private double PowerOf(ReadOnlySpan<double> terms) => Optics.BackVertexPowerOfCurvatures(
        terms[(int)Term.Curvature], terms[(int)Term.BackCurvature], terms[(int)Term.Thickness], terms[(int)Term.Index] + Material.Dispersion);

    private double EquivalentPowerOf(ReadOnlySpan<double> terms) => Optics.EquivalentPowerOfCurvatures(
        terms[(int)Term.Curvature], terms[(int)Term.BackCurvature], terms[(int)Term.Thickness], terms[(int)Term.Index] + Material.Dispersion);
}
