using System.Globalization;
using System.Xml.Linq;
using LensScanner.Acquisition.Cameras;
using LensScanner.Devices.Cameras;
using LensScanner.Documents.Images;
using LensScanner.Metrology.Imaging;
using LensScanner.Simulation.Cameras;
using Spot = LensScanner.Simulation.Bench.Spot;

namespace LensScanner.Cli.Tests.Cameras;

public sealed class CameraCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly CameraSensor _sensor = new(new(640, 480, 70), new Random(1));

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_picture_of_the_target_lets_spots_be_read_in_mm()
    {
        var calibration = _folder.PathOf("camera.json");
        var report = await CommandLine.JsonAsync(
            "camera", "calibrate", Save("target.pgm", _sensor.ExposeTarget(9.95)), "--pitch", "9.95", "--save", calibration);
        var picture = Save("spot.pgm", _sensor.Expose([new Spot(41.3, -12.2, 1.5, 1, false), new Spot(38, -12.2, 1.5, 0.3, true)], 0.7));

        var spot = await CommandLine.JsonAsync("spot", picture, "--calibration", calibration);

        Assert.InRange((double)report["residual"]!, 0, 0.01);
        Assert.Equal(_sensor.Optics.ImageOf(41.3, -12.2).Column, (double)spot["x"]!["value"]!, 0.05);
        Assert.Equal("px", (string?)spot["y"]!["unit"]);
        Assert.Equal(41.3, (double)spot["screen"]!["x"]!["value"]!, 0.015);
        Assert.Equal(-12.2, (double)spot["screen"]!["y"]!["value"]!, 0.015);
        Assert.Empty(spot["warnings"]!.AsArray());

        var text = File.ReadAllText(calibration);
        Assert.Contains("reads up to 1", await RefusalWith(text.Replace("\"version\": 1", "\"version\": 2", StringComparison.Ordinal)));
        Assert.Contains("is for 320 × 480", await RefusalWith(text.Replace("\"width\": 640", "\"width\": 320", StringComparison.Ordinal)));
        Assert.Contains("lacks the coefficient k2", await RefusalWith(text.Replace("\"k2\"", "\"k9\"", StringComparison.Ordinal)));
        Assert.Contains("is not a camera calibration", await RefusalWith(text[..200]));

        Task<string> RefusalWith(string changed) =>
            CommandLine.RefusalAsync("spot", picture, "--calibration", _folder.Write("changed.json", changed));
    }

    [Fact]
    public async Task A_dark_picture_has_no_spot_and_a_burnt_one_is_warned_of()
    {
        Assert.Contains("no spot in dark.pgm", await CommandLine.RefusalAsync("spot", Save("dark.pgm", _sensor.Expose([], 0))));

        var burnt = await CommandLine.JsonAsync("spot", Save("burnt.pgm", _sensor.Expose([new Spot(0, 0, 2, 1, false)], 12)));
        Assert.Equal("saturated", (string?)burnt["warnings"]![0]!["code"]);
    }

    // JPEG smooths the dark background, so the noise there says nothing of the error that its rounding makes in the spot.
    [Fact]
    public async Task A_JPEG_file_gives_the_uncertainty_that_the_same_picture_from_a_camera_does()
    {
        var jpeg = Jpeg.Encode(_sensor.Expose([new Spot(5, 3, 3, 1, false)], 5), 640, 480, quality: 50);
        File.WriteAllBytes(_folder.PathOf("spot.jpg"), jpeg);
        var fromCamera = SpotFinder.Find(CompressedFrame.Decode(jpeg)!.ToFrame())!;
        var withoutRounding = SpotFinder.Find(ImageFile.Decode(jpeg, "spot.jpg"))!;

        var x = (await CommandLine.JsonAsync("spot", _folder.PathOf("spot.jpg")))["x"]!;

        Assert.Equal(fromCamera.X.StandardUncertainty, (double)x["u"]!, 1e-9);
        Assert.NotEqual(withoutRounding.X.StandardUncertainty, (double)x["u"]!, 1e-4);
        Assert.Equal(_sensor.Optics.ImageOf(5, 3).Column, (double)x["value"]!, 3 * (double)x["u"]!);
    }

    [Fact]
    public async Task The_target_is_drawn_at_true_size_with_its_marks()
    {
        await CommandLine.JsonAsync("camera", "target", "--pitch", "7.5", "--columns", "9", "--rows", "5", "--save", _folder.PathOf("t.svg"));

        var svg = XElement.Load(_folder.PathOf("t.svg"));
        var dots = svg.Elements(svg.Name.Namespace + "circle").ToList();
        Assert.Equal(("75mm", "75"), (svg.Attribute("width")!.Value, svg.Attribute("viewBox")!.Value.Split(' ')[2]));
        Assert.Equal(45, dots.Count);
        Assert.Equal(
            [(0, 0), (15, 0), (0, -7.5)], dots.Where(dot => Number(dot, "r") > 2).Select(dot => (Number(dot, "cx"), Number(dot, "cy"))));
        Assert.Contains("odd numbers", await CommandLine.RefusalAsync("camera", "target", "--rows", "6"));

        static double Number(XElement dot, string name) => double.Parse(dot.Attribute(name)!.Value, CultureInfo.InvariantCulture);
    }

    private string Save(string name, byte[] pixels)
    {
        File.WriteAllBytes(_folder.PathOf(name), Pgm.Encode(new(640, 480, Array.ConvertAll(pixels, pixel => (ushort)pixel), 255), "Simulated"));
        return _folder.PathOf(name);
    }
}
