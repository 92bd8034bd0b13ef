using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices.Sensors;
using LensScanner.Metrology;
using Serilog;

namespace LensScanner.Acquisition.Flow;

/// <summary>
/// The sensors, the live flow and its history: all that a command or the service needs of them. Start it once, and dispose it to
/// stop. Its members may be used from any thread, and none waits on a sensor but <see cref="CaptureAsync"/>.
/// </summary>
internal sealed class FlowMeter : IAsyncDisposable
{
    // Samples farther apart than this many periods, as when the computer slept, are not joined.
    private const int GapPeriods = 3;

    private static readonly TimeSpan TidyEvery = TimeSpan.FromMinutes(1);

    private readonly SensorPoller _poller;
    private readonly FlowSettings _settings;
    private readonly ILogger _log;
    private readonly FlowStore _store;
    private readonly FileStream _claim;
    private readonly CancellationTokenSource _stop = new();
    private readonly Lock _gate = new();
    private readonly FlowAverager _averager = new();
    private readonly long _started;
    private Task _loop = Task.CompletedTask;
    private long? _lastSampled;
    private long? _lastTidied;

    /// <param name="poller">Started and disposed here.</param>
    /// <param name="model">The rig file's. Without any, only the readings are recorded.</param>
    /// <param name="format">Without one, no other model can be put to use.</param>
    /// <exception cref="BadInputException">Another meter is recording in this folder.</exception>
    public FlowMeter(SensorPoller poller, FlowModel? model, FlowSettings settings, string dataFolder, ILogger log, ModelFormat? format = null)
    {
        _poller = poller;
        _settings = settings;
        _log = log;
        _started = poller.Clock.GetTimestamp();
        var simulated = model is null ? poller.IsSimulated : model.IsSynthetic || poller.Select(model.Inputs).Exists(reading => reading.Sensor.IsSimulated);
        _claim = Claim(dataFolder, simulated);
        try
        {
            _store = new FlowStore(dataFolder, simulated);
            Latest = _store.Last;
            Models = new ModelKeeper(_store, model, poller.Sensors, settings, format);
        }
        catch
        {
            _store?.Dispose();
            _claim.Dispose();
            throw;
        }
    }

    /// <summary>Raised for each sample, once it is stored. A handler must be quick and must not throw.</summary>
    public event Action<FlowSample>? Sampled;

    /// <summary>Whether the flow rests on a simulated sensor or a synthetic model, so that whatever shows it must say so.</summary>
    public bool IsSimulated => _store.IsSimulated;

    public ModelKeeper Models { get; }

    /// <summary>For a scan.</summary>
    public IAmbient Ambient => _poller;

    public IReadOnlyList<SensorReading> Readings => _poller.Latest;

    /// <summary>The flow and the volume. Before the start, the last that was stored, if any.</summary>
    public FlowSample? Latest { get; private set; }

    /// <summary>Why the last sample could not be stored, or null. The volume is still kept, and is stored with the next that can be.</summary>
    public string? StorageProblem { get; private set; }

    /// <summary>For a simulated bench: sets its flow, in m³/s, as the operator of a real one would before a capture.</summary>
    public Action<double>? SetSimulatedFlow { get; init; }

    private TimeProvider Clock => _poller.Clock;

    private double Seconds => Clock.GetElapsedTime(_started).TotalSeconds;

    /// <summary>Completes with the first sample. A sensor that does not answer is no error.</summary>
    public async Task StartAsync(CancellationToken cancellation)
    {
        foreach (var warning in Models.Warnings)
        {
            _log.Warning("Flow: {Problem}", warning.Message);
        }

        Models.Changed += FollowSignal;
        FollowSignal();
        await _poller.StartAsync(cancellation);
        Sample();
        _loop = RecordAsync(_stop.Token);
    }

    /// <summary>Starts the volume again from zero. The history stays.</summary>
    public void ResetVolume() => Sample(reset: true);

    /// <inheritdoc cref="FlowStore.Samples"/>
    public IEnumerable<FlowSample> History(DateTimeOffset? from = null, DateTimeOffset? to = null, int most = int.MaxValue) =>
        _store.Samples(from, to, most);

