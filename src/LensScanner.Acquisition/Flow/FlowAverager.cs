using LensScanner.Devices.Sensors;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Acquisition.Flow;

/// <summary>
/// The mean flow over an interval, from readings of the signal at random moments within it. Each reading is turned into a flow before
/// it is averaged, since the flow of a mean pressure drop is more than the mean flow. Random moments cannot fall in step with a pump.
/// </summary>
internal sealed class FlowAverager
{
    /// <summary>In seconds. Readings come at most 0.1 s apart, so after this long without one the flow is not known.</summary>
    private const double LongestHole = 3;

    /// <summary>
    /// The rms change of the signal in 2 ms, as a part of its size, above which the sensor's own lag of 3 ms matters. At this change a
    /// square-root law is out by about 0.1 %, for a pulsation of up to 200 Hz.
    /// </summary>
    private const double FastChange = 0.04;

    /// <summary>Noise within the stated u changes a reading by √2 u rms, and over a few readings hardly ever by this many.</summary>
    private const double NoiseChange = 4;

    private (double Time, Quantity Rate)? _previous;
    private FlowValue? _lastMean;
    private Sums _sums = new();

    /// <param name="flow">What the model makes of this reading.</param>
    /// <param name="time">In seconds, on a steady clock.</param>
    public void Add(FlowValue flow, SensorReading signal, double time)
    {
        if (signal.Status == ReadingStatus.BadChecksum)
        {
            // It strikes whatever the flow is, so leaving it out biases nothing. Leaving out a peak that is off the scale would.
            return;
        }

        if (flow.Rate is not { } rate)
        {
            _sums.Missing ??= flow;
            _previous = null;
            return;
        }

        _sums.Note(flow, signal);
        if (_previous is { } previous && time - previous.Time > LongestHole)
        {
            _sums.Missing ??= new(FlowState.Missing, null, $"{signal.Name} was not read for a while");
        }
        else if (_previous is { } before)
        {
            _sums.Join(before.Rate, rate, time - before.Time);
        }

        _previous = (time, rate);
    }

    /// <summary>Ends the interval, and begins the next.</summary>
    /// <param name="present">The flow of the latest readings, for an interval that has none of its own.</param>
    public FlowValue Take(FlowValue present, double time)
    {
        var sums = _sums;
        _sums = new();
        var isCurrent = _previous is { } previous && time - previous.Time <= LongestHole;
        if (sums.Missing is null && isCurrent && sums.Seconds > 0)
        {
            _lastMean = sums.Mean();
            return _lastMean;
        }

        if (sums.Missing is not null || present.Rate is null)
        {
            _lastMean = null;
            return sums.Missing ?? present;
        }

        return _lastMean ?? present;
    }

    private sealed class Sums
    {
        private double _volume;
        private double _standard;
        private double _expanded;
        private double _samplingVariance;
        private double _squaredChanges;
        private double _squaredLimits;
        private bool _hasFlow;
        private FlowValue? _extrapolated;
        private string _signal = "";

        public double Seconds { get; private set; }

        /// <summary>The first moment that had no flow. A mean without it would be a guess.</summary>
        public FlowValue? Missing { get; set; }

        public void Note(FlowValue flow, SensorReading signal)
        {
            _signal = signal.Name;
            _hasFlow |= flow.State != FlowState.BelowCutoff;
            _extrapolated ??= flow.State == FlowState.Extrapolated ? flow : null;
            _squaredChanges += Math.Pow(signal.Change, 2);
            _squaredLimits += Math.Pow(Math.Max(FastChange * Math.Abs(signal.Value), NoiseChange * signal.StandardUncertainty), 2);
        }

        /// <summary>By the trapezium rule.</summary>
        public void Join(Quantity first, Quantity second, double seconds)
        {
            Seconds += seconds;
            _volume += seconds * (first.Value + second.Value) / 2;
            _standard += seconds * (first.StandardUncertainty + second.StandardUncertainty) / 2;
            _expanded += seconds * (first.ExpandedUncertainty + second.ExpandedUncertainty) / 2;

            // Half the squared difference of two independent samples estimates their variance. For a slow change it is generous.
            _samplingVariance += Math.Pow(seconds * (second.Value - first.Value), 2) / 2;
        }

        public FlowValue Mean()
        {
            var sampling = Math.Sqrt(_samplingVariance) / Seconds;
            var rate = new SplitQuantity(_volume / Seconds, _standard / Seconds, _expanded / Seconds, sampling).Joined(FlowModel.Unit);
            var mean = new FlowValue(_hasFlow ? FlowState.Good : FlowState.BelowCutoff, rate) { SamplingU = sampling };
            if (_hasFlow && _squaredChanges > _squaredLimits)
            {
                return mean with { State = FlowState.Pulsating, Problem = $"{_signal} pulsates faster than its sensor can follow" };
            }

            return _extrapolated is null ? mean : mean with { State = FlowState.Extrapolated, Problem = _extrapolated.Problem };
        }
    }
}
