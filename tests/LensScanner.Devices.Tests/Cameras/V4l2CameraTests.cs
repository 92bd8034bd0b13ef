using Iot.Device.Media;
using LensScanner.Devices.Cameras;
using LensScanner.Simulation.Cameras;
using Microsoft.Extensions.Time.Testing;

namespace LensScanner.Devices.Tests.Cameras;

public class V4l2CameraTests
{
    private static readonly CameraSettings Settings = new(new() { Driver = "camera", Port = "/dev/video7" }, 2, 2);

    private readonly FakeTimeProvider _time = new();
    private byte _count;

    [Fact]
    public async Task A_picture_is_exposed_after_it_was_asked_for_even_if_the_camera_lags()
    {
        var (scene, pipeline) = ((byte)1, new Queue<byte[]>([[0, 0, 0, 1], [0, 0, 0, 2]]));
        var camera = Camera(_ =>
        {
            pipeline.Enqueue([scene, ++_count, 0, 0]);
            return pipeline.Dequeue();
        });

        for (; scene < 5; scene++)
        {
            Assert.Equal(scene, (await camera.CaptureAsync(default)).Pixels[0]);
        }
    }

    [Fact]
    public async Task The_exposure_is_held_at_what_the_camera_was_set_to()
    {
        VideoConnectionSettings? used = null;
        await Camera(settings =>
        {
            used = settings;
            return [++_count, 0, 0, 0];
        }).CaptureAsync(default);

        Assert.Equal((ExposureType.Manual, SimulatedVideoDevice.UsualExposure), (used!.ExposureType, used.ExposureTime));
    }

    [Fact]
    public async Task A_frozen_picture_is_a_fault_but_a_black_one_is_not()
    {
        Assert.Contains("keeps repeating", (await FaultOf(Camera(_ => [1, 2, 3, 4]))).Message);
        Assert.Equal([0, 0, 0, 0], (await Camera(_ => new byte[4]).CaptureAsync(default)).Pixels);
    }

    [Fact]
    public async Task A_camera_that_hangs_is_given_up_at_the_deadline_and_can_be_used_again()
    {
        using var release = new ManualResetEventSlim();
        var stuck = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var camera = Camera(_ => stuck.TrySetResult() && release.Wait(Timeout.Infinite) ? [] : [++_count, 0, 0, 0]);

        var capture = FaultOf(camera);
        await stuck.Task;
        _time.Advance(TimeSpan.FromSeconds(6));

        Assert.True(await capture is { IsRecoverable: true } fault && fault.Message.Contains("no picture in time", StringComparison.Ordinal));
        Assert.Equal(3, (await camera.CaptureAsync(default)).Pixels[0]);
        release.Set();
    }

    [Fact]
    public async Task Each_mistake_in_setting_up_is_named()
    {
        using var folder = new ScratchFolder();
        var absent = new V4l2Camera(Settings, connection => V4l2Camera.Open(folder.PathOf("video0"), connection), _time);
        var otherSize = new V4l2Camera(Settings, connection => new SimulatedVideoDevice(connection, 640, 480, _ => []), _time);

        Assert.Contains("cannot be opened", (await FaultOf(absent)).Message);
        Assert.Contains("it offers 640 × 480", (await FaultOf(otherSize)).Message);
        Assert.Contains("sent 6 bytes", (await FaultOf(Camera(_ => [++_count, 0, 0, 0, 0, 0]))).Message);
    }

    [Fact]
    public async Task The_real_binding_is_led_through_a_link_and_finds_no_camera_in_a_plain_file()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "V4L2 is Linux's.");
        using var folder = new ScratchFolder();
        var link = File.CreateSymbolicLink(folder.PathOf("camera"), folder.Write("video12", "")).FullName;

        var fault = await FaultOf(new V4l2Camera(Settings, connection => V4l2Camera.Open(link, connection), _time));

        Assert.Contains("offers no uncompressed pictures", fault.Message);
    }

    [Theory]
    [InlineData(VideoPixelFormat.YUYV, 1, 3)]
    [InlineData(VideoPixelFormat.Y16, 0x0201, 0x0403)]
    public void Two_byte_formats_give_their_brightness(VideoPixelFormat format, ushort first, ushort second) =>
        Assert.Equal([first, second], VideoFrame.From([1, 2, 3, 4], format, 2, 1)!.Pixels);

    private static Task<RigFaultException> FaultOf(V4l2Camera camera) =>
        Assert.ThrowsAsync<RigFaultException>(() => camera.CaptureAsync(default));

    private V4l2Camera Camera(Func<VideoConnectionSettings, byte[]> nextFrame) =>
        new(Settings, connection => new SimulatedVideoDevice(connection, 2, 2, nextFrame), _time);
}
