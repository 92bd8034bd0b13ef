using LensScanner.Cli.Shell;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;

namespace LensScanner.Cli.Lenses;

/// <summary>The guided job's questions. They go to standard error, which leaves standard output to the result.</summary>
internal sealed class Interview(CommandContext context)
{
    /// <summary>The answer that leaves the index to be found from the two scans.</summary>
    private const string Measure = "measure";

    /// <returns>Null if the input has ended.</returns>
    public async Task<string?> AskAsync(string question)
    {
        context.Terminal.Error.Write($"{question} ");
        var answer = await Task.Run(context.Terminal.ReadLine).WaitAsync(context.Cancellation);
        if (answer is null || !context.Terminal.ErrorIsScreen)
        {
            context.Terminal.Error.WriteLine();
        }

        return answer?.Trim();
    }

    /// <summary>Asks for the thickness and the glass, where the options gave none.</summary>
    public async Task CompleteAsync(LensEntry entry, bool isOneScan)
    {
        if (!entry.Names.Contains("t"))
        {
            await RequireAsync(entry, "Centre thickness in mm (or several readings):", _ => "t");
            if (!entry.Names.Contains("u_t"))
            {
                await RequireAsync(entry, "The gauge's standard uncertainty in mm (Enter if unknown):", _ => "u_t", mayBeBlank: true);
            }
        }

        if (!entry.Names.Intersect(["n", "glass", "sellmeier"]).Any())
        {
            var question = isOneScan
                ? "Glass (such as N-BK7), or its refractive index at the laser's wavelength:"
                : $"Glass (such as N-BK7), its refractive index, or '{Measure}':";
            await RequireAsync(entry, question, text => text == Measure && !isOneScan ? null : FieldOfMaterial(text));
            var needsWavelength = entry.Names.Contains("glass") || (entry.Names.Contains("n") && !isOneScan);
            if (needsWavelength && !entry.Names.Contains("wavelength"))
            {
                await RequireAsync(entry, "Wavelength in nm, or d or e (Enter if unknown):", _ => "wavelength", mayBeBlank: true);
            }
        }
    }

    /// <summary>Refuses a thickness or a glass that no scan could make sense of, by trying it on a plate.</summary>
    public static void Check(LensEntry entry)
    {
        var lens = entry.WithoutFaces();
        var flat = new Face.OfRadius(Given.Of(double.PositiveInfinity));
        new LensAssessor(new(new DecisionRule())).Assess(lens with
        {
            Front = flat,
            Back = flat,
            Thickness = lens.Thickness ?? Given.Of(1),
            Material = lens.Material is { Index: null, Glass: null } ? lens.Material with { Index = 1.5 } : lens.Material,
        });
    }

    private static string FieldOfMaterial(string answer) => char.IsDigit(answer[0]) ? "n" : "glass";

    /// <summary>A slip of the fingers costs only the question, never the scans.</summary>
    /// <param name="fieldOf">The field that an answer fills, or null for one that fills none.</param>
    private async Task RequireAsync(LensEntry entry, string question, Func<string, string?> fieldOf, bool mayBeBlank = false)
    {
        while (true)
        {
            var answer = await AskAsync(question) ?? (mayBeBlank ? "" : throw new BadInputException("The input ended before the lens was described."));
            if (answer.Length == 0 && mayBeBlank)
            {
                return;
            }

            if (answer.Length > 0 && (fieldOf(answer) is not { } field || TryEnter(entry, field, answer)))
            {
                return;
            }
        }
    }

    private bool TryEnter(LensEntry entry, string name, string answer)
    {
        try
        {
            LensOptions.Enter(entry, LensField.All.Single(field => field.Name == name), answer, "The answer");
            Check(entry);
            return true;
        }
        catch (BadInputException error)
        {
            context.Terminal.Error.WriteLine(Screen.Printable(error.Message));
            entry.Numbers.Remove(name);
            entry.Texts.Remove(name);
            return false;
        }
    }
}
