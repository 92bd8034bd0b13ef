using System.CommandLine;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Tables;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Cli.Lenses;

internal static class PowerCommand
{
    private static readonly Option<bool> Certify = new("--certificate") { Description = "Issue a certificate, and store it in the data folder." };

    public static Command Create()
    {
        var file = new Argument<string?>("FILE")
        {
            Description = "A table of lenses, whose columns are named as the options are (r1, u_r1, …). Options fill what it leaves blank.",
            DefaultValueFactory = _ => null,
        };
        return new Command("power", "Find the back vertex power of a lens or a set, with budget, verdict and certificate.") { file }
            .With(LensOptions.For())
            .With([LensOptions.Tolerances, LensOptions.GuardBand, CommonOptions.MonteCarlo, CommonOptions.Seed, CommonOptions.Data, Certify])
            .With(LensOptions.ForCertificate)
            .Runs(context => Run(context, context.Get(file)));
    }

    private static void Run(CommandContext context, string? path)
    {
        if (!context.Get(Certify) && LensOptions.ForCertificate.FirstOrDefault(option => context.Get(option) is not null) is { } stray)
        {
            throw new BadInputException($"{stray.Name} is for a certificate; add {Certify.Name} to issue one.");
        }

        var (entries, columns, warnings) = Entries(LensOptions.Entry(context), path);
        var scheme = LensOptions.Scheme(context);
        var desk = LensOptions.Desk(context);
        var items = Assess(null);
        items = ProgressBar.ShowMonteCarlo(context, Assess) ?? items;
        var certificate = context.Get(Certify) ? desk.Issue(items, scheme, LensOptions.Laboratory(context), LensOptions.Order(context)) : null;
        if (certificate?.WithPaths() is { } record)
        {
            context.Show(() => record with { Columns = columns, Warnings = [.. warnings, .. record.Warnings] }, screen => Describe(screen).Issued(record));
        }
        else
        {
            context.Show(() => PowerAnswer.Of(items, scheme, warnings) with { Columns = columns }, screen => Describe(screen));
        }

        Screen Describe(Screen screen) => screen.Assessments(items, scheme).Facts(columns.Facts()).Warnings(warnings);

        List<Assessment> Assess(MonteCarloOptions? trials) => [.. entries.Select((entry, index) =>
        {
            var share = trials is null ? null : trials with { Progress = new Share(trials, index, entries.Count) };
            try
            {
                var lens = entry.Describe(desk.Scan);
                return new LensAssessor(scheme, share, context.Cancellation)
                    .Assess(lens.Name.Length == 0 && entries.Count > 1 ? lens with { Name = Invariant($"no. {index + 1}") } : lens);
            }
            catch (BadInputException error) when (entry.Place is not null)
            {
                throw new BadInputException($"{entry.Place}: {error.Message}", error);
            }
        })];
    }

    private static (List<LensEntry> Entries, ColumnsAnswer? Columns, List<Warning> Warnings) Entries(LensEntry options, string? path)
    {
        if (path is null)
        {
            return options.Names.Any()
                ? ([options], null, [])
                : throw new BadInputException("Give a table of lenses, or one lens by --r1, --r2, --t and --n or --glass. See --help.");
        }

        var (entries, columns, warnings) = LensTable.Read(path);
        var taken = entries.SelectMany(entry => entry.FillFrom(options)).ToHashSet();
        warnings.AddRange(options.Names.Except(taken).Select(name =>
            new Warning("unused-option", $"--{name.Replace('_', '-')} was not used, as every row of the table has its own {name}.")));
        return (entries, columns, warnings);
    }

    /// <summary>One lens's trials, as a part of the whole set's.</summary>
    private sealed class Share(MonteCarloOptions whole, int index, int count) : IProgress<int>
    {
        public void Report(int value) => whole.Progress?.Report((int)((((long)index * whole.Trials) + value) / count));
    }
}
