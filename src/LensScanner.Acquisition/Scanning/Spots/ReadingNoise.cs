using MathNet.Numerics.Statistics;

namespace LensScanner.Acquisition.Scanning.Spots;

/// <summary>
/// The noise of one reading of a faint spot. A PSD divides by the light, so a coated face reads worse than the rig file says.
/// One point's few readings say little, so the scatter is pooled over all of the spot's points, along the scan and across it.
/// </summary>
internal sealed class ReadingNoise
{
    private double _squares;
    private int _degreesOfFreedom;

    public double Pooled => _degreesOfFreedom == 0 ? 0 : Math.Sqrt(_squares / _degreesOfFreedom);

    public void Add(double[] readings)
    {
        if (readings.Length > 1)
        {
            _squares += readings.Variance() * (readings.Length - 1);
            _degreesOfFreedom += readings.Length - 1;
        }
    }
}
