using System.CommandLine;
using LensScanner.Acquisition.Storage;
using LensScanner.Cli.Shell;

namespace LensScanner.Cli.Scanning;

internal static class BackupCommand
{
    private static readonly Argument<string> Folder = new("FOLDER") { Description = "A new folder for the copy, which can then be used with --data." };

    public static Command Create() => new Command("backup", "Copy a consistent snapshot of the data folder, even while it is in use.") { Folder, CommonOptions.Data }.Runs(Run);

    private static void Run(CommandContext context)
    {
        var backup = Backup.Make(context.DataFolder, context.Get(Folder));
        var contents = Invariant($"{backup.Runs} runs, {backup.Recordings} recordings and {backup.Certificates} certificates");
        context.Show(() => backup, screen => screen.Line($"{backup.Folder} now holds {contents}."));
    }
}
