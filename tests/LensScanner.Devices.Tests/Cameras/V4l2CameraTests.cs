using System.Runtime.CompilerServices;
using LensScanner.Devices.Cameras;
using LensScanner.Devices.Cameras.V4l2;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Cameras;
using Microsoft.Extensions.Time.Testing;

namespace LensScanner.Devices.Tests.Cameras;

public class V4l2CameraTests
{
    private const int Side = 16;

    private static readonly DetectorSettings Detector = new() { Driver = "camera", Port = "the test's port", Reconnect = 0 };
    private static readonly CameraSettings Settings = new(Detector, (Side, Side));

    private readonly FakeTimeProvider _time = new();
    private byte _scene = 1;
    private byte _count;

    public static TheoryData<string> UncompressedFormats => [.. VideoFormat.All.Where(format => format != VideoFormat.Mjpeg).Select(format => format.Name)];

    [Fact]
    public async Task A_picture_is_exposed_after_it_was_asked_for_even_if_the_camera_is_a_frame_behind()
    {
        var behind = Picture(0);
        var webcam = new SimulatedWebcam(Side, Side, exposure => Interlocked.Exchange(ref behind, Picture(exposure)), _time);
        using var camera = Camera(webcam);

        for (; _scene < 5; _scene++)
        {
            Assert.Equal(_scene, (await camera.CaptureAsync(null, default)).Pixels[0]);
        }

        Assert.Equal(1, webcam.Streams);
    }

    [Fact]
    public async Task A_picture_has_the_exposure_that_was_asked_for_though_the_sensor_takes_it_up_late()
    {
        using var camera = Camera(Webcam());

        foreach (var milliseconds in new[] { 5, 200, 1, 1, 30 })
        {
            Assert.Equal(milliseconds, (await camera.CaptureAsync(milliseconds / 1000.0, default)).Pixels[2]);
        }

        Assert.Equal(new(1e-4, 1, 1e-4), camera.Exposures);
    }

    [Fact]
    public async Task A_frame_that_is_marked_as_damaged_is_passed_over()
    {
        var webcam = Webcam();
        var frames = 0;
        webcam.NextTrouble = () => ++frames % 3 == 0 ? FrameTrouble.None : FrameTrouble.Damaged;
        using var camera = Camera(webcam);

        for (; _scene < 5; _scene++)
        {
            Assert.Equal(_scene, (await camera.CaptureAsync(null, default)).Pixels[0]);
        }

        webcam.NextTrouble = () => FrameTrouble.Damaged;
        Assert.Contains("damaged pictures", (await FaultOf(camera)).Message);
    }

    [Fact]
    public async Task The_users_controls_are_left_alone_and_come_back_after_the_camera_was_unplugged()
    {
        var webcam = Webcam();
        webcam[VideoControls.Gain] = 7;
        webcam[VideoControls.Focus] = 40;
        using (var camera = Camera(webcam))
        {
            await camera.CaptureAsync(0.02, default);
            Assert.Equal((7, 40, 0), (webcam[VideoControls.Gain], webcam[VideoControls.Focus], webcam[VideoControls.AutoFocus]));

            webcam.Unplug(seconds: 0);
            Assert.True((await FaultOf(camera)).IsRecoverable);

            Assert.Equal(20, (await camera.CaptureAsync(0.02, default)).Pixels[2]);
            Assert.Equal((7, 40, 0), (webcam[VideoControls.Gain], webcam[VideoControls.Focus], webcam[VideoControls.AutoFocus]));
        }

        Assert.Equal((VideoControls.AperturePriority, 156), (webcam[VideoControls.ExposureMode], webcam[VideoControls.Exposure]));
    }

    [Fact]
    public async Task The_focus_is_that_of_the_calibration()
    {
        var webcam = Webcam();
        using var camera = Camera(webcam, Settings with { Optics = new Dictionary<string, int> { ["focus"] = 35 } });
        using var another = Camera(Webcam(), Settings with { Optics = new Dictionary<string, int> { ["zoom"] = 100 } });

        await camera.IdentifyAsync(default);

        Assert.Equal((35, 35), (webcam[VideoControls.Focus], camera.Optics["focus"]));
        Assert.Contains("has no zoom control", (await FaultOf(another)).Message);
    }

