using System.Globalization;
using System.Text;
using LensScanner.Metrology.Imaging;

namespace LensScanner.Documents.Images;

internal static class TargetDrawing
{
    /// <summary>The target as SVG at its true size, with a caption that says how to check the print.</summary>
    public static string Svg(DotTarget target)
    {
        var pitch = target.Checked().Pitch;
        var culture = CultureInfo.InvariantCulture;
        var width = (target.Columns + 1) * pitch;
        var height = (target.Rows + 2) * pitch;
        var left = -width / 2;
        var top = -(target.Rows + 1) * pitch / 2;
        var box = string.Create(culture, $"{left:0.####} {top:0.####} {width:0.####} {height:0.####}");
        var svg = new StringBuilder();
        svg.Append(culture, $"""<svg xmlns="http://www.w3.org/2000/svg" width="{width:0.####}mm" height="{height:0.####}mm" viewBox="{box}">""");
        svg.Append("\n<style>@page { size: landscape; margin: 5mm }</style>\n");
        svg.Append(culture, $"""<rect x="{left:0.####}" y="{top:0.####}" width="100%" height="100%" fill="white"/>""").Append('\n');
        foreach (var (x, y, diameter) in target.Dots())
        {
            // SVG's y runs down the page.
            svg.Append(culture, $"""<circle cx="{x:0.####}" cy="{0 - y:0.####}" r="{diameter / 2:0.####}"/>""").Append('\n');
        }

        var fontSize = Math.Min(0.3 * pitch, width / 75);
        svg.Append(culture, $"""<text y="{top + height - (0.5 * pitch):0.####}" font-size="{fontSize:0.####}" """);
        svg.Append("""font-family="sans-serif" text-anchor="middle" fill="#555">""");
        svg.Append(culture, $"LensScanner camera target, pitch {pitch:0.####} mm. Print at 100 %: the first and last dots of a row are ");
        svg.Append(culture, $"{(target.Columns - 1) * pitch:0.####} mm apart. Scan direction (+x) →</text>\n</svg>\n");
        return svg.ToString();
    }
}
