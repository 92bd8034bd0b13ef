using System.Globalization;
using System.Text.RegularExpressions;

namespace LensScanner.Simulation.Twins;

/// <summary>One line of G-code, as letters with numbers.</summary>
/// <param name="Error">GRBL's number for what is wrong with it, or 0.</param>
internal sealed partial record GCodeBlock(List<(char Letter, double Value)> Words, int Error)
{
    /// <summary>The line without its spaces and comments, in capitals.</summary>
    public static string Clean(string line) => Ignored().Replace(line, "").ToUpperInvariant();

    public static GCodeBlock Parse(string clean, string axisLetters, bool isJog)
    {
        var match = Shape().Match(clean);
        List<(char Letter, double Value)> words = [.. match.Groups[1].Captures.Zip(
            match.Groups[2].Captures, (letter, number) => (letter.Value[0], double.Parse(number.Value, CultureInfo.InvariantCulture)))];
        var error = !match.Success ? (char.IsAsciiLetter(clean[0]) ? 2 : 1)
            : !words.TrueForAll(word => axisLetters.Contains(word.Letter) || IsSupported(word)) ? 20
            : isJog && !words.Exists(word => word.Letter == 'F') ? 22
            : 0;
        return new(words, error);
    }

    public bool Has(char letter, double value) => Words.Contains((letter, value));

    /// <summary>A mode after this line, given the G codes that switch it on and off.</summary>
    public bool Mode(int on, int off, bool before) => Has('G', on) || (before && !Has('G', off));

    private static bool IsSupported((char, double) word) =>
        word is ('G', 0 or 1 or 4 or 17 or 20 or 21 or 53 or 54 or 90 or 91 or 94)
            or ('M', 3 or 5 or 8 or 9) or ('F' or 'P' or 'S' or 'N', _);

    [GeneratedRegex(@"\s|\(.*?\)|;.*")]
    private static partial Regex Ignored();

    [GeneratedRegex(@"^(?:([A-Z])([-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)))*$")]
    private static partial Regex Shape();
}
