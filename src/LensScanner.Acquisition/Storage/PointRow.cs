using LensScanner.Acquisition.Scanning;
using Microsoft.Data.Sqlite;

namespace LensScanner.Acquisition.Storage;

/// <summary>A scan's point as a row of the table <c>points</c>.</summary>
internal static class PointRow
{
    /// <summary>In the order in which they are written and read.</summary>
    public const string Columns = "point, time, h, across, shift, blended, light, across_other, light_other, "
        + "b, u_b, carriage, b_far, u_far, carriage_far, b_other, u_other, carriage_other, b_other_far, u_other_far, carriage_other_far";

    private const int FirstSpotColumn = 9;
    private const int ColumnsOfSpot = 3;

    private static readonly int ColumnCount = Columns.Split(',').Length;

    public static string Placeholders(int first) => string.Join(", ", Enumerable.Range(first, ColumnCount).Select(number => Invariant($"${number}")));

    public static object?[] ValuesOf(ScanPoint point) =>
    [
        point.Index, StoredTime.Text(point.Time), point.H, point.Across, point.Shift, point.IsBlended,
        point.Near.Light, point.Other?.Across, point.Other?.Light,
        .. ValuesOf(point.Near), .. ValuesOf(point.Far), .. ValuesOf(point.Other), .. ValuesOf(point.OtherFar),
    ];

    public static ScanPoint Read(SqliteDataReader row)
    {
        var across = row.GetDouble(3);
        var light = Number(row, 6);

        // Points that were stored without their light were fitted without their y, and must go on giving the same result.
        var near = Spot(row, 0)!.Value with { Across = light is null ? null : across, Light = light };
        return new ScanPoint(row.GetInt32(0), row.Time(1), row.GetDouble(2), near, Spot(row, 1), across, Number(row, 4))
        {
            IsBlended = row.GetBoolean(5),
            Other = Spot(row, 2) is { } other ? other with { Across = Number(row, 7), Light = Number(row, 8) } : null,
            OtherFar = Spot(row, 3),
        };
    }

    private static object?[] ValuesOf(SpotPosition? spot) => [spot?.B, spot?.U, spot?.Carriage];

    private static SpotPosition? Spot(SqliteDataReader row, int which)
    {
        var column = FirstSpotColumn + (which * ColumnsOfSpot);
        return Number(row, column) is { } b ? new SpotPosition(b, Number(row, column + 1)) { Carriage = Number(row, column + 2) } : null;
    }

    private static double? Number(SqliteDataReader row, int column) => row.IsDBNull(column) ? null : row.GetDouble(column);
}
