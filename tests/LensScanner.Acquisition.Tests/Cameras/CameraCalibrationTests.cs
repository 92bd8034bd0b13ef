using LensScanner.Metrology;
using LensScanner.Metrology.Imaging;
using LensScanner.Simulation.Cameras;

namespace LensScanner.Acquisition.Tests.Cameras;

/// <summary>The calibration against the simulator's camera, which has a lens of another form and shares no formula with it.</summary>
public class CameraCalibrationTests
{
    [Theory]
    [InlineData(1280, 120, 0.03, false)]
    [InlineData(640, 140, 0.6, false)]
    [InlineData(640, 70, 1.6, true)]
    [InlineData(640, 100, 3.1, true)]
    public void Every_pixel_among_the_dots_maps_to_its_true_place_however_the_camera_is_turned(
        int width, double halfField, double roll, bool mirrored)
    {
        var optics = new CameraOptics(width, width * 3 / 4, halfField, roll);
        var picture = PictureOfTarget(optics);
        for (var row = 0; mirrored && row < picture.Height; row++)
        {
            picture.Pixels.AsSpan(row * width, width).Reverse();
        }

        var (calibration, warnings) = CameraCalibrator.Calibrate(picture, 10, "picture");

        var errors = new List<double>();
        for (var row = 30; row < picture.Height - 30; row += 10)
        {
            for (var column = 30; column < width - 30; column += 10)
            {
                var (truth, mapped) = (optics.SeenBy(column, row), calibration.Map.ToScreen(mirrored ? width - 1 - column : column, row));
                errors.AddRange(calibration.Covered.Contains(truth.X, truth.Y) ? [double.Hypot(mapped.X - truth.X, mapped.Y - truth.Y)] : []);
            }
        }

        var rms = Math.Sqrt(errors.Average(error => error * error));
        TestContext.Current.SendDiagnosticMessage(
            $"{calibration.Dots} dots, residual {calibration.Residual:F4} mm, error {rms:F4} rms and {errors.Max():F4} at most");
        Assert.DoesNotContain(warnings, warning => warning.Code == "poor-calibration");
        Assert.InRange(errors.Max() / optics.MillimetresPerPixel, 0, 0.1);
        Assert.InRange(rms, 0, 1.5 * calibration.Residual);
    }

    [Fact]
    public void A_smudged_dot_is_left_out_and_reported()
    {
        var optics = new CameraOptics(640, 480, 70);
        var picture = PictureOfTarget(optics);
        var (column, row) = optics.ImageOf(41.9, 20);
        for (var y = (int)row - 3; y <= row + 3; y++)
        {
            picture.Pixels.AsSpan(y * 640 + (int)column - 1, 4).Fill(20);
        }

        var (calibration, warnings) = CameraCalibrator.Calibrate(picture, 10, "picture");

        Assert.Equal("dots-left-out", Assert.Single(warnings).Code);
        Assert.InRange(calibration.LargestResidual, 0, 0.03);
    }

    [Fact]
    public void A_picture_without_the_marks_is_refused()
    {
        var picture = PictureOfTarget(new CameraOptics(640, 480, 100));
        picture.Pixels.AsSpan(0, 640 * 260).Fill(180);

        Assert.Contains("three large dots", Assert.Throws<BadInputException>(() => CameraCalibrator.Calibrate(picture, 10, "picture")).Message);
    }

    private static Frame PictureOfTarget(CameraOptics optics) =>
        new(
            optics.Width, optics.Height, Array.ConvertAll(new CameraSensor(optics, new Random(1)).ExposeTarget(10), pixel => (ushort)pixel), 255);
}
