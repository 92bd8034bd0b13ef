using System.Globalization;
using System.Text;

namespace LensScanner.Documents.Tables;

/// <summary>What a spreadsheet's number format adds to the meaning of a cell: a per cent sign, or a unit.</summary>
/// <param name="IsScaled">Whether the number is shown a hundred times larger than it is stored.</param>
internal sealed record CellFormat(bool IsScaled, string Suffix)
{
    /// <param name="format">Such as 0.0%, or 0.00" cm" (ECMA-376, part 1, 18.8.31).</param>
    public static CellFormat Parse(string format)
    {
        var literal = new StringBuilder();
        var isQuoted = false;
        for (var at = 0; at < format.Length && (isQuoted || format[at] != ';'); at++)
        {
            if (format[at] == '"')
            {
                isQuoted = !isQuoted;
            }
            else if (isQuoted)
            {
                literal.Append(format[at]);
            }
            else if (format[at] == '%')
            {
                return new(IsScaled: true, "%");
            }
            else if (format[at] is '\\' or '_' or '*' && ++at < format.Length && format[at - 1] == '\\')
            {
                // _ and * only make room for the character after them.
                literal.Append(format[at]);
            }
        }

        var unit = literal.ToString().Trim();
        return new(IsScaled: false, unit is not ['(' or '[', ..] && UnitWords.IsKnown(unit) ? $" {unit}" : "");
    }

    /// <summary>With all its digits, however few the sheet shows.</summary>
    public string Show(double value) => (IsScaled ? NumberSyntax.ShiftPoint(value, 2) : value).ToString(CultureInfo.InvariantCulture) + Suffix;
}