    [Fact]
    public async Task For_the_target_a_webcam_is_put_in_the_automatic_mode_that_it_has()
    {
        var webcam = Webcam();
        webcam[VideoControls.ExposureMode] = VideoControls.ManualExposure;
        using (var camera = Camera(webcam, Settings with { AutoExposure = true }))
        {
            await camera.CaptureAsync(null, default);
            Assert.Equal(VideoControls.AperturePriority, webcam[VideoControls.ExposureMode]);
        }

        Assert.Equal(VideoControls.ManualExposure, webcam[VideoControls.ExposureMode]);
    }

    [Fact]
    public async Task A_frozen_picture_is_a_fault_but_a_blank_one_is_not()
    {
        using var frozen = Camera(new(Side, Side, _ => [200, .. new byte[(Side * Side) - 1]], _time));
        using var blank = Camera(new(Side, Side, _ => new byte[Side * Side], _time));

        Assert.Contains("keeps repeating", (await FaultOf(frozen)).Message);
        Assert.Equal(0, (await blank.CaptureAsync(null, default)).Pixels.Max());
    }

    [Fact]
    public async Task A_stream_that_stalls_is_given_up_at_the_deadline_and_the_next_one_works()
    {
        var webcam = Webcam();
        webcam.NextTrouble = () => webcam.Streams == 1 ? FrameTrouble.Stall : FrameTrouble.None;
        using var camera = Camera(webcam);

        var capture = FaultOf(camera);
        _time.Advance(TimeSpan.FromSeconds(10));

        Assert.True(await capture is { IsRecoverable: true } fault && fault.Message.Contains("in time", StringComparison.Ordinal));
        Assert.Equal(_scene, (await camera.CaptureAsync(null, default)).Pixels[0]);
    }

    [Theory]
    [MemberData(nameof(UncompressedFormats))]
    public async Task Each_format_gives_the_brightness_from_padded_rows(string name)
    {
        var webcam = new SimulatedWebcam(Side, Side, Picture, _time) { Formats = VideoFormat.All, Padding = 6 };
        using var camera = Camera(webcam, Settings with { Device = Detector with { Format = name.ToLowerInvariant() } });

        var frame = await camera.CaptureAsync(null, default);

        Assert.EndsWith(name, (await camera.IdentifyAsync(default)).Description);
        Assert.Equal(200 / 255.0, (double)frame.Pixels[^1] / frame.FullScale, 0.004);
        Assert.Equal(0, frame.Pixels[^Side]);
    }

    [Theory]
    [InlineData(4, null, 1023)]
    [InlineData(16, null, 4095)]
    [InlineData(256, null, 65_535)]
    [InlineData(4, 12, 4095)]
    public async Task The_depth_of_Y16_is_told_from_its_values_unless_it_is_stated(int scale, int? bits, int fullScale)
    {
        var webcam = new SimulatedWebcam(Side, Side, Picture, _time) { Formats = [VideoFormat.Y16], Y16Scale = scale };
        using var camera = Camera(webcam, Settings with { Device = Detector with { Bits = bits } });

        Assert.Equal(fullScale, (await camera.CaptureAsync(null, default)).FullScale);
    }

    // Half of pure red and half of pure green, by ITU-R BT.601, each beside a grey pair.
    [Theory]
    [InlineData(38, 106, 192)]
    [InlineData(75, 86, 74)]
    public void A_coloured_spot_in_YUYV_is_as_near_full_scale_as_its_colour_is(byte y, byte u, byte v)
    {
        var frame = VideoFormat.Yuyv.Decode([y, u, y, v, 10, 128, 10, 128], new("YUYV", 4, 1, 8))!;

        Assert.Equal(0.5, (double)frame.Pixels[0] / frame.FullScale, 0.01);
    }

