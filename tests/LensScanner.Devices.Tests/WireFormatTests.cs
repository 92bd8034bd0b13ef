using System.Text;
using CsCheck;
using LensScanner.Devices.Cameras.V4l2;
using LensScanner.Devices.Grbl;
using LensScanner.Devices.Newport;
using LensScanner.Devices.Thorlabs;
using LensScanner.Devices.Wire;
using LensScanner.Devices.Zaber;

namespace LensScanner.Devices.Tests;

/// <summary>The examples are from the makers' documents and public drivers, not from the simulator.</summary>
public sealed class WireFormatTests
{
    private const string QuadReadings = "72080C0081500300CD0C33F3333300000000";
    private const string MotorStatus = "91040E0081500100003C05000000000000040080";

    private static readonly Dictionary<string, (string Example, Func<string, object> Parse)> TextParsers = new()
    {
        ["grbl report"] = ("<Idle|MPos:2.004,-1.000,0.000|FS:0,0|WCO:0.000,0.000,0.000>", GrblReport.Parse),
        ["grbl setting"] = ("$100=250.000", line => GrblScale.Parse([line])),
        ["zaber"] = ("@01 1 07 OK IDLE -- 6400", ZaberReply.Parse),
        ["newport status"] = ("00203D", text => NewportStatus.Parse(text)),
        ["newport position"] = ("-0.123", text => WireText.Number(text, text)),
        ["conex-psd"] = ("3.125,-2.962,52", text => ConexPsd.Parse(text)),
    };

    public static TheoryData<string> ParserNames => [.. TextParsers.Keys];

    [Fact]
    public void Grbl_reports_are_read_with_grblHALs_extra_fields()
    {
        var report = GrblReport.Parse("<Hold:1|WPos:2.004,-1.500,0.000|Bf:15,128|Pn:|WCO:1.000,0.000,0.000|FW:grblHAL>");

        Assert.Equal([2.004, -1.5, 0], report.Position);
        Assert.Equal([1.0, 0, 0], report.WorkOffset!);
        Assert.True(report is { IsMoving: true, IsWorkPosition: true });
    }

    [Theory]
    [InlineData("grbl report", "<Idle|MPos:2,004,0,000,0,000|FS:0,0>")]
    [InlineData("grbl report", "<Idle|MPos:2.004,0.000,0.0")]
    [InlineData("grbl report", "<Idme|MPos:2.004,0.000,0.000>")]
    [InlineData("conex-psd", "3,125,-2,962,52")]
    [InlineData("conex-psd", "NaN,0,52")]
    [InlineData("newport position", "12,5")]
    [InlineData("newport position", "")]
    [InlineData("newport status", "000099")]
    [InlineData("zaber", "@01 1 07 OK IDLE -- 6400:00")]
    public void What_could_be_misread_is_refused(string parser, string reply) =>
        Assert.Throws<FormatException>(() => TextParsers[parser].Parse(reply));

    [Fact]
    public void Zabers_checksum_is_the_manuals()
    {
        Assert.Equal("BF", ZaberReply.Checksum("1 tools echo"));
        Assert.Equal("6400", ZaberReply.Parse("@01 1 07 OK IDLE -- 6400:6B").Data);
    }

    [Fact]
    public void Newport_replies_are_read()
    {
        Assert.Equal(new(3.125, -2.962, 0.52), ConexPsd.Parse("3.125,-2.962,52"));
        Assert.True(NewportStatus.Parse("000028").IsMoving);
        Assert.Equal("has stalled (following error)", NewportStatus.Describe(NewportStatus.Parse("00203D").Errors));
    }

