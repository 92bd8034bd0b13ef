using BitMiracle.LibTiff.Classic;
using LensScanner.Metrology;
using LensScanner.Metrology.Imaging;

namespace LensScanner.Documents.Images;

/// <summary>The first page of a TIFF, in strips or tiles, with its rows as they are stored.</summary>
internal static class TiffImage
{
    static TiffImage() => Tiff.SetErrorHandler(new Silence());

    public static Frame Decode(byte[] bytes, string source)
    {
        using var tiff = Tiff.ClientOpen(source, "r", new MemoryStream(bytes), new TiffStream()) ?? throw ImageFile.Damaged(source);
        var bits = Field(tiff, TiffTag.BITSPERSAMPLE);
        var format = (SampleFormat)Field(tiff, TiffTag.SAMPLEFORMAT);
        var frame = ImageFile.NewFrame(Field(tiff, TiffTag.IMAGEWIDTH), Field(tiff, TiffTag.IMAGELENGTH), ushort.MaxValue, source);
        var colours = (Photometric)Field(tiff, TiffTag.PHOTOMETRIC);
        if (TiffSamples.ReaderFor(format, bits) is not { } read || Field(tiff, TiffTag.SAMPLESPERPIXEL) > 4
            || colours is not (Photometric.MINISBLACK or Photometric.MINISWHITE or Photometric.RGB or Photometric.PALETTE))
        {
            throw new BadInputException($"{source} is a kind of TIFF that cannot be read; save it as grey or RGB, with 8 to 16 or 32 bits.");
        }

        var values = new float[frame.Pixels.Length];
        Array.Fill(values, float.NegativeInfinity);
        var isPlanar = (PlanarConfig)Field(tiff, TiffTag.PLANARCONFIG) == PlanarConfig.SEPARATE;
        for (short colour = 0; colour < (colours == Photometric.RGB && isPlanar ? 3 : 1); colour++)
        {
            ReadPlane(tiff, frame, values, colour, isPlanar ? 1 : Field(tiff, TiffTag.SAMPLESPERPIXEL), read, source);
        }

        // A palette is left aside: ImageJ and cameras keep the measured values, and use it only to show them in false colours.
        var fullScale = format is SampleFormat.UINT or SampleFormat.VOID && bits <= 16 ? (1 << bits) - 1 : ushort.MaxValue;
        TiffSamples.ToCounts(values, frame.Pixels);
        return colours == Photometric.MINISWHITE
            ? frame with { Pixels = Array.ConvertAll(frame.Pixels, pixel => (ushort)(fullScale - pixel)), FullScale = fullScale }
            : frame with { FullScale = fullScale };
    }

    private static int Field(Tiff tiff, TiffTag tag) => tiff.GetFieldDefaulted(tag)?[0].ToInt() ?? 0;

    // A strip is a tile as wide as the picture.
    private static void ReadPlane(Tiff tiff, Frame frame, float[] values, short plane, int samplesPerPixel, SampleReader sampleAt, string source)
    {
        var width = tiff.IsTiled() ? Field(tiff, TiffTag.TILEWIDTH) : frame.Width;
        var height = tiff.IsTiled() ? Field(tiff, TiffTag.TILELENGTH) : (int)Math.Min((uint)Field(tiff, TiffTag.ROWSPERSTRIP), frame.Height);
        if (width <= 0 || height <= 0 || (long)width * height > ImageFile.MostPixels)
        {
            throw ImageFile.Damaged(source);
        }

        // Each row begins on a whole byte. A fourth sample is alpha.
        var rowBytes = (int)((((long)width * samplesPerPixel * Field(tiff, TiffTag.BITSPERSAMPLE)) + 7) / 8);
        var tile = new byte[rowBytes * height];
        var colours = samplesPerPixel < 3 ? 1 : 3;
        for (var top = 0; top < frame.Height; top += height)
        {
            for (var left = 0; left < frame.Width; left += width)
            {
                var columns = Math.Min(width, frame.Width - left);
                var rows = Math.Min(height, frame.Height - top);
                var read = tiff.IsTiled()
                    ? tiff.ReadTile(tile, 0, left, top, 0, plane)
                    : tiff.ReadEncodedStrip(tiff.ComputeStrip(top, plane), tile, 0, -1);
                if (read < rowBytes * rows)
                {
                    throw ImageFile.Damaged(source);
                }

                for (var i = 0; i < rows * columns; i++)
                {
                    var (y, x) = Math.DivRem(i, columns);
                    ref var value = ref values[((top + y) * frame.Width) + left + x];
                    for (var colour = 0; colour < colours; colour++)
                    {
                        value = float.MaxNumber(value, sampleAt(tile.AsSpan(y * rowBytes, rowBytes), (x * samplesPerPixel) + colour));
                    }
                }
            }
        }
    }

    // The library would write its complaints to the terminal, where a failed call is reported in one sentence instead.
    private sealed class Silence : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args)
        {
        }

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args)
        {
        }
    }
}
