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

    /// <summary>It has the columns that <c>fit</c> reads.</summary>
    private static void WritePoints(PointTable table, CsvWriter csv)
    {
        string[] farNames = table.HasFar ? ["b_far", "u_b_far"] : [];
        csv.WriteRow(["h", "b", "u_h", "u_b", .. farNames, "point", "time", "simulated", .. table.AmbientNames]);
        foreach (var (number, (point, _, ambient)) in table.Rows.Index())
        {
            object?[] far = table.HasFar ? [point.BFar, point.UFar] : [];
            var room = table.AmbientNames.Select(name => (object)(ambient?.GetValueOrDefault(name, double.NaN) ?? double.NaN));
            csv.WriteRow([point.H, point.B, table.UH, point.U, .. far, number + 1, point.Time, table.IsSimulated, .. room]);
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
