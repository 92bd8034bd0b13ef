namespace LensScanner.Metrology.Imaging;

/// <summary>
/// A square grid of black dots on white, with x to the right and y up. Three larger dots make an L that no turn or mirror
/// maps onto itself: the origin, two steps along x, and one step along y.
/// </summary>
/// <param name="Pitch">From one dot to the next, in mm.</param>
/// <param name="Columns">An odd number. The default grid fits A4 and US Letter.</param>
internal sealed record DotTarget(double Pitch = 10, int Columns = 25, int Rows = 17)
{
    public const int MostPerSide = 99;

    public static bool IsMark(int column, int row) => (column, row) is (0, 0) or (2, 0) or (0, 1);

    /// <summary>Each dot's centre and diameter, in mm from the origin.</summary>
    public IEnumerable<(double X, double Y, double Diameter)> Dots() =>
        from row in Enumerable.Range(-(Rows / 2), Rows)
        from column in Enumerable.Range(-(Columns / 2), Columns)
        select (column * Pitch, row * Pitch, (IsMark(column, row) ? 0.6 : 0.35) * Pitch);

    public DotTarget Checked() =>
        Pitch is not (>= 0.1 and <= 1000) ? throw new BadInputException("The pitch of a target must lie between 0.1 and 1000 mm.")
        : IsSide(Columns) && IsSide(Rows) ? this
        : throw new BadInputException($"The columns and rows of a target must be odd numbers from 5 to {MostPerSide}.");

    private static bool IsSide(int dots) => dots is >= 5 and <= MostPerSide && dots % 2 == 1;
}
