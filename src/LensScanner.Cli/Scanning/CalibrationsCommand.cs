using System.CommandLine;
using LensScanner.Acquisition.Calibrating;
using LensScanner.Acquisition.Storage;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Scans;
using LensScanner.Metrology;

namespace LensScanner.Cli.Scanning;

internal static class CalibrationsCommand
{
    private static readonly Argument<string> Id = new("ID") { Description = "A calibration's id, or 'last'." };
    private static readonly Argument<string> Date = new("DATE") { Description = "The last day on which it is valid, such as 2027-06-30, or 'never'." };

    public static Command Create() => new Command("calibrations", "List the rig's calibrations, each with its change since the one before.")
    {
        CommonOptions.Data,
        new Command("withdraw", "Take a calibration out of use, and mark the runs that used it.") { Id, NoteCommands.Reason, OperatorOption.Option, CommonOptions.Data }
            .Runs(context => Change(context, register => register.Withdraw(context.Get(Id), NoteCommands.ReadReason(context)))),
        new Command("expire", "Set a calibration's expiry date.") { Id, Date, CommonOptions.Data }
            .Runs(context => Change(context, register => register.SetExpiry(context.Get(Id), context.Get(Date) == "never" ? null : context.Get(Date)))),
    }.Runs(List);

    private static void List(CommandContext context)
    {
        using var store = RunStore.OpenIfThere(context.DataFolder);
        var list = store is null ? new([]) : new CalibrationRegister(store, context.Terminal.Clock).List();
        context.Show(() => list, screen => screen.TableOr(list.Calibrations.ToTable(), $"There are no calibrations in {context.DataFolder}."));
    }

    private static void Change(CommandContext context, Func<CalibrationRegister, CalibrationEntry> change)
    {
        using var store = RunStore.OpenIfThere(context.DataFolder) ?? throw new BadInputException($"There are no calibrations in {context.DataFolder}; see --data.");
        var entry = change(new(store, context.Terminal.Clock));
        context.Show(() => entry, screen => screen.Table(new[] { entry }.ToTable()));
    }
}
