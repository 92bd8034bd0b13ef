using LensScanner.Documents.Images;
using LensScanner.Metrology;

namespace LensScanner.Documents.Tests.Images;

/// <summary>The kinds of picture that cameras and ImageJ save, written here byte by byte from their specifications.</summary>
public class CameraFileTests
{
    private const int Unsigned = 1;
    private const int Signed = 2;
    private const int Floating = 3;

    [Theory]
    [InlineData(Unsigned, 12, "001ABCFFF0", 4095, 1, 0xABC, 4095)]
    [InlineData(Signed, 16, "FFFB00000064", 65_535, 0, 5, 105)]
    [InlineData(Unsigned, 32, "000000000001000000020000", 65_535, 0, 30_000, 60_000)]
    [InlineData(Floating, 32, "7FC000003E8000003F000000", 65_535, 0, 30_000, 60_000)]
    [InlineData(Floating, 32, "000000004120000043480000", 65_535, 0, 10, 200)]
    public void A_TIFF_of_any_kind_of_number_keeps_its_proportions(int format, int bits, string row, int fullScale, int first, int second, int third)
    {
        var frame = ImageFile.Decode(Tiff(format, bits, Convert.FromHexString(row)), "picture.tif");

        Assert.Equal([first, second, third], frame.Pixels.Select(pixel => (int)pixel));
        Assert.Equal(fullScale, frame.FullScale);
    }

    [Theory]
    [InlineData(2, 30, 10)]
    [InlineData(-2, 10, 30)]
    public void A_BMP_is_read_from_the_top_whichever_way_its_rows_are_stored(int height, int top, int bottom)
    {
        int[] header = [62, 0, 54, 40, 1, height, 1 | (24 << 16), 0, 8, 0, 0, 0, 0];
        byte[] bytes = [(byte)'B', (byte)'M', .. header.SelectMany(BitConverter.GetBytes), 10, 0, 0, 0, 0, 0, 30, 0];

        Assert.Equal([top, bottom], ImageFile.Decode(bytes, "picture.bmp").Pixels.Select(pixel => (int)pixel));
        Assert.Contains("cut short", Assert.Throws<BadInputException>(() => ImageFile.Decode(bytes[..^3], "picture.bmp")).Message);
    }

    /// <summary>One row of three pixels, big-endian as ImageJ writes. Each tag holds one short.</summary>
    private static byte[] Tiff(int format, int bits, byte[] row)
    {
        (int Tag, int Value)[] tags = [(256, 3), (257, 1), (258, bits), (259, 1), (262, 1), (273, 134), (277, 1), (278, 1), (279, row.Length), (339, format)];
        int[] words = [0x4D4D, 42, 0, 8, tags.Length, .. tags.SelectMany(tag => new[] { tag.Tag, 3, 0, 1, tag.Value, 0 }), 0, 0];
        return [.. words.SelectMany(word => new[] { (byte)(word >> 8), (byte)word }), .. row];
    }
}
