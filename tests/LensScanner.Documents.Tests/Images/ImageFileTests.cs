using System.Text;
using LensScanner.Documents.Images;
using LensScanner.Metrology;
using LensScanner.Metrology.Imaging;

namespace LensScanner.Documents.Tests.Images;

/// <summary>The samples are one 21 × 19 pattern, saved by ImageMagick and Pillow. In colour it is the green, which is the brightest.</summary>
public class ImageFileTests
{
    private static readonly string Samples = Checkout.PathOf("tests/LensScanner.Documents.Tests/Images/Samples");

    [Theory]
    [InlineData("grey16.png")]
    [InlineData("colour16-interlaced.png")]
    [InlineData("grey16-lzw.tif")]
    [InlineData("grey16-big-endian.tif")]
    [InlineData("colour16-tiled.tif")]
    [InlineData("colour16-planar.tif")]
    [InlineData("grey8.png")]
    [InlineData("colour8.png")]
    [InlineData("grey8.tif")]
    [InlineData("grey8.jpg")]
    [InlineData("colour8.jpg")]
    public void Every_format_keeps_every_bit(string file)
    {
        var shift = file.Contains("16", StringComparison.Ordinal) ? 0 : 8;
        var loss = file.EndsWith(".jpg", StringComparison.Ordinal) ? 3.0 : 0;

        var frame = ImageFile.Read(Path.Combine(Samples, file));

        Assert.Equal((21, 19, 65535 >> shift), (frame.Width, frame.Height, frame.FullScale));
        for (var i = 0; i < frame.Pixels.Length; i++)
        {
            var (y, x) = Math.DivRem(i, 21);
            Assert.Equal((1013 * x + 2003 * y + 7 * x * y) >> shift, frame.Pixels[i], loss);
        }
    }

    [Theory]
    [InlineData("P5 2 1 4095\n\u0001\u0002\0\u000A")]
    [InlineData("P5\r\n# from Windows\r\n2 1\r\n4095\r\n\u0001\u0002\0\u000A")]
    [InlineData("P2\n2 1 # size\n4095\n258\n10")]
    [InlineData("P3 2 1 4095 0 258 3 10 0 0\n")]
    public void Netpbm_is_read_plain_or_raw(string file) => Assert.Equal([258, 10], Decode(file).Pixels);

    [Theory]
    [InlineData(255)]
    [InlineData(65535)]
    public void A_written_picture_is_read_back(int fullScale)
    {
        var frame = new Frame(2, 2, [10, 13, 35, (ushort)(fullScale - 1)], fullScale);
        Assert.Equal(frame.Pixels, ImageFile.Decode(Pgm.Encode(frame, "two\nlines"), "p").Pixels);
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("h,b\n1,2\n", "is not a PGM, PNG, TIFF, BMP or JPEG")]
    [InlineData("P5 8000 8000 255\n", "past the limit of 50 million")]
    [InlineData("P2 1 1 9 10", "damaged")]
    public void A_bad_picture_is_refused_with_its_cause(string file, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Decode(file)).Message);

    [Fact]
    public void A_picture_that_is_cut_short_is_refused() => Assert.All(Directory.GetFiles(Samples), file =>
    {
        var bytes = File.ReadAllBytes(file);
        Assert.Throws<BadInputException>(() => ImageFile.Decode(bytes[..(bytes.Length * 3 / 4)], file));
    });

    [Fact]
    public void Any_damage_gives_a_frame_or_a_clear_refusal()
    {
        var random = new Random(5);
        foreach (var sound in Directory.GetFiles(Samples).Order(StringComparer.Ordinal).Select(File.ReadAllBytes))
        {
            for (var trial = 0; trial < 200; trial++)
            {
                var bytes = sound.ToArray();
                bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
                Assert.True(Record.Exception(() => ImageFile.Decode(bytes, "p")) is null or BadInputException);
            }
        }
    }

    private static Frame Decode(string file) => ImageFile.Decode(Encoding.Latin1.GetBytes(file), "p");
}
