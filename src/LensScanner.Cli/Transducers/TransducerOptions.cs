using System.CommandLine;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Tables;
using LensScanner.Documents.Transducers;
using LensScanner.Metrology;
using LensScanner.Metrology.Calibration;

namespace LensScanner.Cli.Transducers;

/// <summary>The arguments and options that the transducer and calibration commands share, and the files that they name.</summary>
internal static class TransducerOptions
{
    public static Argument<string> TableFile { get; } = new("FILE") { Description = "A table: CSV, text, an instrument's export or an Excel workbook." };

    public static Argument<string> Model { get; } = new("MODEL") { Description = "A model saved by 'transducer fit', 'adjust' or 'assemble'." };

    public static Option<string> Output { get; } = CommonOptions.Text("--output", "COLUMN", "The column to be found from the others. Default: Z or Q, or else the last.");

    public static Option<string> Inputs { get; } =
        CommonOptions.Text("--inputs", "A,B,…", "The input columns, the signal first. Default: every other column.");

    public static Option<string> SaveModel { get; } = CommonOptions.Text("--save", "MODEL", "Where to save the model, as JSON.");

    public static (Samples Samples, ColumnsAnswer Columns, List<Warning> Warnings, bool Synthetic) ReadSamples(this CommandContext context)
    {
        var output = context.Get(Output);
        var inputs = context.Get(Inputs)?.Split(',', StringSplitOptions.TrimEntries);
        var table = TableReader.Read(context.Get(TableFile), [.. inputs ?? [], .. output is null ? [] : new[] { output }]);
        var samples = table.ToSamples(output, inputs);
        var warnings = new List<Warning>();
        return (samples, table.Use.Report(warnings), warnings, table.IsSynthetic());
    }

    /// <summary>A list such as 0.1,0.2. Null if the option is not given.</summary>
    public static double[]? Numbers(this CommandContext context, Option<string> option) => context.Get(option) is { } text
        ? Array.ConvertAll(text.Split(','), part => CommonOptions.ParseNumber(part)
            ?? throw new BadInputException($"{option.Name} is '{text}', but takes numbers with commas between them."))
        : null;

    /// <summary>Saves where an option says, if it is given, but never over a file that the command reads.</summary>
    /// <returns>The file's full path.</returns>
    public static string? SaveAs(this CommandContext context, Option<string> option, Func<string> text, params string?[] kept)
    {
        if (context.Get(option) is not { } path)
        {
            return null;
        }

        return kept.Any(other => other is not null && Path.GetFullPath(other) == Path.GetFullPath(path))
            ? throw new BadInputException($"{option.Name} would overwrite {path}, which this command needs; give another name.")
            : CommandContext.Save(path, text());
    }

    /// <summary>Writes the page where --report says, or else into the data folder under the table's name.</summary>
    public static string SaveReport(this CommandContext context, string kind, string html, params string?[] kept)
    {
        var table = context.Get(TableFile);
        return context.SaveAs(CommonOptions.Report, () => html, [table, .. kept])
            ?? CommandContext.Save(Path.Combine(context.DataFolder, "reports", $"{kind}-{Path.GetFileNameWithoutExtension(table)}.html"), html);
    }

    public static Screen Notice(this Screen screen, bool synthetic) => synthetic ? screen.Banner(TransducerText.SyntheticNotice) : screen;
}
