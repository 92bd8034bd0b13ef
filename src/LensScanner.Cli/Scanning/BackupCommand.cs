using System.CommandLine;
using LensScanner.Acquisition.Storage;
using LensScanner.Cli.Shell;

namespace LensScanner.Cli.Scanning;

internal static class BackupCommand
{
    private static readonly Argument<string> Folder = new("FOLDER") { Description = "A new folder. It becomes a data folder that --data can name." };

    public static Command Create() => new Command("backup", "Copy the data folder as it is at one moment, also while it is in use.") { Folder, CommonOptions.Data }.Runs(Run);

    private static void Run(CommandContext context)
    {
        var backup = Backup.Make(context.DataFolder, context.Get(Folder));
        var contents = Invariant($"{backup.Runs} runs, {backup.Recordings} recordings and {backup.Certificates} certificates");
        context.Show(() => backup, screen => screen.Line($"{backup.Folder} now holds {contents}."));
    }
}
