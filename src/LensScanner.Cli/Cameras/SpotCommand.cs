using System.CommandLine;
using LensScanner.Acquisition.Cameras;
using LensScanner.Cli.Shell;
using LensScanner.Devices.Cameras;
using LensScanner.Documents.Images;
using LensScanner.Documents.Tables;
using LensScanner.Metrology;
using LensScanner.Metrology.Imaging;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Cli.Cameras;

internal static class SpotCommand
{
    private static readonly Argument<string> Image = new("IMAGE") { Description = "A PGM, PNG, TIFF, BMP or JPEG picture, or - for standard input." };
    private static readonly Option<string> Calibration =
        CommonOptions.Text("--calibration", "FILE", "Give mm on the screen too, by this calibration.");

    public static Command Create() => new Command("spot", "Find the laser spots in a picture.") { Image, Calibration }.Runs(Run);

    private static void Run(CommandContext context)
    {
        var calibration = context.Get(Calibration) is { } path ? CalibrationFile.Read(path) : null;
        var source = InputFile.NameOf(context.Get(Image));
        var frame = Decode(ImageFile.ReadBytes(context.Get(Image)), source);
        if (calibration?.Map is { } map && (map.Width, map.Height) != (frame.Width, frame.Height))
        {
            throw new BadInputException(
                $"{source} is {frame.Width} × {frame.Height} pixels, but the calibration is for {map.Width} × {map.Height}.");
        }

        var survey = ColourMosaic.FindSpots(frame) ?? SpotFinder.FindAll(frame);
        var spot = survey.Main
            ?? throw new BadInputException($"There is no spot in {source}: nothing stands clear of the background.");
        var onScreen = calibration?.ToScreen(spot);
        var warnings = spot.Warnings.ToList();
        if (onScreen is var (x, y) && !calibration!.Covered.Contains(x.Value, y.Value))
        {
            warnings.Add(new("outside-calibration", "The spot lies beyond the dots that the camera was calibrated on, so its mm are a guess."));
        }

        if (calibration is { IsSimulated: true })
        {
            warnings.Add(new("simulated", "The calibration is of a simulated camera."));
        }

        var listed = survey.Spots.Select(one => Listed(one, calibration)).ToList();
        var others = survey.Spots.Where(other => other.Shape != spot.Shape).Select(other => ("Another spot", Describe(other, spot, calibration)));
        context.Show(
            () => new SpotAnswer(spot.X, spot.Y, spot.DiameterX, spot.DiameterY, spot.Level, PositionOf(spot, calibration), warnings) { Spots = listed },
            screen => screen.Facts(Facts(spot, onScreen).Concat(others)).Warnings(warnings));
    }

    /// <summary>A JPEG is decoded as a camera's is, with the steps of its rounding. The files' reader comes first, as it names any fault.</summary>
    private static Frame Decode(byte[] bytes, string source)
    {
        var frame = ImageFile.Decode(bytes, source);
        return ImageFile.IsJpeg(bytes) ? CompressedFrame.Decode(bytes)?.ToFrame() ?? frame : frame;
    }

    private static ScreenPosition? PositionOf(Spot spot, CameraCalibration? calibration) => calibration?.ToScreen(spot) is var (x, y) ? new(x, y) : null;

    private static ListedSpot Listed(Spot spot, CameraCalibration? calibration) =>
        new(spot.X, spot.Y, spot.DiameterX, spot.DiameterY, spot.Level, spot.Light, spot.IsOverlapped, PositionOf(spot, calibration), spot.Warnings);

    private static string Describe(Spot other, Spot main, CameraCalibration? calibration)
    {
        var (x, y) = calibration?.ToScreen(other) ?? (other.X, other.Y);
        var flaws = string.Concat(other.Warnings.Select(warning => $"; {warning.Code}"));
        return Invariant($"x = {x}, y = {y}, with {100 * other.Light / main.Light:F0} % as much light{flaws}");
    }

    private static IEnumerable<(string, string)> Facts(Spot spot, (Quantity X, Quantity Y)? onScreen)
    {
        yield return ("x", Invariant($"{spot.X} (k = {spot.X.CoverageFactor:F2})"));
        yield return ("y", Invariant($"{spot.Y} (k = {spot.Y.CoverageFactor:F2})"));
        if (onScreen is var (x, y))
        {
            yield return ("On the screen", $"x = {x}, y = {y}");
        }

        yield return ("Diameter (4σ)", Invariant($"{spot.DiameterX:F1} × {spot.DiameterY:F1} px"));
        yield return ("Peak", Invariant($"{Math.Round(100 * spot.Level, spot.Level < 0.01 ? 2 : 0)} % of full scale"));
    }
}
