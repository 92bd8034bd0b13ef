using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Documents.Tables;

namespace LensScanner.Service.Runs;

/// <summary>A run as CSV, in mm. It is read from the store in pieces, so a run of any length takes little memory.</summary>
internal static class RunCsv
{
    private const int Piece = 2000;

    /// <summary>A row for each point, with the columns that <c>fit</c> reads.</summary>
    public static void WritePoints(RunStore store, Run run, TextWriter output)
    {
        var (csv, rig) = (new CsvWriter(output), run.ReadRig());
        var ambient = store.AmbientRanges(run.Id).ConvertAll(range => range.Name);
        var hasFar = BenchOf.HasTwoScreens(rig);
        csv.WriteRow(["h", "b", "u_h", "u_b", .. hasFar ? new[] { "b_far", "u_b_far" } : [], "point", "time", "simulated", .. ambient]);
        foreach (var (number, (point, raw)) in Read(store, run).Index())
        {
            csv.WriteRow(
            [
                point.H, point.Near.B, rig.Stage.U, point.Near.U, .. hasFar ? new object?[] { point.Far?.B, point.Far?.U } : [],
                number + 1, point.Time, run.IsSimulated, .. ambient.Select(name => (object)(raw.Ambient?.GetValueOrDefault(name, double.NaN) ?? double.NaN)),
            ]);
        }
    }

    /// <summary>A row for each reading of a detector.</summary>
    public static void WriteReadings(RunStore store, Run run, TextWriter output)
    {
        var csv = new CsvWriter(output);
        csv.WriteRow("point", "time", "h", "screen", "carriage", "x", "y", "level", "simulated");
        foreach (var (number, (point, raw)) in Read(store, run).Index())
        {
            foreach (var (screen, spot) in new[] { ("near", raw.Near), ("far", raw.Far) })
            {
                for (var i = 0; i < spot?.X.Length; i++)
                {
                    csv.WriteRow(number + 1, point.Time, point.H, screen, spot.Carriage, spot.X[i], spot.Y[i], spot.Level[i], run.IsSimulated);
                }
            }
        }
    }

    private static IEnumerable<(ScanPoint Point, RawPoint Raw)> Read(RunStore store, Run run)
    {
        for (var after = -1; store.Points(run.Id, after, Piece) is [.., var last] points; after = last.Index)
        {
            foreach (var pair in points.Zip(store.RawPoints(run.Id, after, Piece)))
            {
                yield return pair;
            }
        }
    }
}
