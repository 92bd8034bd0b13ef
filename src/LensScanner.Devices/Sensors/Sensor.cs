using System.Device.I2c;
using LensScanner.Devices.Boards;
using static System.FormattableString;

namespace LensScanner.Devices.Sensors;

/// <summary>One chip: opened when first read, and again after any failure. A failure marks its readings, and is never thrown.</summary>
/// <param name="openBus">Each bus that it gives is disposed here.</param>
internal sealed class Sensor(SensorSettings settings, Func<I2cDevice> openBus, TimeProvider clock) : IDisposable
{
    /// <summary>Four of an SDP810's conversions.</summary>
    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(2);

    private I2cDevice? _bus;
    private ReadChip? _read;
    private Task<Dictionary<Channel, ChipValue>>? _transfer;

    /// <summary>Whether a reading is to be of one moment, with its <see cref="SensorReading.Change"/>, and not smoothed by the chip.</summary>
    public bool IsMomentary { get; set; }

    public async Task<SensorReading[]> ReadAsync(CancellationToken cancellation)
    {
        try
        {
            // The bindings block and cannot be cancelled. A thread of its own keeps a stuck bus from starving a scan, and
            // is waited for again rather than joined by another.
            var isLeftOver = _transfer is { IsCompleted: false };
            _transfer = isLeftOver
                ? _transfer!
                : Task.Factory.StartNew(() => Transfer(cancellation), cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            var values = await _transfer.WaitAsync(TimeSpan.FromSeconds(settings.Timeout), clock, cancellation);
            var time = clock.GetUtcNow();
            return isLeftOver ? await ReadAsync(cancellation) : [.. settings.Readings.Select(reading => Judge(reading, values[reading.Of], time))];
        }
        catch (Exception error) when (BoardPorts.IsFailure(error))
        {
            var cause = error is TimeoutException ? "the bus is stuck" : error.Message.TrimEnd('.');
            return [.. settings.Readings.Select(reading => new SensorReading(
                settings, reading, double.NaN, clock.GetUtcNow(), ReadingStatus.NoAnswer, $"the {settings.Description} does not answer ({cause})"))];
        }
    }

    /// <summary>A transfer that is still under way closes the bus when it ends.</summary>
    public void Dispose() =>
        _transfer?.ContinueWith(_ => Close(), CancellationToken.None, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);

    private Dictionary<Channel, ChipValue> Transfer(CancellationToken cancellation)
    {
        try
        {
            _bus ??= openBus();
            _read ??= settings.Part.Open(_bus, settings, Wait);
            return IsMomentary ? ReadMoment(_read) : _read();
        }
        catch
        {
            Close();
            throw;
        }

        void Wait(TimeSpan time) => Task.Delay(time, clock, cancellation).GetAwaiter().GetResult();

        Dictionary<Channel, ChipValue> ReadMoment(ReadChip read)
        {
            // The first read ends whatever the chip has been averaging.
            read();
            Wait(Moment);
            var before = read();
            Wait(Moment);
            return read().ToDictionary(now => now.Key, now => now.Value with { Change = now.Value.Value - before[now.Key].Value ?? 0 });
        }
    }

    private void Close()
    {
        _bus?.Dispose();
        _bus = null;
        _read = null;
    }

    private SensorReading Judge(ReadingSettings reading, ChipValue chip, DateTimeOffset time)
    {
        if (chip.Value is not { } raw)
        {
            return new(settings, reading, double.NaN, time, ReadingStatus.BadChecksum, $"{reading.Name} failed its checksum");
        }

        var (value, (min, max)) = ((reading.Gain * raw) + reading.Offset, settings.Part.Ranges[reading.Of]);
        var isInRange = !chip.IsClipped && raw >= min && raw <= max && !(reading.Range is [var low, var high] && (value < low || value > high));
        return isInRange
            ? new(settings, reading, value, time, ReadingStatus.Good) { Change = reading.Gain * chip.Change }
            : new(settings, reading, value, time, ReadingStatus.OutOfRange, Invariant($"{reading.Name} reads {value:G5} {reading.ValueUnit}, outside its sensor's range"));
    }
}