    /// <summary>Averages the model's inputs, or with no model the duct's readings, and stores them beside a reference flow in m³/s.</summary>
    /// <exception cref="Devices.RigFaultException">A reading was not good.</exception>
    public async Task<CapturedPoint> CaptureAsync(double reference, double seconds, CancellationToken cancellation)
    {
        // A model put to use may take fewer readings than the rig file's, whose adjustment needs them all.
        List<string> names = [.. _poller.CapturedNames(Models.OfRigFile).Union(Models.Current?.Inputs ?? [])];
        return _store.Add(await _poller.CaptureAsync(names, reference, seconds, SetSimulatedFlow, cancellation));
    }

    public List<CapturedPoint> Captures() => _store.Captures();

    /// <inheritdoc cref="FlowStore.RemoveCapture"/>
    public bool RemoveCapture(long id) => _store.RemoveCapture(id);

    public void ClearCaptures() => _store.ClearCaptures();

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _loop;
        await _poller.DisposeAsync();
        _store.Dispose();
        await _claim.DisposeAsync();
    }

    /// <summary>Two meters would each add to the volume. The system ends the claim with the process, however that ends.</summary>
    private static FileStream Claim(string folder, bool simulated)
    {
        Directory.CreateDirectory(folder);
        var path = Path.ChangeExtension(FlowStore.PathIn(folder, simulated), "lock");
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (File.Exists(path))
        {
            throw new BadInputException($"The flow is already being recorded in {folder}; stop that, or give another --data folder.", error);
        }
    }

    private async Task RecordAsync(CancellationToken stop)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(_settings.Period), Clock);
        await using var ending = stop.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            Sample();
        }
    }

    private void FollowSignal() => _poller.Follow(Models.Current?.Inputs[0], Average);

    private void Average(IReadOnlyList<SensorReading> readings)
    {
        if (Models.Current is not { } model)
        {
            return;
        }

        var time = Seconds;
        var flow = model.Evaluate(readings);
        var name = model.Inputs[0];

        // Not under the gate: a slow disk must not hold up the readings.
        lock (_averager)
        {
            _averager.Add(flow, readings.First(reading => reading.Name == name), time);
        }
    }

    private FlowValue TakeMean(IReadOnlyList<SensorReading> readings)
    {
        if (Models.Current is not { } model)
        {
            return new(FlowState.Missing, null, "the rig file names no flow model");
        }

        var present = model.Evaluate(readings);
        lock (_averager)
        {
            return _averager.Take(present, Seconds);
        }
    }

    private void Sample(bool reset = false)
    {
        lock (_gate)
        {
            var readings = _poller.Latest;
            var time = Clock.GetUtcNow();
            var timestamp = Clock.GetTimestamp();
            var flow = TakeMean(readings);
            var sample = new FlowSample(
                time,
                flow,
                reset || Latest is null ? FlowTotals.From(time) : TotalsAfter(Latest, flow, time, timestamp),
                [.. readings.Select(reading => new StoredReading(reading.Label, double.IsFinite(reading.Value) ? reading.Value : null, reading.Status))]);
            Store(sample);
            Latest = sample;
            _lastSampled = timestamp;
            Sampled?.Invoke(sample);
        }
    }

    /// <summary>The steady clock is the true one, but stands still while the computer sleeps; the wall clock then shows the gap.</summary>
    private FlowTotals TotalsAfter(FlowSample last, FlowValue flow, DateTimeOffset time, long timestamp)
    {
        var steady = _lastSampled is { } then ? Clock.GetElapsedTime(then, timestamp).TotalSeconds : 0;
        var longest = Math.Max(steady, (time - last.Time).TotalSeconds);
        return _lastSampled is null || longest > Math.Max(GapPeriods * _settings.Period, 1)
            ? last.Totals.WithGap(longest)
            : last.Totals.With(flow, steady);
    }

    private void Store(FlowSample sample)
    {
        try
        {
            // Before the new sample, so that a full disk is given room.
            if (_lastTidied is not { } tidied || Clock.GetElapsedTime(tidied) >= TidyEvery)
            {
                _store.DeleteBefore(sample.Time - TimeSpan.FromDays(_settings.RetentionDays));
                _lastTidied = Clock.GetTimestamp();
            }

            _store.Add(sample);
            StorageProblem = null;
        }
        catch (StorageException error)
        {
            if (StorageProblem is null)
            {
                _log.Error("Flow samples are being lost: {Problem}", error.Message);
            }

            StorageProblem = error.Message;
        }
    }
}