    [Fact]
    public async Task Each_mistake_in_setting_up_is_named()
    {
        var (refusing, busy, absent) = (Webcam(), Webcam(), Webcam());
        refusing.RefusesToStream = true;
        busy.BeginStream(this);
        absent.Unplug(seconds: 60);
        var deep = new SimulatedWebcam(Side, Side, Picture, _time) { Formats = [VideoFormat.Y16], Y16Scale = 16 };

        Assert.Contains("will not stream (VIDIOC_STREAMON", (await FaultOf(Camera(refusing))).Message);
        Assert.Contains("in use by another program", (await FaultOf(Camera(busy))).Message);
        Assert.Contains("cannot be opened", (await FaultOf(Camera(absent))).Message);
        Assert.Contains("it offers 16 × 16", (await FaultOf(Camera(Webcam(), Settings with { Size = (640, 480) }))).Message);
        Assert.Contains("it offers GREY, YUYV, MJPEG", (await FaultOf(Camera(Webcam(), new(Detector with { Format = "Y12" }, (Side, Side))))).Message);
        Assert.Contains("10 bits cannot hold", (await FaultOf(Camera(deep, new(Detector with { Bits = 10 }, (Side, Side))))).Message);
    }

    [Fact]
    public async Task The_kernel_finds_no_camera_in_a_plain_file_or_a_folder_or_where_there_is_nothing()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "V4L2 is Linux's.");
        using var folder = new ScratchFolder();

        Assert.Contains("is not a camera", (await FaultAt(folder.Write("video12", ""))).Message);
        Assert.Contains("is not a camera", (await FaultAt(folder.Root)).Message);
        Assert.Contains("cannot be opened", (await FaultAt(folder.PathOf("absent"))).Message);

        Task<RigFaultException> FaultAt(string port) => FaultOf(CameraDriver.CameraOn(Settings with { Device = Detector with { Port = port } }, _time));
    }

    // The codes are those that a C compiler makes of linux/videodev2.h for x86-64. Each holds the size of its structure.
    [Fact]
    public void The_requests_are_the_kernels()
    {
        Assert.SkipUnless(Environment.Is64BitProcess, "The sizes are those of 64 bits.");
        uint[] codes =
        [
            Videodev2.QueryCapability.Code, Videodev2.EnumerateFormats.Code, Videodev2.SetFormat.Code, Videodev2.RequestBuffers.Code,
            Videodev2.QueryBuffer.Code, Videodev2.QueueBuffer.Code, Videodev2.DequeueBuffer.Code, Videodev2.StreamOn.Code, Videodev2.GetControl.Code,
            Videodev2.SetControl.Code, Videodev2.QueryControl.Code, Videodev2.QueryMenu.Code, Videodev2.EnumerateSizes.Code,
        ];
        var buffer = default(Videodev2.Buffer);

        Assert.Equal(
            [
                0x80685600, 0xC0405602, 0xC0D05605, 0xC0145608, 0xC0585609, 0xC058560F, 0xC0585611, 0x40045612, 0xC008561B, 0xC008561C, 0xC0445624,
                0xC02C5625, 0xC02C564A,
            ],
            codes);
        Assert.Equal(72, Unsafe.ByteOffset(ref buffer.Index, ref buffer.Length));
    }

    private static Task<RigFaultException> FaultOf(ICamera camera) => Assert.ThrowsAsync<RigFaultException>(() => camera.CaptureAsync(null, default));

    /// <summary>The scene's number, a count that stands for noise, the exposure in ms, and a bright last pixel.</summary>
    private byte[] Picture(double exposure) => [_scene, ++_count, (byte)Math.Round(1000 * exposure), .. new byte[(Side * Side) - 4], 200];

    private SimulatedWebcam Webcam() => new(Side, Side, Picture, _time);

    private V4l2Camera Camera(SimulatedWebcam webcam, CameraSettings? settings = null) => new(settings ?? Settings, webcam.Open, _time);
}
