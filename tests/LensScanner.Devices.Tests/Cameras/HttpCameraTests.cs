using System.Globalization;
using System.IO.Pipelines;
using System.Net;
using System.Text;
using LensScanner.Devices.Cameras;
using LensScanner.Devices.Cameras.Http;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Cameras;
using Microsoft.Extensions.Time.Testing;
using SkiaSharp;

namespace LensScanner.Devices.Tests.Cameras;

/// <summary>The driver against servers with the habits of real ones. They are handlers in this process, and no socket is opened.</summary>
public class HttpCameraTests
{
    private const int Side = 16;

    private static readonly DetectorSettings Detector = new() { Driver = "camera", Port = "http://camera.invalid/picture", Reconnect = 0 };

    private readonly SteppingClock _time = new();
    private int _count;
    private byte _scene = 100;

    [Fact]
    public async Task A_snapshot_is_from_after_the_request_though_the_server_has_a_queue_of_old_ones()
    {
        var queue = new Queue<byte[]>(Enumerable.Range(0, 6).Select(_ => Picture(50)));
        using var camera = Camera(_ =>
        {
            queue.Enqueue(Picture(_scene));
            return Snapshot(queue.Dequeue());
        });

        for (; _scene < 200; _scene += 30)
        {
            Assert.Equal(_scene, SceneOf(await camera.CaptureAsync(null, default)), 2.0);
        }
    }

    [Theory]
    [InlineData(0.4, null, false)]
    [InlineData(2, 2.1, false)]
    [InlineData(2, null, true)]
    public async Task A_picture_that_is_late_is_waited_for_by_the_stated_latency_or_by_its_timestamp(double lag, double? latency, bool isStamped)
    {
        var moved = _time.GetUtcNow();
        using var camera = Camera(
            _ =>
            {
                var exposed = _time.GetUtcNow().AddSeconds(-lag);
                var response = Snapshot(Picture(exposed < moved ? (byte)50 : _scene));
                response.Headers.Add(isStamped ? "X-Timestamp" : "X-Other", (exposed.ToUnixTimeMilliseconds() / 1000.0).ToString(CultureInfo.InvariantCulture));
                return response;
            },
            Detector with { Latency = latency });

        Assert.Equal(_scene, SceneOf(await camera.CaptureAsync(null, default)), 2.0);
    }

    [Theory]
    [InlineData("boundary=frame", "--frame\r\nContent-Type: image/jpeg\r\nContent-Length: {0}\r\n\r\n", "\r\n")]
    [InlineData("boundary=--myboundary", "--myboundary\r\nContent-type: image/jpeg\r\n\r\n", "\r\n")]
    [InlineData("boundary=\"a=b/c\"", "\n--a=b/c\ncontent-length:   {0}\n\n", "")]
    public async Task A_stream_is_read_however_its_parts_are_marked_and_its_backlog_is_dropped(string boundary, string head, string tail)
    {
        using var camera = Camera(_ =>
        {
            var body = new MemoryStream();
            for (var part = 0; part < 60; part++)
            {
                var picture = Picture(part < 3 ? (byte)50 : _scene);
                body.Write([.. Encoding.ASCII.GetBytes(string.Format(CultureInfo.InvariantCulture, head, picture.Length)), .. picture, .. Encoding.ASCII.GetBytes(tail)]);
            }

            var response = new HttpResponseMessage { Content = new StreamContent(new Trickle(body.ToArray(), _time)) };
            response.Content.Headers.TryAddWithoutValidation("Content-Type", $"multipart/x-mixed-replace;{boundary}");
            return response;
        });

        Assert.Equal(_scene, SceneOf(await camera.CaptureAsync(null, default)), 2.0);
        Assert.Equal("HTTP camera, a stream, 16 × 16 JPEG", (await camera.IdentifyAsync(default)).Description);
    }

    [Fact]
    public async Task The_exposure_goes_into_an_address_that_has_a_field_for_it()
    {
        Uri? asked = null;
        using var plain = Camera(_ => Snapshot(Picture(_scene)));
        using var camera = Camera(
            request =>
            {
                asked = request.RequestUri;
                return Snapshot(Picture(_scene));
            },
            Detector with { Port = $"{Detector.Port}?us={{exposure}}" });

        await camera.CaptureAsync(camera.Exposures!.Nearest(0.0125), default);

        Assert.Equal("?us=12500", asked!.Query);
        Assert.Null(plain.Exposures);
    }

    [Fact]
    public async Task A_picture_that_is_cut_short_is_passed_over()
    {
        using var camera = Camera(_ => Snapshot(_count % 5 == 0 ? Picture(_scene) : Picture(50)[..^20]));

        Assert.Equal(_scene, SceneOf(await camera.CaptureAsync(null, default)), 2.0);
    }

    [Fact]
    public async Task Each_way_in_which_a_server_fails_is_named_and_is_waited_out_only_if_it_may_pass()
    {
        var frozen = Picture(_scene);
        await FailsAsync(_ => Snapshot(frozen), "keeps repeating an old picture", isRecoverable: true);
        await FailsAsync(_ => Snapshot([1, 2, 3]), "are not JPEG", isRecoverable: true);
        await FailsAsync(_ => throw new HttpRequestException("Connection refused"), "cannot be reached (Connection refused)", isRecoverable: true);
        await FailsAsync(_ => new(HttpStatusCode.ServiceUnavailable), "answers 503", isRecoverable: true);
        await FailsAsync(_ => new(HttpStatusCode.NotFound), "check the address", isRecoverable: false);
        await FailsAsync(_ => new(HttpStatusCode.Unauthorized), "without a password", isRecoverable: false);
        await FailsAsync(_ => new(HttpStatusCode.Found), "redirects", isRecoverable: false);
        await FailsAsync(_ => new() { Content = new StringContent("<html>") }, "answers with a page", isRecoverable: false);
        await FailsAsync(_ => Snapshot(Jpeg.Encode(new byte[64], 8, 8, 90)), "pictures of 8 × 8, not 16 × 16", isRecoverable: false);

        async Task FailsAsync(Func<HttpRequestMessage, HttpResponseMessage> serve, string message, bool isRecoverable)
        {
            using var camera = Camera(serve);
            var fault = await Assert.ThrowsAsync<RigFaultException>(() => camera.CaptureAsync(null, default));
            Assert.Contains(message, fault.Message, StringComparison.Ordinal);
            Assert.Equal(isRecoverable, fault.IsRecoverable);
        }
    }

