using System.CommandLine;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Tables;
using LensScanner.Documents.Transducers;
using LensScanner.Metrology;
using LensScanner.Metrology.Calibration;
using static LensScanner.Cli.Transducers.TransducerOptions;

namespace LensScanner.Cli.Transducers;

/// <summary>Commands that work on saved models alone.</summary>
internal static class ModelCommands
{
    // As a part of full scale: far below any transducer's own error.
    private const double HarmlessRounding = 1e-7;

    private static readonly Argument<string[]> Models = new("MODEL") { Description = "The models to join.", Arity = new(2, CalibrationLimits.Characteristics) };

    public static Command Assemble() =>
        new Command("assemble", "Join models, connecting each output to the inputs of the same name.") { Models, SaveModel }.Runs(RunAssemble);

    public static Command Export() =>
        new Command("export", "Write a model's coefficients in nested powers, as CSV, for a spreadsheet or firmware.") { Model }.Runs(RunExport);

    private static void RunAssemble(CommandContext context)
    {
        var assembly = new Transducer([.. context.Get(Models).SelectMany(path => TransducerFile.Load(path).Characteristics)]);
        var saved = context.SaveAs(SaveModel, () => TransducerFile.ToJson(assembly), context.Get(Models));
        context.Show(
            () => new AssemblyAnswer(assembly.Output.Name, InputAnswer.ListOf(assembly.Inputs), saved),
            screen => screen.Notice(assembly.Synthetic)
                .Headline(assembly.Output.Label, $"from {string.Join(", ", assembly.Inputs.Select(input => input.Label))}")
                .Facts(
                [
                    ("Steps", string.Join("; then ", assembly.Characteristics.Select(one => one.Signature()))),
                    ("Model", saved ?? "not saved; add --save MODEL"),
                ]));
    }

    private static void RunExport(CommandContext context)
    {
        var transducer = TransducerFile.Load(context.Get(Model));
        var one = transducer.Characteristics is [var only]
            ? only
            : throw new BadInputException($"{context.Get(Model)} is an assembly: export each of its characteristics.");
        var form = NestedForm.Of(one);
        var gain = NestedForm.GainOf(one);
        Warning[] warnings = form.RoundingError <= HarmlessRounding
            ? []
            : [new("rounding", Invariant($"Plain powers lose {form.RoundingError:0e0} of full scale here, even in double precision; use lower degrees."))];
        if (context.WantsJson)
        {
            context.WriteJson(new CoefficientsAnswer(
                one.NestedFormula(),
                InputAnswer.ListOf(one.Inputs),
                CoefficientsAnswer.Nested(form),
                gain is null ? null : CoefficientsAnswer.Nested(gain),
                Offset: one.Correction?.Coefficients[^1],
                one.Synthetic,
                warnings));
            return;
        }

        var csv = new CsvWriter(context.Terminal.Out);
        csv.WriteComment($"{(one.Synthetic ? TransducerText.SyntheticNotice + "\n" : "")}{one.NestedFormula()}");
        csv.WriteComment($"Gives {one.Output.Label} for {string.Join("; ", one.Inputs.Select(input => input.RangeText()))}. Keep every digit.");
        csv.WriteRow(["sum", .. one.Inputs.Select((_, input) => TransducerText.IndexName(input)), "coefficient"]);
        foreach (var (name, sum) in gain is null ? [("c", form)] : new[] { ("c", form), ("g", gain) })
        {
            foreach (var (powers, coefficient) in sum.Powers.Zip(sum.Coefficients))
            {
                csv.WriteRow([name, .. powers, coefficient]);
            }
        }

        new Screen(context.Terminal.Error, context.Terminal.ErrorIsScreen).Warnings(warnings);
    }
}
