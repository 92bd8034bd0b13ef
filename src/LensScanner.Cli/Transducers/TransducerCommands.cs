using System.CommandLine;

namespace LensScanner.Cli.Transducers;

internal static class TransducerCommands
{
    public static Command[] All() => [];
}
