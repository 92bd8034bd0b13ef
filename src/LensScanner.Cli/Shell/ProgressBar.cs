using LensScanner.Metrology.Uncertainty;
using Spectre.Console;

namespace LensScanner.Cli.Shell;

/// <summary>Progress on standard error: a live bar on a screen, and otherwise a line at each tenth of the way.</summary>
internal sealed class ProgressBar
{
    private readonly Action<double, string> _show;

    private ProgressBar(Action<double, string> show) => _show = show;

    public static async Task<T> ShowAsync<T>(Terminal terminal, string label, Func<ProgressBar, Task<T>> work)
    {
        if (!terminal.ErrorIsScreen)
        {
            return await work(Lines(terminal.Error, label));
        }

        return await Screen.NewConsole(terminal.Error, isScreen: true).Progress().AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 24 }, new PercentageColumn(), new TaskDescriptionColumn { Alignment = Justify.Left })
            .StartAsync(display =>
            {
                var task = display.AddTask(Markup.Escape(label), maxValue: 1);
                return work(new ProgressBar((fraction, status) => (task.Value, task.Description) = (fraction, Markup.Escape($"{label}  {status}"))));
            });
    }

    /// <summary>Runs a Monte Carlo check with the command's --monte-carlo and --seed, or gives null if it has none.</summary>
    public static T? ShowMonteCarlo<T>(CommandContext context, Func<MonteCarloOptions, T> work)
        where T : class => context.Get(CommonOptions.MonteCarlo) is not { } trials
            ? null
            : ShowAsync(context.Terminal, "Monte Carlo", bar => Task.FromResult(work(new()
            {
                Trials = trials,
                Seed = context.Get(CommonOptions.Seed) ?? 1,
                Progress = new Counter(bar, trials),
            }))).GetAwaiter().GetResult();

    /// <summary>May be called from any thread.</summary>
    public void Report(double fraction, string status = "") => _show(fraction, Screen.Printable(status));

    private static ProgressBar Lines(TextWriter writer, string label)
    {
        var shown = 0;
        var gate = new Lock();
        return new ProgressBar((fraction, status) =>
        {
            lock (gate)
            {
                if ((int)(10 * fraction) > shown)
                {
                    shown = (int)(10 * fraction);
                    writer.WriteLine(Invariant($"{label} [{new string('#', shown),-10}] {100 * fraction,3:F0} %  {status}").TrimEnd());
                }
            }
        });
    }

    private sealed class Counter(ProgressBar bar, int total) : IProgress<int>
    {
        public void Report(int value) => bar.Report((double)value / total);
    }
}
