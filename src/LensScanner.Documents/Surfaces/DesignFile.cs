using System.Text;
using LensScanner.Documents.Tables;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Documents.Surfaces;

internal static class DesignFile
{
    /// <summary>The text of a Zemax file, which may be in UTF-16, UTF-8 or Windows-1252.</summary>
    /// <exception cref="Metrology.BadInputException">It holds no design that can be read.</exception>
    public static (string Text, LensDesign Design) Read(string path)
    {
        var source = InputFile.NameOf(path);
        var text = Encoding.UTF8.GetString(TextDecoding.ToUtf8(InputFile.Read(path, ZemaxFile.MaxBytes), source, "a Zemax .zmx file").Span);
        return (text, ZemaxFile.Parse(text, source));
    }
}