    [Fact]
    public async Task A_stream_that_falls_silent_is_given_up_at_the_deadline()
    {
        using var camera = Camera(_ =>
        {
            var response = new HttpResponseMessage { Content = new StreamContent(new Pipe().Reader.AsStream()) };
            response.Content.Headers.TryAddWithoutValidation("Content-Type", "multipart/x-mixed-replace; boundary=frame");
            return response;
        });

        var capture = Assert.ThrowsAsync<RigFaultException>(() => camera.CaptureAsync(null, default));
        _time.Advance(TimeSpan.FromSeconds(6));

        Assert.Contains("in time", (await capture).Message, StringComparison.Ordinal);
    }

    // The luminance table of ITU-T T.81, annex K, which libjpeg uses unscaled at quality 50.
    [Fact]
    public void The_quantisation_table_comes_out_row_by_row()
    {
        var steps = CompressedFrame.Decode(Jpeg.Encode(new byte[64], 8, 8, quality: 50))!.JpegSteps!;

        Assert.Equal([16, 11, 10, 16, 24, 40, 51, 61, 12, 12, 14, 19], steps.Take(12));
        Assert.Equal((72, 99), (steps[56], steps[63]));
    }

    [Fact]
    public void A_colour_picture_gives_its_luminance_and_is_full_when_one_colour_is()
    {
        using var bitmap = new SKBitmap(3, 1);
        bitmap.Pixels = [new(200, 0, 0), new(0, 100, 0), new(50, 50, 50)];
        using var png = bitmap.Encode(SKEncodedImageFormat.Png, 100);

        var frame = CompressedFrame.Decode(png.ToArray())!;

        // ITU-R BT.601 weighs red by 0.299 and green by 0.587.
        Assert.Equal([60, 59, 50], frame.Pixels);
        Assert.Equal(0.299 * 255, frame.FullScale, 1.0);
    }

    // Webcams leave the standard's own Huffman tables out. This is a flat block in those tables: a level of +64, then the block's end.
    [Fact]
    public void Motion_JPEG_without_Huffman_tables_is_read()
    {
        var picture = Convert.FromHexString(
            "FFD8" + "FFDB004300" + string.Concat(Enumerable.Repeat("08", 64)) + "FFC0000B080008000801011100" + "FFDA0008010100003F00" + "F40A" + "FFD9");

        Assert.All(CompressedFrame.Decode(picture)!.Pixels, pixel => Assert.Equal(128 + 64, pixel));
    }

    [Fact]
    public void Any_part_of_a_picture_gives_a_whole_frame_or_none()
    {
        var whole = Picture(_scene);
        var random = new Random(1);
        for (var length = 0; length < whole.Length; length++)
        {
            var changed = (byte[])whole.Clone();
            changed[length] = (byte)random.Next(256);

            Assert.Null(CompressedFrame.Decode(whole[..length]));
            Assert.True(CompressedFrame.Decode(changed) is not { } frame || frame.Pixels.Length == frame.Width * frame.Height);
        }
    }

    private static double SceneOf(VideoFrame frame) => frame.Pixels[0];

    private static HttpResponseMessage Snapshot(byte[] picture) => new() { Content = new ByteArrayContent(picture) };

    /// <summary>The scene's number fills the upper half. The lower is dark, but for one block that stands for noise.</summary>
    private byte[] Picture(byte scene)
    {
        var pixels = new byte[Side * Side];
        pixels.AsSpan(0, pixels.Length / 2).Fill(scene);
        new Random(++_count).NextBytes(pixels.AsSpan(pixels.Length - 8));
        return Jpeg.Encode(pixels, Side, Side, 95);
    }

    private HttpCamera Camera(Func<HttpRequestMessage, HttpResponseMessage> serve, DetectorSettings? detector = null) =>
        new(new(detector ?? Detector, (Side, Side)), _time, new Server(serve));

    private sealed class Server(Func<HttpRequestMessage, HttpResponseMessage> serve) : HttpMessageHandler
    {
        protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken) =>
            Task.FromResult(serve(request));
    }

    /// <summary>Seven bytes come in each millisecond.</summary>
    private sealed class Trickle(byte[] bytes, FakeTimeProvider time) : MemoryStream(bytes)
    {
        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            time.Advance(TimeSpan.FromMilliseconds(1));
            return base.ReadAsync(buffer[..Math.Min(7, buffer.Length)], cancellationToken);
        }
    }

    /// <summary>A clock on which a short wait is over as soon as it begins. A deadline passes only by such waits.</summary>
    private sealed class SteppingClock : FakeTimeProvider
    {
        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            var timer = base.CreateTimer(callback, state, dueTime, period);
            if (dueTime > TimeSpan.Zero && dueTime < TimeSpan.FromSeconds(0.1))
            {
                Advance(dueTime);
            }

            return timer;
        }
    }
}
