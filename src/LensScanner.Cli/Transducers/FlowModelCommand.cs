using System.CommandLine;
using LensScanner.Acquisition.Flow;
using LensScanner.Cli.Scanning;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Transducers;
using LensScanner.Metrology;

namespace LensScanner.Cli.Transducers;

/// <summary>Shows and changes which model gives the live flow, as the dashboard does.</summary>
internal static class FlowModelCommand
{
    private static readonly Option<string> Use = CommonOptions.Text("--use", "MODEL", "Use this model instead of the one in the rig file.");

    private static readonly Option<bool> Revert = new("--revert") { Description = "Go back to the rig file's model." };

    public static Command Create() => new Command("model", "Show the current flow model, or select another.")
    {
        Use, Revert, CommonOptions.Rig, CommonOptions.Data,
    }.Runs(RunAsync);

    private static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        if (context.Get(Revert) && context.Get(Use) is not null)
        {
            throw new BadInputException($"Give {Use.Name} or {Revert.Name}, not both.");
        }

        var file = RigSession.ReadRigFile(context);
        await using var meter = FlowWiring.Of(context, file).NewMeter(context.DataFolder) ?? throw FlowCommands.NoSensors(file);
        var now = context.Terminal.Clock.GetUtcNow();
        if (context.Get(Use) is { } path)
        {
            meter.Models.Use(TransducerFile.Load(path), [], FlowModelSource.File, $"Read from {Path.GetFileName(path)}.", now);
        }
        else if (context.Get(Revert))
        {
            meter.Models.Revert(now);
        }

        context.Show(meter.Models.ToAnswer, screen => Print(screen, meter.Models));
        return ExitStatus.Done;
    }

    private static void Print(Screen screen, ModelKeeper models)
    {
        if (models.Current is not { } model)
        {
            screen.Line("No model is in use, so only the readings are recorded.").Warnings(models.Warnings);
            return;
        }

        var origin = models.Choice is { } choice ? Invariant($"{choice.Description} In use since {choice.Time:yyyy-MM-dd HH:mm}Z.") : "The rig file's.";
        var ranges = model.Transducer.Inputs.Concat(model.Conditions).Select(TransducerText.RangeText);
        screen.Notice(model.IsSynthetic).Facts([("Model", origin), ("Valid for", string.Join("; ", ranges))]).Warnings(models.Warnings);
    }
}
