using ScottPlot;
using SkiaSharp;

namespace LensScanner.Documents.Reports;

/// <summary>
/// Open Sans, carried in this assembly to lay out plots. Skia drops all text on a computer that has no fonts, as a server
/// often has not. The reader's browser draws the text in a font of its own.
/// </summary>
internal sealed class PlotFont : IFontResolver
{
    private static readonly Lazy<SKTypeface> Typeface = new(() =>
    {
        var typeface = SKTypeface.FromStream(typeof(PlotFont).Assembly.GetManifestResourceStream("plot-font.ttf"));
        Fonts.FontResolvers.Insert(0, new PlotFont());
        return typeface;
    });

    public static Plot NewPlot()
    {
        _ = Typeface.Value;
        return new Plot();
    }

    public SKTypeface CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) => Typeface.Value;

    public SKTypeface CreateTypeface(string fontName, bool bold, bool italic) => Typeface.Value;
}
