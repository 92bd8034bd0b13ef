using System.Globalization;
using System.Text.RegularExpressions;
using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Zaber;

/// <summary>A reply to a command that had an id, such as <c>@01 1 07 OK IDLE -- 6400</c>.</summary>
/// <param name="Warning">The most serious of the axis's warnings, or <c>--</c>.</param>
internal sealed partial record ZaberReply(int Device, int Axis, int Id, bool IsAccepted, bool IsBusy, string Warning, string Data)
{
    public static ZaberReply Parse(string line)
    {
        var match = Shape().Match(line);
        if (!match.Success || (match.Groups["sum"] is { Success: true } sum && sum.Value != Checksum(match.Groups["body"].Value)))
        {
            throw WireText.Unreadable(line);
        }

        return new(
            Number("device"), Number("axis"), Number("id"), Part("flag") == "OK", Part("state") == "BUSY", Part("warning"), Part("data"));

        string Part(string name) => match.Groups[name].Value;
        int Number(string name) => WireText.WholeNumber(Part(name), line);
    }

    /// <summary>The negated sum of the bytes between the first character and the colon.</summary>
    public static string Checksum(string body) => ((byte)-body.Sum(letter => letter)).ToString("X2", CultureInfo.InvariantCulture);

    [GeneratedRegex("""
        ^@(?<body>(?<device>[0-9]{2})\ (?<axis>[0-9])\ (?<id>[0-9]{1,2})\ (?<flag>OK|RJ)\ (?<state>IDLE|BUSY)\ (?<warning>--|[A-Z]{2})
        \ (?<data>[^:]+))(:(?<sum>[0-9A-F]{2}))?$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Shape();
}
