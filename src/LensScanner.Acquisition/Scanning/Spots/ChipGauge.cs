using LensScanner.Devices;
using MathNet.Numerics.Statistics;

namespace LensScanner.Acquisition.Scanning.Spots;

/// <summary>Fine measurements with a PSD on a carriage, made once in a scan and from many readings.</summary>
internal sealed class ChipGauge(SpotReader reader)
{
    /// <summary>Enough to average a reading's noise down to about that of the carriage.</summary>
    private const int Readings = 32;

    /// <summary>True mm for each mm read, and its standard uncertainty; or null if the light was lost or saturates the detector.</summary>
    /// <param name="low">The carriage's two places, at both of which the same light is wholly on the chip.</param>
    public async Task<(double Scale, double U)?> MeasureScaleAsync(double low, double high, CancellationToken cancellation)
    {
        // There and back, so that a drift cancels.
        var looks = new List<(double Carriage, double X, double U)>();
        foreach (var place in new[] { low, high, high, low })
        {
            if (await AverageAsync(place, cancellation) is not { } look)
            {
                return null;
            }

            looks.Add(look);
        }

        var travel = looks[1].Carriage + looks[2].Carriage - looks[0].Carriage - looks[3].Carriage;
        var read = looks[0].X + looks[3].X - looks[1].X - looks[2].X;
        var uRead = Math.Sqrt(looks.Sum(look => (look.U * look.U) + Math.Pow(reader.UCarriage, 2)));
        return (travel / read, uRead / Math.Abs(read));
    }

    /// <summary>The other spot's light over the main one's, from the centroid of both by the law of the lever; or null if they do not both fit.</summary>
    public async Task<double?> WeighAsync(Chip chip, SpotEstimate main, SpotEstimate other, CancellationToken cancellation)
    {
        const double LeastOnChip = 0.9;
        if (await AverageAsync((main.B + other.B) / 2, cancellation) is not var (carriage, x, _))
        {
            return null;
        }

        var ofMain = chip.Read(carriage, main with { Light = 1 });
        var ofOther = chip.Read(carriage, other with { Light = 1 });
        var ratio = (x - ofMain.X) / (ofOther.X - x) * ofMain.Level / ofOther.Level;
        return ratio > 0 && Math.Min(ofMain.Level, ofOther.Level) >= LeastOnChip ? ratio : null;
    }

    private async Task<(double Carriage, double X, double U)?> AverageAsync(double place, CancellationToken cancellation)
    {
        var at = await reader.MoveAsync(place, cancellation);
        var x = new double[Readings];
        for (var i = 0; i < x.Length; i++)
        {
            var reading = await reader.Detector.ReadAsync(cancellation);
            if (reading.State is SpotState.Dark or SpotState.Saturated)
            {
                return null;
            }

            x[i] = reading.X;
        }

        return (at!.Value, x.Mean(), x.StandardDeviation() / Math.Sqrt(x.Length));
    }
}
