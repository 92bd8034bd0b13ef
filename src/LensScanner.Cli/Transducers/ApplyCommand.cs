using System.CommandLine;
using System.Globalization;
using LensScanner.Cli.Shell;
using LensScanner.Documents;
using LensScanner.Documents.Tables;
using LensScanner.Documents.Transducers;
using LensScanner.Metrology;
using LensScanner.Metrology.Calibration;
using LensScanner.Metrology.Uncertainty;
using static LensScanner.Cli.Transducers.TransducerOptions;

namespace LensScanner.Cli.Transducers;

internal static class ApplyCommand
{
    private const int RowsShown = 100;

    private static readonly Option<string> Save = CommonOptions.Text("--save", "CSV", "Where to save the readings with their results.");

    private static readonly Option<bool> Budget = new("--budget") { Description = "Give each value's uncertainty budget." };

    public static Command Create() =>
        new Command("apply", "Evaluate a table of readings. A column u_NAME gives the standard uncertainty of the input NAME.")
        {
            Model, TableFile, Save, Budget,
        }.Runs(Run);

    private static void Run(CommandContext context)
    {
        var transducer = TransducerFile.Load(context.Get(Model));
        var table = TableReader.Read(context.Get(TableFile), [.. transducer.Inputs.Select(input => input.Name)]);
        var rows = Evaluate(transducer, table);
        var warnings = Check(transducer, table, rows).ToList();
        var synthetic = transducer.Synthetic || table.IsSynthetic();
        var withBudget = context.Get(Budget);
        var columns = table.Use.Report(warnings);
        var saved = context.SaveAs(Save, () => ToCsv(transducer, rows, synthetic), context.Get(TableFile), context.Get(Model));
        context.Show(
            () => new AppliedAnswer(rows.ConvertAll(row => new AppliedValue(row.Value, withBudget)), synthetic, warnings) { Columns = columns },
            screen =>
            {
                screen.Notice(synthetic).Table(ToTable(transducer, rows.Take(RowsShown)));
                foreach (var (index, row) in rows.Take(withBudget ? RowsShown : 0).Index())
                {
                    screen.Line($"{table.Place(index)}: {row.Value.Quantity}").Table(row.Value.Budget.ToTable(transducer.Output.Unit));
                }

                var more = rows.Count > RowsShown ? $"The first {RowsShown} of {rows.Count} rows are shown; --save and --json give them all. " : "";
                screen.Line($"{more}U covers about 95 %.{(saved is null ? "" : $" Saved to {saved}")}").Facts(columns.Facts()).Warnings(warnings);
            });
    }

    private static List<Row> Evaluate(Transducer transducer, Table table)
    {
        table.CheckRows();
        var inputs = LeastSquares.Transposed([.. transducer.Inputs.Select(input => table.Values(input).Values)]);
        var uncertainties = LeastSquares.Transposed([.. transducer.Inputs.Select(table.Uncertainties)]);
        var values = ParallelEnumerable.Range(0, table.RowCount).AsOrdered().Select(row => transducer.Evaluate(inputs[row], uncertainties[row])).ToList();
        return [.. values.Select((value, row) => new Row(
            inputs[row], value ?? throw new BadInputException($"{table.Place(row)}: the model has no value so far outside its range.")))];
    }

    private static IEnumerable<Warning> Check(Transducer transducer, Table table, List<Row> rows)
    {
        foreach (var input in transducer.Characteristics.SelectMany(one => one.Inputs).DistinctBy(input => input.Name))
        {
            if (Rows(value => value.Extrapolated.Contains(input.Name)) is { } outside)
            {
                yield return new("extrapolation", $"{outside}: outside the calibrated range, {input.RangeText()}. The error there may exceed U.");
            }
        }

        if (Rows(value => value.FarFromPoints) is { } far)
        {
            yield return new("extrapolation", $"{far}: no calibration point was near this combination of inputs. The error there may exceed U.");
        }

        string? Rows(Func<TransducerValue, bool> isFlagged) => rows.Count(row => isFlagged(row.Value)) is > 0 and var count
            ? table.Place(rows.FindIndex(row => isFlagged(row.Value))) + (count > 1 ? $" and {count - 1} more" : "")
            : null;
    }

    private static TextTable ToTable(Transducer transducer, IEnumerable<Row> rows) => new(
        [.. transducer.Inputs.Select(input => input.Label), $"{transducer.Output.Label} ± U", "Note"],
        [.. rows.Select(row => (string[])
        [
            .. row.Inputs.Select(Rounding.Trimmed), Rounding.Pair(row.Value.Quantity.Value, row.Value.Quantity.ExpandedUncertainty),
            row.Value.IsExtrapolated ? "extrapolated" : "",
        ])],
        TextColumns: 0);

    private static string ToCsv(Transducer transducer, List<Row> rows, bool synthetic)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        var csv = new CsvWriter(text);
        var output = transducer.Output;
        if (synthetic)
        {
            csv.WriteComment(TransducerText.SyntheticNotice);
        }

        csv.WriteRow([.. transducer.Inputs.Select(input => input.Label), output.Label, $"u_{output.Label}", "coverage factor", "extrapolated"]);
        foreach (var (inputs, value) in rows)
        {
            csv.WriteRow([.. inputs, value.Quantity.Value, value.Quantity.StandardUncertainty, value.Quantity.CoverageFactor, value.IsExtrapolated]);
        }

        return text.ToString();
    }

    private sealed record Row(double[] Inputs, TransducerValue Value);
}
