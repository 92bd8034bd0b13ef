using LensScanner.Documents.Tables;

namespace LensScanner.Documents.Scans;

/// <summary>A run as CSV, in mm.</summary>
internal static class RunCsv
{
    /// <param name="raw">Whether to write a row for each reading of a detector, and not for each point.</param>
    public static void Write(PointTable table, bool raw, TextWriter output)
    {
        Action<PointTable, CsvWriter> write = raw ? WriteReadings : WritePoints;
        write(table, new CsvWriter(output));
    }

    /// <summary>It has the columns that <c>fit</c> reads. Those of the second spot come last, so the others keep their places.</summary>
    private static void WritePoints(PointTable table, CsvWriter csv)
    {
        string[] farNames = table.HasFar ? ["b_far", "u_b_far"] : [];
        string[] spotNames = ["y", "light", "carriage", "b_back", "u_b_back", "y_back", "light_back", "carriage_back", "blended"];
        csv.WriteRow(["h", "b", "u_h", "u_b", .. farNames, "point", "time", "simulated", .. table.AmbientNames, .. spotNames]);
        foreach (var (number, row) in table.Rows.Index())
        {
            var (point, _, ambient) = row;
            object?[] far = table.HasFar ? [point.BFar, point.UFar] : [];
            var room = table.AmbientNames.Select(name => (object)(ambient?.GetValueOrDefault(name, double.NaN) ?? double.NaN));
            object?[] spots =
                [row.Main.Y, row.Main.Light, row.Main.Carriage, point.BOther, point.UOther, row.Other.Y, row.Other.Light, row.Other.Carriage, row.IsBlended];
            csv.WriteRow([point.H, point.B, table.UH, point.U, .. far, number + 1, point.Time, table.IsSimulated, .. room, .. spots]);
        }
    }

    private static void WriteReadings(PointTable table, CsvWriter csv)
    {
        csv.WriteRow("point", "time", "h", "screen", "carriage", "x", "y", "level", "simulated");
        foreach (var (number, (point, readings, _)) in table.Rows.Index())
        {
            foreach (var reading in readings)
            {
                csv.WriteRow(number + 1, point.Time, point.H, reading.Screen, reading.Carriage, reading.X, reading.Y, reading.Level, table.IsSimulated);
            }
        }
    }
}
