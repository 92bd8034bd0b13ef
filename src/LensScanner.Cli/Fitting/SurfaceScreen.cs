using LensScanner.Cli.Shell;
using LensScanner.Documents;
using LensScanner.Documents.Surfaces;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Cli.Fitting;

internal static class SurfaceScreen
{
    private const int MostPointRadii = 100;

    public static Screen Surface(this Screen screen, SurfaceResult result, MonteCarloResult? trials)
    {
        screen.Headline(result.Headline(), result.Detail());
        if (result.Lens is { } whole)
        {
            screen.Headline(whole.Headline(), whole.Detail());
        }

        screen.Line().Facts(result.Facts());
        if (result.LocalRadii() is [_, ..] local)
        {
            screen.Table(local.ToTable());
        }

        if (result.Method == SurfaceMethod.PerPoint && result.Readings.Count <= MostPointRadii)
        {
            screen.Table(result.PointRadii().ToTable());
        }

        screen.Line().Line($"Uncertainty budget of {(result.IsFlat ? "the curvature" : "R")}").Table(result.Budget.ToTable(result.BudgetUnit));
        if (result.Lens is { } lens)
        {
            screen.Line("Uncertainty budget of the power").Table(lens.PowerBudget.ToTable(lens.Power.Unit));
        }

        return trials is null ? screen : screen.Line($"Monte Carlo: {trials.Describe(result.Radius)}");
    }

    /// <summary>Runs the check that --monte-carlo asks for, and adds a warning if the first-order result fails it.</summary>
    public static MonteCarloResult? CheckByMonteCarlo(CommandContext context, SurfaceResult? result, List<Warning> warnings)
    {
        var trials = result is null ? null : ProgressBar.ShowMonteCarlo(context, options => result.RunMonteCarlo(options, context.Cancellation));
        if (trials?.Validate(result!.Radius).Holds == false)
        {
            warnings.Add(new("first-order-fails", "Monte Carlo does not confirm R ± U, so use the Monte Carlo interval."));
        }

        return trials;
    }
}
