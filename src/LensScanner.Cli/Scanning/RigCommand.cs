using System.CommandLine;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Storage;
using LensScanner.Cli.Shell;

namespace LensScanner.Cli.Scanning;

internal static class RigCommand
{
    public static Command Create() => new("rig", "Calibrate the rig, check it, or resume it after a stop.")
    {
        RigCalibrateCommand.Create(),
        RigCheckCommand.Create(),
        CalibrationsCommand.Create(),
        new Command("resume", "Clear the hold after a stop, a full disk, a stall, a limit switch or a failed check. Nothing moves.") { CommonOptions.Rig, CommonOptions.Data }
            .Runs(Resume),
    };

    private static void Resume(CommandContext context)
    {
        using var store = JobStore.OpenIfThere(context.DataFolder);
        var lifted = store is null ? null : HoldKeeper.LiftStored(store, context.Terminal.Clock);
        var words = lifted is null ? $"There is no hold in {context.DataFolder}." : $"The rig may move again. It was held for this reason: {lifted.Reason}";
        context.Show(() => new ResumeAnswer(lifted?.ToAnswer()), screen => screen.Line(words));
    }
}
