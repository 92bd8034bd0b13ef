using System.Collections.Concurrent;
using LensScanner.Devices.Motion;
using Polly;
using Polly.Retry;

namespace LensScanner.Devices.Rigs;

/// <summary>A bench behind real drivers. No port is opened until it is prepared or a device is identified.</summary>
internal sealed class Rig : IRig
{
    private readonly RigEnvironment _environment;
    private readonly RigWiring _wiring;
    private readonly Dictionary<Role, object> _devices = [];
    private readonly ConcurrentDictionary<Role, DeviceIdentity> _identities = [];
    private readonly ResiliencePipeline _preparing;
    private int _disposed;
    private volatile bool _isClosed;

    public Rig(RigSettings settings, RigEnvironment environment)
    {
        Settings = settings;
        _environment = environment;
        _wiring = new(environment);
        environment.Trace?.Describe(settings);
        _preparing = new ResiliencePipelineBuilder { TimeProvider = environment.Time }.AddRetry(new RetryStrategyOptions
        {
            ShouldHandle = new PredicateBuilder().Handle<RigFaultException>(fault => fault.IsRecoverable),
            MaxRetryAttempts = 2,
            Delay = TimeSpan.Zero,
        }).Build();
        foreach (var (role, device) in settings.Devices)
        {
            _devices[role] = device switch
            {
                AxisSettings axis => new Axis(role, axis, _wiring.Motor(role, axis), environment.Time),
                DetectorSettings detector => _wiring.Detector(role, detector, () => Axes.Sum(axis => axis.Moves)),
                _ => _wiring.Laser((LaserSettings)device),
            };
        }
    }

    public RigSettings Settings { get; }

    /// <summary>Unless the rig file says so, a simulator behind a real port is known for one only after the rig is prepared.</summary>
    public bool IsSimulated => Settings.Simulated
        || Settings.Devices.Any(device => device.Settings.IsSimulated) || _identities.Values.Any(identity => identity.IsSimulated);

    public IAxis Stage => (IAxis)_devices[Role.Stage];

    public IAxis? Carriage => (IAxis?)_devices.GetValueOrDefault(Role.Carriage);

    public IDetector Detector => (IDetector)_devices[Role.Detector];

    public IAxis? ScreenAxis => (IAxis?)_devices.GetValueOrDefault(Role.ScreenAxis);

    public IAxis? FarCarriage => (IAxis?)_devices.GetValueOrDefault(Role.FarCarriage);

    public IDetector? FarDetector => (IDetector?)_devices.GetValueOrDefault(Role.FarDetector);

    public ILaser? Laser => (ILaser?)_devices.GetValueOrDefault(Role.Laser);

    private IEnumerable<Axis> Axes => _devices.Values.OfType<Axis>();

    /// <summary>Connects one device and asks what it is, without moving anything or switching the laser on.</summary>
    /// <exception cref="RigFaultException">With a sentence that says what to fix.</exception>
    public async Task<DeviceIdentity> IdentifyAsync(Role role, CancellationToken cancellation) => _identities[role] =
        _devices[role] is IDevice device ? await device.IdentifyAsync(cancellation) : new(Settings.DeviceFor(role)!.Driver);

    /// <summary>Preparing is safe to repeat, so a fault that it would itself put right does not end it.</summary>
    public async Task PrepareAsync(CancellationToken cancellation) => await _preparing.ExecuteAsync(PrepareOnceAsync, cancellation);

    public async Task<(double Stage, double Carriage)> MoveTogetherAsync(double stage, double carriage, CancellationToken cancellation) =>
        await ((Axis)Stage).MoveTogetherAsync(stage, (Axis)Carriage!, carriage, cancellation);

    public async Task<IReadOnlyList<string>> MakeSafeAsync()
    {
        var attempts = _devices.Where(_ => !_isClosed).Select(device => device.Value switch
        {
            IAxis axis => TryAsync(device.Key, "may still be moving", axis.StopAsync),
            ILaser laser => TryAsync(device.Key, "may still be on", token => laser.SwitchAsync(false, token)),
            _ => Task.FromResult<string?>(null),
        });
        return [.. (await Task.WhenAll(attempts)).OfType<string>()];
    }

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _disposed, 1) == 1)
        {
            return;
        }

        foreach (var problem in await MakeSafeAsync())
        {
            _environment.Log.Warning("{Problem}", problem);
        }

        _isClosed = true;
        foreach (var device in _devices.Values)
        {
            if (device is IAsyncDisposable slow)
            {
                await slow.DisposeAsync();
            }
            else
            {
                (device as IDisposable)?.Dispose();
            }
        }

        _wiring.Dispose();
    }

    private async ValueTask PrepareOnceAsync(CancellationToken cancellation)
    {
        // Everything must answer before anything moves.
        foreach (var role in _devices.Keys)
        {
            var identity = await IdentifyAsync(role, cancellation);
            _environment.Log.Debug("The {Role} is {Identity}", role.InWords(), identity.Description);
        }

        // GRBL homes all its axes together, so those that home are looked at again once the last has done so.
        foreach (var axis in Axes.Where(axis => axis.CanHome).Concat(Axes))
        {
            await axis.ReferenceAsync(cancellation);
        }
    }

    private async Task<string?> TryAsync(Role role, string danger, Func<CancellationToken, Task> makeSafe)
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(4 + 4 * Settings.DeviceFor(role)!.Timeout), _environment.Time);
        try
        {
            await makeSafe(deadline.Token).WaitAsync(deadline.Token);
            return null;
        }
        catch (Exception error)
        {
            var cause = error is OperationCanceledException
                ? "it did not confirm in time."
                : char.ToLowerInvariant(error.Message[0]) + error.Message[1..];
            return $"The {role.InWords()} {danger}: {cause}";
        }
    }
}
