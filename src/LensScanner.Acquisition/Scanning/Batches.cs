using LensScanner.Acquisition.Engine;
using LensScanner.Metrology;

namespace LensScanner.Acquisition.Scanning;

/// <summary>A tray of lenses, queued under one name.</summary>
internal static class Batches
{
    /// <summary>Checks every row, and then queues all of them or none.</summary>
    /// <param name="name">If null, the table's own, with a number after it if an earlier batch has that.</param>
    /// <returns>The batch's name.</returns>
    public static async Task<string> SubmitBatchAsync(this RigEngine engine, BatchTable table, string? name, double usualGuardBand = 1)
    {
        var index = engine.Store.Runs.Index;
        var batch = name?.Trim() ?? Enumerable.Range(1, int.MaxValue).Select(n => n == 1 ? table.Name : Invariant($"{table.Name} {n}")).First(free => !index.HasBatch(free));
        if (batch.Length is 0 or > ScanPlan.MaxNameLength)
        {
            throw new BadInputException(Invariant($"A batch's name must have from 1 to {ScanPlan.MaxNameLength} characters."));
        }

        var orders = table.Rows.Select(row => OrderOf(row, engine, usualGuardBand) with { Batch = batch }).ToList();
        await engine.SubmitAllAsync(orders, alsoStore: jobs =>
        {
            if (index.Count(new() { Batch = batch }) > jobs.Count)
            {
                throw new ConflictException($"The batch '{batch}' already exists, and its results would be mixed with these; choose another name.");
            }
        });
        return batch;
    }

    private static JobOrder OrderOf(BatchRow row, RigEngine engine, double usualGuardBand)
    {
        try
        {
            var order = row.Scan.ToOrder(engine.Rig.Settings, usualGuardBand);
            engine.Check(order);
            return order;
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"{row.Place}: {error.Message} Nothing was queued.", error);
        }
    }
}
