using System.CommandLine;

namespace LensScanner.Cli.Cameras;

internal static class CameraCommands
{
    public static Command[] All() =>
    [
        SpotCommand.Create(),
        new Command("camera", "Calibrate a camera's pixels to mm on the screen.") { TargetCommand.Create(), CalibrateCommand.Create() },
    ];
}
