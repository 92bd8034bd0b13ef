using LensScanner.Documents.Reports;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Documents.Surfaces;

internal static class SurfaceReport
{
    /// <summary>The result, its budget and its plots.</summary>
    public static ReportPage Surface(this ReportPage page, SurfaceResult result, IReadOnlyCollection<Warning> warnings, MonteCarloResult? trials = null)
    {
        page.Headline(result.Headline(), result.Detail());
        if (result.Lens is { } whole)
        {
            page.Headline(whole.Headline(), whole.Detail());
        }

        page.Warnings(warnings).Facts(result.Facts()).LensSection(result).Section("Uncertainty budget").Table(result.Budget.ToTable(result.BudgetUnit));
        if (trials is not null)
        {
            page.Paragraph($"Monte Carlo: {trials.Describe(result.Radius)}");
        }

        if (result.Lens is { } lens)
        {
            page.Section("Uncertainty budget of the power").Table(lens.PowerBudget.ToTable(lens.Power.Unit));
        }

        page.Section("Points and fit").Measurements(result).Form(result);
        if (!result.IsFlat)
        {
            page.Section("Local radius").Radii(result);
        }

        if (result.LocalRadii() is [_, ..] local)
        {
            page.Table(local.ToTable());
        }

        return page.Criterion(result).Section("The bench, as stated").Facts(result.Settings());
    }
}
