using System.Device.I2c;
using System.Text.Json;
using LensScanner.Devices.Boards;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Sensors;
using LensScanner.Devices.Tracing;
using LensScanner.Devices.Wire;
using Serilog.Core;

namespace LensScanner.Devices.Tests.Tracing;

/// <summary>
/// Plays the devices' side of a <c>--trace</c> file to the real drivers. Make the calls that the command made, and they meet what it met:
/// <code>
/// var replay = TraceReplay.Load("bug.jsonl");
/// await using var rig = replay.CreateRig();
/// await rig.PrepareAsync(default);
/// </code>
/// A device fails from the moment that its driver does something else than was recorded, and <see cref="Departures"/> says where.
/// </summary>
internal sealed class TraceReplay : ISimulatedHardware
{
    private readonly Dictionary<string, RecordedDevice> _devices;
    private readonly ReplayClock _clock = new();

    public TraceReplay(IEnumerable<string> lines)
    {
        var entries = Read([.. lines]);
        if (entries is not [{ Entry: { Event: TraceEvent.Trace, Version: TraceEntry.CurrentVersion } }, ..])
        {
            throw new FormatException($"It is no trace of version {TraceEntry.CurrentVersion}.");
        }

        var settings = entries.Select(line => line.Entry.Settings).FirstOrDefault(found => found is not null);
        Settings = RigFile.Parse(settings?.ToJsonString() ?? throw new FormatException("The trace describes no rig."), "the trace").Settings;
        _devices = entries.Where(line => line.Entry.Device is not null).GroupBy(line => line.Entry.Device!)
            .ToDictionary(device => device.Key, device => new RecordedDevice(device.Key, [.. device], _clock));
    }

    /// <summary>As they were recorded.</summary>
    public RigSettings Settings { get; }

    /// <summary>For each device whose driver has left the recording: the line, what was recorded there, and what the driver did.</summary>
    public IEnumerable<string> Departures => _devices.Values.Select(device => device.Departure).OfType<string>();

    public static TraceReplay Load(string path) => new(File.ReadLines(path));

    /// <summary>The recorded rig. No real port is opened, and a camera sees nothing, as frames are not recorded.</summary>
    public Rig CreateRig()
    {
        var settings = Settings;
        foreach (var (role, device) in Settings.Devices)
        {
            var first = Settings.Devices.First(other => other.Settings.ControllerName(other.Role) == device.ControllerName(role)).Role;
            settings = settings.With(role, device with { Port = $"{DeviceSettings.SimulatedPort}:{first.Key()}" });
        }

        return new(settings, new(_clock, Logger.None) { Simulator = this, Camera = (_, _) => new BlindCamera() });
    }

    /// <param name="isMomentary">True for the flow model's signal.</param>
    public Sensor CreateSensor(int index, bool isMomentary = false)
    {
        var settings = Settings.Sensors![index];
        return new(settings, () => Device(settings.Description).OpenBus(), _clock) { IsMomentary = isMomentary };
    }

    public IPort PortFor(Role role) => Device(role.Key());

    public I2cDevice I2cFor(Role role) => Device(role.Key()).OpenBus();

    public IGpioLine ClaimLaserLine(bool high) => Device(Role.Laser.Key()).ClaimLine(high);

    public void Dispose()
    {
    }

    private static List<(int Line, TraceEntry Entry)> Read(List<string> lines)
    {
        var entries = new List<(int, TraceEntry)>();
        foreach (var (index, line) in lines.Index().Where(line => !string.IsNullOrWhiteSpace(line.Item)))
        {
            try
            {
                entries.Add((index + 1, TraceEntry.Parse(line)));
            }
            catch (JsonException error) when (index < lines.Count - 1)
            {
                throw new FormatException($"Line {index + 1} of the trace cannot be read: {error.Message}", error);
            }
            catch (JsonException)
            {
                // The process was killed as it wrote its last line.
            }
        }

        return entries;
    }

    private RecordedDevice Device(string name)
    {
        lock (_devices)
        {
            _devices.TryAdd(name, new(name, [], _clock));
            return _devices[name];
        }
    }

    private sealed class BlindCamera : IDetector
    {
        public double HalfWidth => 0;

        public Task<SpotReading> ReadAsync(CancellationToken cancellation) => Task.FromResult(new SpotReading(SpotState.Dark, 0, 0, 0));
    }
}
