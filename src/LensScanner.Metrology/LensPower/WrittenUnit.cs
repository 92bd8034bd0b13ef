using System.Globalization;

namespace LensScanner.Metrology.LensPower;

/// <summary>The unit in which a user wrote a reading. The rounding of the reading is in that unit: 2.03 in is good to 0.25 mm, not to 0.001.</summary>
/// <param name="Size">In the unit that the reading has been converted to.</param>
internal sealed record WrittenUnit(string Name, double Size)
{
    /// <summary>In this unit. Trailing zeros of a fraction do not count, as spreadsheets drop them: 58.90 has its last digit at 0.1.</summary>
    public double LastDigit(double converted)
    {
        var written = double.Parse((converted / Size).ToString("G12", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return Math.Pow(10, -Enumerable.Range(0, 13).FirstOrDefault(places => Math.Round(written, places) == written, 12));
    }
}
