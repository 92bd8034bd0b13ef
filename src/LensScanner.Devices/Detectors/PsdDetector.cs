using LensScanner.Devices.Rigs;

namespace LensScanner.Devices.Detectors;

/// <summary>
/// Turns samples that may be garbled, stale or a frame late into readings that can be stored. A reading is one sample that its
/// predecessor bears out. The two are not averaged, so the rig file's <c>u</c> stays the uncertainty of a reading.
/// </summary>
/// <param name="moves">How many moves the rig has begun.</param>
internal sealed class PsdDetector(Role role, DetectorSettings settings, IPsd psd, Func<int> moves, TimeProvider time) : IDetector, IDevice
{
    private const double AssumedU = 0.01;

    /// <summary>In mm: a few times the last digit that a detector reports.</summary>
    private const double VisibleNoise = 0.003;
    private const int Jury = 5;
    private const int MostRepeats = 20;
    private const int RepeatsWithoutPause = 3;
    private static readonly TimeSpan RepeatPause = TimeSpan.FromMilliseconds(5);

    private PsdSample? _last;
    private int _movesAtLast;
    private bool _hasChanged;
    private bool _hasShownNoise;
    private int _pairsAtRest;
    private int _changesAtRest;

    public double HalfWidth => settings.HalfWidth ?? PsdSample.UsualHalfWidth;

    /// <summary>Whether its noise shows in nearly every sample, so that the same sample twice is a sign of a fault.</summary>
    private bool IsLively => _changesAtRest >= 3 && _changesAtRest >= 0.7 * _pairsAtRest;

    public Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation) => psd.IdentifyAsync(cancellation);

    public async Task<SpotReading> ReadAsync(CancellationToken cancellation)
    {
        var (witness, reading) = (await FreshAsync(cancellation), await FreshAsync(cancellation));

        // 3.5 standard deviations of a difference: honest pairs fail once in 2000, which leaves their scatter as it was.
        var allowed = 3.5 * Math.Sqrt(2) * (settings.U ?? AssumedU);
        if (witness.State == reading.State
            && (reading.State == SpotState.Dark || Math.Max(Math.Abs(witness.X - reading.X), Math.Abs(witness.Y - reading.Y)) <= allowed))
        {
            return reading;
        }

        var jury = new List<SpotReading>();
        while (jury.Count < Jury)
        {
            jury.Add(await FreshAsync(cancellation));
        }

        return Verdict(jury);
    }

    /// <summary>The median, which two bad samples in five cannot carry outside the honest ones.</summary>
    private static SpotReading Verdict(List<SpotReading> jury)
    {
        var state = jury.CountBy(reading => reading.State).MaxBy(votes => (votes.Value, votes.Key)).Key;
        var agreeing = jury.FindAll(reading => reading.State == state);
        return state == SpotState.Good && agreeing.Count <= Jury / 2
            ? jury.First(reading => reading.State != SpotState.Good)
            : new(state, Median(reading => reading.X), Median(reading => reading.Y), Median(reading => reading.Level));

        double Median(Func<SpotReading, double> part) => agreeing.Select(part).Order().ElementAt(agreeing.Count / 2);
    }

    /// <summary>A sample that is not the last one over again, as far as that can be told.</summary>
    private async Task<SpotReading> FreshAsync(CancellationToken cancellation)
    {
        var movesNow = moves();
        var hasMoved = movesNow != _movesAtLast;
        var sample = await psd.SampleAsync(cancellation);
        if (HasPosition(sample) && HasPosition(_last))
        {
            if (sample == _last && (hasMoved || IsLively))
            {
                sample = await OutwaitRepeatsAsync(sample, cancellation);
            }
            else if (!hasMoved)
            {
                (_pairsAtRest, _changesAtRest) = (_pairsAtRest + 1, _changesAtRest + (sample == _last ? 0 : 1));
                _hasShownNoise |= Math.Abs(sample.X - _last!.Value.X) + Math.Abs(sample.Y - _last.Value.Y) > VisibleNoise;
            }

            _hasChanged |= sample != _last;
        }

        (_last, _movesAtLast) = (sample, movesNow);
        return sample.ToReading(settings);
    }

    /// <summary>A clipped reading counts too, as a scan measures two close spots by the chip's edge.</summary>
    private bool HasPosition(PsdSample? sample) => sample?.ToReading(settings).State is SpotState.Good or SpotState.Clipped;

    private async Task<PsdSample> OutwaitRepeatsAsync(PsdSample repeated, CancellationToken cancellation)
    {
        for (var repeats = 0; repeats < MostRepeats; repeats++)
        {
            if (repeats >= RepeatsWithoutPause)
            {
                await Task.Delay(RepeatPause, time, cancellation);
            }

            if (await psd.SampleAsync(cancellation) is var sample && sample != repeated)
            {
                return sample;
            }
        }

        // Only a detector that is known both to work and to be very quiet may truly read the same, on a carriage that follows well.
        var message = $"The {role.InWords()} ({settings.Driver} on {settings.Port}) keeps repeating an old reading.";
        return IsLively || _hasShownNoise || (!_hasChanged && settings.U > 0)
            ? throw new RigFaultException(message) { IsRecoverable = true }
            : repeated;
    }
}
