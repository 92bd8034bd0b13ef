using System.CommandLine;

namespace LensScanner.Cli.Rigs;

internal static class RigCommands
{
    public static Command[] All() => [InitCommand.Create(), DoctorCommand.Create(), SimulateCommand.Create()];
}
