using System.CommandLine;

namespace LensScanner.Cli.Cameras;

internal static class CameraCommands
{
    public static Command[] All() => [];
}
