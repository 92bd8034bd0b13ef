using System.CommandLine;
using LensScanner.Acquisition.Cameras;
using LensScanner.Cli.Shell;
using LensScanner.Devices.Rigs;
using LensScanner.Documents.Images;
using LensScanner.Documents.Tables;
using LensScanner.Metrology;
using LensScanner.Metrology.Imaging;
using LensScanner.Simulation;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Cameras;

namespace LensScanner.Cli.Cameras;

internal static class CalibrateCommand
{
    private const string DefaultFile = "camera.json";
    private const string SimulatedNote = "Simulated picture of the camera target";

    private static readonly Argument<string> Image = new("IMAGE")
    {
        Description = "The camera's picture of the target. Or give --rig, to take one now.",
        DefaultValueFactory = _ => "",
    };

    private static readonly Option<string> Rig = CommonOptions.Text("--rig", "FILE", "Take the picture with the camera of this rig file.");
    private static readonly Option<double?> Pitch =
        CommonOptions.Positive("--pitch", "The dot spacing in mm, as measured on the print. Default: 10");
    private static readonly Option<string> Save =
        CommonOptions.Text("--save", "FILE", $"Where to write the calibration. Default: where the rig file looks for it, or {DefaultFile}");
    private static readonly Option<int?> Width =
        CommonOptions.Count("--width", "With --rig: the picture's width in pixels. Default: 1280, or what an HTTP camera sends", 16, 7000);
    private static readonly Option<int?> Height = CommonOptions.Count("--height", "With --rig: its height. Default: 960", 16, 7000);
    private static readonly Option<string> Picture = CommonOptions.Text("--picture", "FILE", "With --rig: keep the picture, as PGM.");

    public static Command Create() =>
        new Command("calibrate", "Map pixels to mm from a picture of the target.") { Image, Rig, Pitch, Save, Width, Height, Picture }
            .Runs(RunAsync);

    private static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        var rigFile = context.Get(Rig) is { } path ? RigFile.Load(path) : null;
        var target = (context.Get(Image), rigFile) switch
        {
            ({ Length: > 0 } image, null) => new TargetPicture(ImageFile.Read(image), InputFile.NameOf(image), IsKeptFromSimulation(image)),
            ("", { } rig) => await TakePictureAsync(rig, context),
            _ => throw new BadInputException("Give either a picture of the target or --rig FILE."),
        };
        var (calibration, warnings) = target.Calibrate(context.Get(Pitch) ?? UsualPitch(rigFile));
        var text = CalibrationFile.ToJson(calibration);
        var named = rigFile?.Settings.Detector.Calibration is { } name ? rigFile.PathOf(name) : null;
        var file = CommandContext.Save(context.Get(Save) ?? named ?? DefaultFile, text);
        context.Show(
            () => AnswerJson.Read<CameraCalibrationAnswer>(text) with { File = file, Warnings = warnings },
            screen => (calibration.IsSimulated ? screen.Banner("SIMULATED camera") : screen).Facts(Facts(calibration, file)).Warnings(warnings));
        return ExitStatus.Done;
    }

    private static async Task<TargetPicture> TakePictureAsync(RigFile rig, CommandContext context)
    {
        var detector = rig.Settings.Detector.Driver == Drivers.Camera
            ? rig.Settings.Detector
            : throw new RigFileException($"{rig.Source}: the detector is not a camera.");
        var bench = detector.IsSimulated ? new VirtualBench(rig.Settings, BenchTruth.From(rig), context.Terminal.Clock) : null;
        var simulated = bench is null ? null : new VirtualCamera(bench, bench.Screen);
        (int, int)? size = context.Get(Width) is null && context.Get(Height) is null ? null : (context.Get(Width) ?? 1280, context.Get(Height) ?? 960);
        using var camera = CameraWiring.CameraFor(new(detector, size) { AutoExposure = true }, simulated, context.Terminal.Clock);
        var picture = await TargetPicture.TakeAsync(camera, context.Cancellation);
        if (context.Get(Picture) is { } path)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            await File.WriteAllBytesAsync(path, Pgm.Encode(picture.Frame, picture.IsSimulated ? SimulatedNote : "Picture of the camera target"));
        }

        return picture;
    }

    private static double UsualPitch(RigFile? rig) => rig?.Settings.Detector is { IsSimulated: true } simulated
        ? VirtualCamera.TargetPitchFor(VirtualScreen.HalfWidthOf(simulated))
        : new DotTarget().Pitch;

    /// <summary>A picture kept by --picture says so in the comment of its header.</summary>
    private static bool IsKeptFromSimulation(string image) =>
        File.Exists(image) && File.ReadLines(image).Take(3).Any(line => line.EndsWith(SimulatedNote, StringComparison.Ordinal));

    private static (string, string)[] Facts(CameraCalibration calibration, string file) =>
    [
        (
            "Dots", Invariant($"{calibration.Dots} at a pitch of {calibration.Pitch} mm, in {calibration.Map.Width} × {calibration.Map.Height} pixels")),
        ("Residual", Invariant($"{calibration.Residual:F4} mm (largest {calibration.LargestResidual:F4} mm)")),
        ("Covers x", Invariant($"{calibration.Covered.MinX:F1} to {calibration.Covered.MaxX:F1} mm")),
        ("Covers y", Invariant($"{calibration.Covered.MinY:F1} to {calibration.Covered.MaxY:F1} mm")),
        ("Saved", file),
    ];
}
