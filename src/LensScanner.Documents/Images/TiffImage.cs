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
        var frame = ImageFile.NewFrame(Field(tiff, TiffTag.IMAGEWIDTH), Field(tiff, TiffTag.IMAGELENGTH), bits == 16 ? 65535 : 255, source);
        var colours = (Photometric)Field(tiff, TiffTag.PHOTOMETRIC);
        if (bits is not (8 or 16) || (SampleFormat)Field(tiff, TiffTag.SAMPLEFORMAT) is not (SampleFormat.UINT or SampleFormat.VOID)
            || colours is not (Photometric.MINISBLACK or Photometric.MINISWHITE or Photometric.RGB)
            || Field(tiff, TiffTag.SAMPLESPERPIXEL) > 4)
        {
            throw new BadInputException($"{source} is a kind of TIFF that cannot be read; save it as grey or RGB, with 8 or 16 unsigned bits.");
        }

        var isPlanar = (PlanarConfig)Field(tiff, TiffTag.PLANARCONFIG) == PlanarConfig.SEPARATE;
        for (short colour = 0; colour < (colours == Photometric.RGB && isPlanar ? 3 : 1); colour++)
        {
            ReadPlane(tiff, frame, colour, isPlanar ? 1 : Field(tiff, TiffTag.SAMPLESPERPIXEL), source);
        }

        return colours == Photometric.MINISWHITE
            ? frame with { Pixels = Array.ConvertAll(frame.Pixels, pixel => (ushort)(frame.FullScale - pixel)) }
            : frame;
    }

    private static int Field(Tiff tiff, TiffTag tag) => tiff.GetFieldDefaulted(tag)?[0].ToInt() ?? 0;

    // A strip is a tile as wide as the picture.
    private static void ReadPlane(Tiff tiff, Frame frame, short plane, int samplesPerPixel, string source)
    {
        var width = tiff.IsTiled() ? Field(tiff, TiffTag.TILEWIDTH) : frame.Width;
        var height = tiff.IsTiled() ? Field(tiff, TiffTag.TILELENGTH) : (int)Math.Min((uint)Field(tiff, TiffTag.ROWSPERSTRIP), frame.Height);
        var size = frame.FullScale > byte.MaxValue ? 2 : 1;
        var tile = width > 0 && height > 0 && (long)width * height <= ImageFile.MostPixels
            ? new byte[width * height * samplesPerPixel * size]
            : throw ImageFile.Damaged(source);
        Span<ushort> samples = stackalloc ushort[samplesPerPixel];
        for (var top = 0; top < frame.Height; top += height)
        {
            for (var left = 0; left < frame.Width; left += width)
            {
                var (columns, rows) = (Math.Min(width, frame.Width - left), Math.Min(height, frame.Height - top));
                var read = tiff.IsTiled()
                    ? tiff.ReadTile(tile, 0, left, top, 0, plane)
                    : tiff.ReadEncodedStrip(tiff.ComputeStrip(top, plane), tile, 0, -1);
                if (read < width * rows * samplesPerPixel * size)
                {
                    throw ImageFile.Damaged(source);
                }

                for (var i = 0; i < rows * columns; i++)
                {
                    var (y, x) = Math.DivRem(i, columns);
                    for (int sample = 0, at = ((y * width) + x) * samplesPerPixel * size; sample < samplesPerPixel; sample++, at += size)
                    {
                        samples[sample] = size == 1 ? tile[at] : BitConverter.ToUInt16(tile, at);
                    }

                    ref var pixel = ref frame.Pixels[((top + y) * frame.Width) + left + x];
                    pixel = Math.Max(pixel, ImageFile.Grey(samples));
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
