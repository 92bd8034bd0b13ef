using LensScanner.Devices;

namespace LensScanner.Acquisition.Scanning.Spots;

/// <summary>One reading of a PSD, with the carriage at one place.</summary>
internal readonly record struct ChipLook(double Carriage, SpotReading Reading)
{
    public bool IsDark => Reading.State == SpotState.Dark;

    /// <summary>Whether its position means anything.</summary>
    public bool HasPosition => Reading.State is SpotState.Good or SpotState.Clipped;

    /// <summary>Of the light that is on the chip.</summary>
    public double Centroid => Carriage + Reading.X;
}

/// <summary>
/// Moves a PSD across a patch of light, so that each edge of its chip cuts the patch as a knife edge would. Over one spot the level
/// falls in one step. Over two it falls in two, and the position jumps.
/// </summary>
internal sealed class EdgeProfile(SpotReader reader)
{
    /// <summary>In half-widths: three looks or more have any one spot on the chip.</summary>
    private const double CoarseStep = 0.85;

    /// <summary>A patch that is longer than this many coarse steps to one side is stray light, not spots.</summary>
    private const int MostCoarseSteps = 12;

    /// <summary>In mm: about the standard deviation of the smallest spot that a beam makes at such a distance.</summary>
    private const double FinestStep = 0.2;

    /// <summary>A look is put between two whose levels differ by more than this part of the highest.</summary>
    private const double LargestFall = 0.25;

    /// <summary>The same for a faint spot's step, as a ratio of the two levels. It is followed to twice the finest step.</summary>
    private const double LargestRatio = 2.5;

    public async Task<ChipLook> LookAsync(double place, CancellationToken cancellation)
    {
        var at = await reader.MoveAsync(place, cancellation);
        return new ChipLook(at!.Value, await reader.Detector.ReadAsync(cancellation));
    }

    /// <param name="lit">A look that has light.</param>
    /// <returns>The looks, from the lowest place up.</returns>
    public async Task<List<ChipLook>> TakeAsync(ChipLook lit, CancellationToken cancellation)
    {
        var below = await UntilDarkAsync(lit, -1, cancellation);
        var above = await UntilDarkAsync(lit, 1, cancellation);
        List<ChipLook> coarse = [.. below, lit, .. above];
        coarse.Sort((a, b) => b.Carriage.CompareTo(a.Carriage));
        var highest = coarse.Max(look => look.Reading.Level);
        var looks = new List<ChipLook>(coarse);
        foreach (var (upper, lower) in coarse.Zip(coarse.Skip(1)))
        {
            await RefineAsync(upper, lower, highest, looks, cancellation);
        }

        looks.Sort((a, b) => a.Carriage.CompareTo(b.Carriage));
        return looks;
    }

    private static bool HasStepBetween(ChipLook upper, ChipLook lower, double highest)
    {
        var gap = upper.Carriage - lower.Carriage;
        var more = Math.Max(upper.Reading.Level, lower.Reading.Level);
        var less = Math.Min(upper.Reading.Level, lower.Reading.Level);
        if (upper.IsDark && lower.IsDark)
        {
            return false;
        }

        return (gap > FinestStep && more - less > LargestFall * highest) || (gap > 2 * FinestStep && more > LargestRatio * less);
    }

    private async Task<List<ChipLook>> UntilDarkAsync(ChipLook from, int direction, CancellationToken cancellation)
    {
        var looks = new List<ChipLook>();
        var last = from;
        while (!last.IsDark && looks.Count < MostCoarseSteps)
        {
            var place = reader.Clamp(last.Carriage + (direction * CoarseStep * reader.Detector.HalfWidth));
            if (Math.Abs(place - last.Carriage) < FinestStep)
            {
                break;
            }

            last = await LookAsync(place, cancellation);
            looks.Add(last);
        }

        return looks;
    }

    private async Task RefineAsync(ChipLook upper, ChipLook lower, double highest, List<ChipLook> looks, CancellationToken cancellation)
    {
        if (HasStepBetween(upper, lower, highest))
        {
            var middle = await LookAsync((upper.Carriage + lower.Carriage) / 2, cancellation);
            looks.Add(middle);
            await RefineAsync(upper, middle, highest, looks, cancellation);
            await RefineAsync(middle, lower, highest, looks, cancellation);
        }
    }
}