    [Fact]
    public void Apt_frames_are_the_protocols()
    {
        Assert.Equal("430401005001", Convert.ToHexString(AptMessage.Short(AptId.Home, 1)));
        Assert.Equal("53040600D0010100003C0500", Convert.ToHexString(AptMessage.Long(AptId.MoveAbsolute, 1, 0, 0x00, 0x3C, 0x05, 0x00)));

        var frames = new AptFramer().Push(Convert.FromHexString($"FF7208{QuadReadings}440401000000{MotorStatus}"));

        Assert.Equal([AptId.Quad, AptId.Homed, AptId.MotorStatus], frames.Select(frame => frame.Id));
        Assert.Equal(new(10, IsMoving: false, IsReferenced: true), Kdc101.Parse(frames[2], 34_304));

        // 1 V of difference on 2 V of sum, on a chip of 10 mm.
        var sample = Kpa101.Parse(frames[0], 10);
        Assert.Equal((2.5, -2.5, 0.5), (Math.Round(sample.X, 3), Math.Round(sample.Y, 3), Math.Round(sample.Level, 3)));
    }

    [Fact]
    public void A_reply_may_be_split_at_any_byte()
    {
        var (text, binary) = (Encoding.UTF8.GetBytes("1TP−0.5\r\n\u0011ok\r\n"), Convert.FromHexString(QuadReadings + MotorStatus));
        for (var cut = 0; cut <= binary.Length; cut++)
        {
            var (lines, frames, textCut) = (new LineFramer(), new AptFramer(), Math.Min(cut, text.Length));
            Assert.Equal(["1TP-0.5", "ok"], [.. lines.Push(text.AsSpan(..textCut)), .. lines.Push(text.AsSpan(textCut..))]);
            Assert.Equal(
                [12, 14], frames.Push(binary.AsSpan(..cut)).Concat(frames.Push(binary.AsSpan(cut..))).Select(frame => frame.Data.Length));
        }
    }

    [Theory]
    [MemberData(nameof(ParserNames))]
    public void Any_bytes_give_a_text_parser_a_value_or_a_clear_error(string name) =>
        Property.Holds(Property.Damaged(Encoding.ASCII.GetBytes(TextParsers[name].Example)), bytes =>
            new LineFramer().Push([.. bytes, (byte)'\n']).ForEach(line => GivesValueOrClearError(() => TextParsers[name].Parse(line))));

    [Fact]
    public void Any_bytes_give_the_apt_parsers_a_value_or_a_clear_error_and_later_frames_are_found() =>
        Property.Holds(Property.Damaged(Convert.FromHexString(QuadReadings + MotorStatus)), bytes =>
        {
            var framer = new AptFramer();
            foreach (var frame in framer.Push(bytes))
            {
                GivesValueOrClearError(() => Kpa101.Parse(frame, 10));
                GivesValueOrClearError(() => Kdc101.Parse(frame, 34_304));
                GivesValueOrClearError(() => AptController.Describe(frame));
            }

            var later = framer.Push(Convert.FromHexString(string.Concat(Enumerable.Repeat(MotorStatus, 6))));
            Assert.Equal(10, Kdc101.Parse(later[^1], 34_304).Position);
        });

    [Fact]
    public void Any_buffer_gives_a_whole_video_frame_or_none() =>
        Property.Holds(Gen.Select(Gen.Byte.Array[0, 40], Property.AnyOf([.. VideoFormat.All]), Gen.Int[1, 5], Gen.Int[1, 4]), drawn =>
        {
            var (buffer, format, width, height) = drawn;
            var frame = format.Decode(buffer, new(format.FourCC, width, height, BytesPerLine: 0));

            var needed = format.Name switch { "GREY" => width * height, "NV12" or "YU12" => width * (height * 3 / 2), "MJPEG" => 41, _ => 2 * width * height };
            Assert.Equal(buffer.Length >= needed, frame is not null);
            Assert.True(frame is null || (frame.Pixels.Length == width * height && frame.Pixels.Max() < 1 << format.Bits && frame.FullScale > 0));
        });

    [Fact]
    public void Any_number_comes_back_from_the_wire_to_the_nanometre() =>
        Property.Holds(Gen.Double[-1e4, 1e4], value => Assert.Equal(value, WireText.Number(WireText.Format(value), ""), 5.1e-7));

    private static void GivesValueOrClearError(Func<object> parse)
    {
        try
        {
            Assert.DoesNotMatch("= (NaN|-?Infinity|-?∞)", $"{parse()}");
        }
        catch (FormatException error)
        {
            Assert.Matches(@"^(""\P{Cc}*""|message 0x.*)$", error.Message);
        }
    }
}
