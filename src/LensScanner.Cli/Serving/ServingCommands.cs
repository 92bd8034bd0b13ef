using System.CommandLine;

namespace LensScanner.Cli.Serving;

internal static class ServingCommands
{
    public static Command[] All() => [];
}
