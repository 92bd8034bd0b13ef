using System.CommandLine;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Images;
using LensScanner.Metrology.Imaging;

namespace LensScanner.Cli.Cameras;

internal static class TargetCommand
{
    private const string DefaultFile = "camera-target.svg";

    private static readonly DotTarget Usual = new();
    private static readonly Option<string> Save = CommonOptions.Text("--save", "FILE", $"Where to write the target. Default: {DefaultFile}");
    private static readonly Option<double?> Pitch = CommonOptions.Positive("--pitch", Invariant($"The dot spacing in mm. Default: {Usual.Pitch}"));
    private static readonly Option<int?> Columns =
        CommonOptions.Count("--columns", $"The number of columns, which must be odd. Default: {Usual.Columns}", 5, DotTarget.MostPerSide);
    private static readonly Option<int?> Rows = CommonOptions.Count("--rows", $"The number of rows, which must be odd. Default: {Usual.Rows}", 5, DotTarget.MostPerSide);

    public static Command Create() =>
        new Command("target", "Draw the dot target to print, as SVG at true size.") { Save, Pitch, Columns, Rows }.Runs(Run);

    private static void Run(CommandContext context)
    {
        var target = new DotTarget(context.Get(Pitch) ?? Usual.Pitch, context.Get(Columns) ?? Usual.Columns, context.Get(Rows) ?? Usual.Rows);
        var file = CommandContext.Save(context.Get(Save) ?? DefaultFile, TargetDrawing.Svg(target));
        context.Show(
            () => new CameraTargetAnswer(file, target.Pitch, target.Columns, target.Rows),
            screen => screen.Line($"Wrote {file}")
                .Line($"Print it at 100 %, measure a whole row, and give that / {target.Columns - 1} as --pitch to 'camera calibrate'."));
    }
}
