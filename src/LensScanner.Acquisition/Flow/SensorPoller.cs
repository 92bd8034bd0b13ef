using System.Device.I2c;
using LensScanner.Acquisition.Scanning;
using LensScanner.Devices.Sensors;
using Serilog;

namespace LensScanner.Acquisition.Flow;

/// <summary>Reads each sensor at its own rate, and answers at once from what it last read. No sensor waits for another.</summary>
/// <param name="connect">Opens a sensor's bus.</param>
internal sealed class SensorPoller(IReadOnlyList<SensorSettings> sensors, Func<SensorSettings, I2cDevice> connect, TimeProvider clock, ILogger log)
    : IAmbient, IAsyncDisposable
{
    /// <summary>A reading is stale after this many of its periods.</summary>
    private const int StalePeriods = 3;

    /// <summary>In ms. The pauses of a sensor that is followed are random up to this, which makes some 18 readings a second.</summary>
    private const int LongestPause = 100;

    private static readonly TimeSpan LongestRetry = TimeSpan.FromSeconds(10);

    private readonly CancellationTokenSource _stop = new();
    private readonly Poll?[] _polls = new Poll?[sensors.Count];
    private Task[] _loops = [];
    private volatile Followed? _followed;

    public TimeProvider Clock => clock;

    public IReadOnlyList<SensorSettings> Sensors => sensors;

    public bool IsSimulated => sensors.Any(sensor => sensor.IsSimulated);

    /// <summary>Every quantity, in the rig file's order, each marked as good or not.</summary>
    public IReadOnlyList<SensorReading> Latest
    {
        get
        {
            var all = sensors.SelectMany((sensor, index) => Aged(sensor, Volatile.Read(ref _polls[index]))).ToList();
            return all.ConvertAll(reading => Compensated(reading, all));
        }
    }

    IReadOnlyDictionary<string, double> IAmbient.Readings => Latest.Where(reading => reading.IsGood && reading.Sensor.Ambient)
        .ToDictionary(reading => reading.Sensor.IsSimulated ? $"simulated {reading.Label}" : reading.Label, reading => reading.Value);

    /// <summary>A band that cannot be checked is not taken to hold.</summary>
    string? IAmbient.Objection => Latest.Select(reading => reading switch
    {
        { Settings.Band: not null, IsGood: false } => reading.Problem,
        { Settings.Band: [var low, var high], IsOutOfBand: true } =>
            Invariant($"{reading.Name} is {reading.Value:G4} {reading.Unit}, outside {low} to {high} {reading.Unit}"),
        _ => null,
    }).FirstOrDefault(objection => objection is not null);

    /// <summary>Has one quantity read at many random moments, in place of once in each period.</summary>
    /// <param name="name">Null to follow none.</param>
    /// <param name="listener">Given <see cref="Latest"/> after each, once every sensor has been tried.</param>
    public void Follow(string? name, Action<IReadOnlyList<SensorReading>> listener) => _followed = new(name, listener);

    /// <summary>Completes when every sensor has been tried once, whether or not it answered.</summary>
    public Task StartAsync(CancellationToken cancellation)
    {
        var tried = sensors.Select(_ => new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).ToArray();
        _loops = [.. sensors.Select((_, index) => PollAsync(index, tried[index], _stop.Token))];
        return Task.WhenAll(tried.Select(one => one.Task)).WaitAsync(cancellation);
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Task.WhenAll(_loops);
    }

    private static SensorReading Compensated(SensorReading reading, List<SensorReading> all)
    {
        if (reading is not { IsGood: true, Settings.CompensateWith: { } name })
        {
            return reading;
        }

        var pressure = all.Find(other => other.Name == name);
        return pressure is { IsGood: true, Value: > 0 } ? reading with { Value = reading.Value * Sdp810.ReferencePressure / pressure.Value } : reading with
        {
            Value = double.NaN,
            Status = pressure is { IsGood: false } ? pressure.Status : ReadingStatus.OutOfRange,
            Problem = pressure?.Problem ?? $"{reading.Name} cannot be compensated with {name}",
        };
    }

    private IEnumerable<SensorReading> Aged(SensorSettings sensor, Poll? poll) => poll is null
        ? sensor.Readings.Select(reading => new SensorReading(sensor, reading, double.NaN, null, ReadingStatus.Stale, $"{reading.Name} has not been read yet"))
        : poll.Readings.Select(reading => reading.IsGood && clock.GetElapsedTime(poll.Timestamp).TotalSeconds > Math.Max(StalePeriods * sensor.Period, 1)
            ? reading with { Status = ReadingStatus.Stale, Problem = $"{reading.Name} is stale" }
            : reading);

    private async Task PollAsync(int index, TaskCompletionSource tried, CancellationToken stop)
    {
        var settings = sensors[index];
        var period = TimeSpan.FromSeconds(settings.Period);

        // The pauses need only be irregular, so any seed will do.
        var pauses = new Random(index);
        using var sensor = new Sensor(settings, () => connect(settings), clock);
        Poll? logged = null;
        using var timer = new PeriodicTimer(period, clock);
        try
        {
            while (true)
            {
                var listener = _followed is { } followed && settings.Readings.Any(reading => reading.Name == followed.Name) ? followed.Listener : null;
                sensor.IsMomentary = listener is not null;
                var readings = await sensor.ReadAsync(stop);
                if (listener is null || logged is not { } last || clock.GetElapsedTime(last.Timestamp) >= period)
                {
                    // No more often than its period, or a signal that pulsates off its scale would flood the log.
                    LogChanges(logged?.Readings, readings);
                    logged = new Poll(readings, clock.GetTimestamp());
                }

                Volatile.Write(ref _polls[index], new Poll(readings, clock.GetTimestamp()));

                // A dead sensor is asked ever less often, so that it does not fill a bus that others share.
                var wait = readings[0].Status == ReadingStatus.NoAnswer && period < LongestRetry ? new[] { 2 * timer.Period, LongestRetry }.Min() : period;
                if (wait != timer.Period)
                {
                    timer.Period = wait;
                }

                if (Array.TrueForAll(_polls, poll => poll is not null))
                {
                    listener?.Invoke(Latest);
                }

                tried.TrySetResult();
                if (listener is not null && readings[0].Status != ReadingStatus.NoAnswer)
                {
                    await Task.Delay(TimeSpan.FromMilliseconds(pauses.Next(1, LongestPause + 1)), clock, stop);
                }
                else
                {
                    await timer.WaitForNextTickAsync(stop);
                }
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // Asked to stop.
        }
        finally
        {
            tried.TrySetResult();
        }
    }

    private void LogChanges(SensorReading[]? before, SensorReading[] now)
    {
        var changed = now.Where((reading, index) => reading.Status != (before?[index].Status ?? ReadingStatus.Good));
        foreach (var reading in changed.DistinctBy(reading => reading.Problem ?? reading.Name))
        {
            if (reading.IsGood)
            {
                log.Information("Sensor reading {Name} is good again", reading.Name);
            }
            else
            {
                log.Warning("Sensor: {Problem}", reading.Problem);
            }
        }
    }

    private sealed record Followed(string? Name, Action<IReadOnlyList<SensorReading>> Listener);

    private sealed record Poll(SensorReading[] Readings, long Timestamp);
}
