namespace LensScanner.Metrology.Fitting;

/// <summary>
/// χ² of the best line in each direction, for points that are independent of one another. With errors in x it can have several
/// minima, and the ordinary line of y on x may even sit on its maximum.
/// </summary>
internal sealed class LineDirections(FitData data)
{
    private const int Directions = 90;

    private const int MostPointsSearched = 2000;

    private readonly Variable _x = data.Inputs[0];
    private readonly Variable _y = data.Outputs[0];

    /// <summary>NaN if some x is exact, as no vertical line then passes.</summary>
    public double VerticalChiSquared => Along(0, 1, stride: 1).ChiSquared;

    /// <summary>The intercept and slope of the best of a fan of lines, and of the one given.</summary>
    public double[] BestStart(double slope)
    {
        var (stride, aspect) = ((data.Count / MostPointsSearched) + 1, Span(_y.Values) / Span(_x.Values));
        var best = Enumerable.Range(0, Directions).Select(i => aspect * Math.Tan(Math.PI * (((i + 0.5) / Directions) - 0.5))).Prepend(slope)
            .MinBy(tried => Along(1, tried, stride).ChiSquared is var chiSquared and >= 0 ? chiSquared : double.PositiveInfinity);
        return [Along(1, best, stride).Offset, best];
    }

    private double Span(Series values) => values.Extremes(data.Count) is var (low, high) ? values[high] - values[low] : 0;

    /// <summary>Of the line run·y − rise·x = offset. The mean and the sum of squares are found in one pass, as West (1979) does.</summary>
    private (double Offset, double ChiSquared) Along(double run, double rise, int stride)
    {
        double total = 0, mean = 0, sum = 0;
        for (var i = 0; i < data.Count; i += stride)
        {
            var (fromX, fromY) = (rise * _x.Uncertainty[i], run * _y.Uncertainty[i]);
            var weight = 1 / ((fromX * fromX) + (fromY * fromY) - (2 * data.Correlation[i] * fromX * fromY));
            var off = (run * _y.Values[i]) - (rise * _x.Values[i]) - mean;
            sum += off * off * weight * total / (total + weight);
            total += weight;
            mean += off * weight / total;
        }

        return (mean, sum);
    }
}
