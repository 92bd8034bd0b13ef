using System.Net;
using System.Text.RegularExpressions;
using ScottPlot;

namespace LensScanner.Documents.Reports;

/// <summary>A plot in the reports' style. A series' number picks its colour.</summary>
internal sealed partial class Chart : IDisposable
{
    /// <summary>More markers than this make a large file and show nothing new.</summary>
    public const int MaxMarkers = 1500;

    private const int Width = 860;

    // Okabe and Ito's colours, which stay apart for colour-blind readers.
    private static readonly string[] Colours = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"];

    private readonly int _height;

    public Chart(string xLabel, string yLabel, int height = 340)
    {
        _height = height;
        Plot.XLabel(xLabel, 14);
        Plot.YLabel(yLabel, 14);
        Plot.Axes.Bottom.Label.Bold = Plot.Axes.Left.Label.Bold = false;
        Plot.Axes.Bottom.TickGenerator = new ScottPlot.TickGenerators.NumericAutomatic { MinimumTickSpacing = 50 };
        Plot.Axes.Color(Color.FromHex("#33414f"));
        Plot.Grid.MajorLineColor = Color.FromHex("#e9edf1");
    }

    /// <summary>For what the methods here do not cover.</summary>
    public Plot Plot { get; } = PlotFont.NewPlot();

    public static Color Colour(int series) => Color.FromHex(Colours[series % Colours.Length]);

    /// <summary>Evenly spaced places to draw a curve at.</summary>
    public static double[] Grid(double from, double to) => MathNet.Numerics.Generate.LinearSpaced(121, from, to);

    public Chart Points(double[] x, double[] y, string label = "", int series = 0, double[]? errors = null)
    {
        if (errors is not null)
        {
            Plot.Add.ErrorBar(x, y, errors).Color = Colour(series);
        }

        var points = Plot.Add.ScatterPoints(x, y, Colour(series));
        points.MarkerSize = x.Length > 200 ? 3 : 7;
        points.LegendText = label;
        return this;
    }

    /// <param name="isGuide">Draws it thin. Skia's SVG writer cannot draw dashes, and says so on standard error.</param>
    public Chart Line(double[] x, double[] y, string label = "", int series = 0, bool isGuide = false)
    {
        var line = Plot.Add.ScatterLine(x, y, Colour(series));
        line.LineWidth = isGuide ? 0.7f : 1.5f;
        line.LegendText = label;
        return this;
    }

    /// <summary>Shades centre ± halfWidth.</summary>
    public Chart Band(double[] x, double[] centre, double[] halfWidth, string label = "", int series = 0, double opacity = 0.15)
    {
        var band = Plot.Add.FillY(x, [.. centre.Zip(halfWidth, (y, half) => y - half)], [.. centre.Zip(halfWidth, (y, half) => y + half)]);
        band.FillColor = Colour(series).WithAlpha(opacity);
        band.LineWidth = 0;
        band.MarkerSize = 0;
        band.LegendText = label;
        return this;
    }

    /// <summary>The legend as HTML, which wraps in any font and on any paper. Drawn in the plot, it would be measured in another font than it is shown in.</summary>
    public string ToLegend()
    {
        var entries = Plot.Legend.GetItems().Select(item => $"<li><svg viewBox=\"0 0 24 12\" aria-hidden=\"true\">{Symbol(item)}</svg>{WebUtility.HtmlEncode(item.LabelText)}</li>");
        return string.Concat(entries) is { Length: > 0 } list ? $"<ul class=\"legend\">{list}</ul>" : "";
    }

    /// <param name="idPrefix">Keeps this drawing's clip paths apart from the others' on its page.</param>
    public string ToSvg(string idPrefix)
    {
        Plot.HideLegend();
        var svg = Plot.GetSvgXml(Width, _height);
        var start = svg.IndexOf("<svg", StringComparison.Ordinal);
        var content = LaterGlyphPlaces().Replace(svg[(svg.IndexOf('>', start) + 1)..], "$1");
        return Invariant($"<svg viewBox=\"0 0 {Width} {_height}\">") + IdOrReference().Replace(content, match => match.Value + idPrefix);
    }

    public void Dispose() => Plot.Dispose();

    private static string Symbol(LegendItem item)
    {
        var area = item.FillColor.Alpha > 0 ? $"<rect width=\"24\" height=\"12\" fill=\"{item.FillColor.ToStringRGBA()}\"/>" : "";
        var line = item.LineWidth > 0 ? Invariant($"<path d=\"M0 6H24\" stroke=\"{item.LineColor.ToStringRGBA()}\" stroke-width=\"{item.LineWidth}\"/>") : "";
        var hasMarker = item.MarkerSize > 0 && item.MarkerShape != MarkerShape.None;
        return area + line + (hasMarker ? $"<circle cx=\"12\" cy=\"6\" r=\"3.5\" fill=\"{item.MarkerFillColor.ToStringRGBA()}\"/>" : "");
    }

    [GeneratedRegex("""(?<=<\w+) id="|="url\(#""")]
    private static partial Regex IdOrReference();

    // Skia places each glyph for its own font, which would space the browser's unevenly.
    [GeneratedRegex("""(<text [^<>]* x="[^,"]+),[^"]*""")]
    private static partial Regex LaterGlyphPlaces();
}
