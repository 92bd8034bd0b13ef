using System.Collections.Concurrent;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;

namespace LensScanner.Acquisition.Engine;

/// <summary>What a device last did.</summary>
internal sealed record DeviceState(DeviceCondition Condition)
{
    public string? Identity { get; init; }

    /// <summary>Of an axis, where it last came to rest. Null if that is not known.</summary>
    public double? Position { get; init; }

    /// <summary>A detector's last.</summary>
    public SpotReading? Reading { get; init; }

    public string? Problem { get; init; }
}

/// <summary>A rig that notes what passes through it, so that any number of people can watch without a word to the devices.</summary>
internal sealed class WatchedRig : IRig
{
    private static readonly DeviceState Unknown = new(DeviceCondition.Unknown);

    private readonly IRig _rig;
    private readonly ConcurrentDictionary<Role, DeviceState> _states = [];

    public WatchedRig(IRig rig)
    {
        _rig = rig;
        Settings = rig.Settings;
        Stage = Watch(Role.Stage, rig.Stage)!;
        Carriage = Watch(Role.Carriage, rig.Carriage);
        ScreenAxis = Watch(Role.ScreenAxis, rig.ScreenAxis);
        FarCarriage = Watch(Role.FarCarriage, rig.FarCarriage);
        Detector = new WatchedDetector(this, Role.Detector, rig.Detector);
        FarDetector = rig.FarDetector is { } far ? new WatchedDetector(this, Role.FarDetector, far) : null;
        Laser = rig.Laser is { } laser ? new WatchedLaser(this, laser) : null;
    }

    /// <summary>Those of the rig file. Only the digest of a camera's calibration changes while the rig is open.</summary>
    public RigSettings Settings { get; set; }

    public bool IsSimulated => _rig.IsSimulated;

    public IAxis Stage { get; }

    public IAxis? Carriage { get; }

    public IDetector Detector { get; }

    public IAxis? ScreenAxis { get; }

    public IAxis? FarCarriage { get; }

    public IDetector? FarDetector { get; }

    public ILaser? Laser { get; }

    /// <summary>A sentence for each device that could not be made safe when that was last tried.</summary>
    public IReadOnlyList<string> Unsafe { get; private set; } = [];

    /// <summary>Why the rig could not be made ready when that was last tried.</summary>
    public string? Problem { get; private set; }

    /// <summary>Whether every device has said what it is at some time.</summary>
    public bool HasAnswered => Settings.Devices.All(device => this[device.Role].Identity is not null);

    /// <summary>What is wrong with the devices, each in a sentence.</summary>
    public IEnumerable<string> Problems => Unsafe.Append(Problem).Concat(Settings.Devices.Select(device => this[device.Role].Problem)).OfType<string>().Distinct();

    public Cameras.RigCamera? Camera => _rig.Detector as Cameras.RigCamera;

    public DeviceState this[Role role] => _states.GetValueOrDefault(role, Unknown);

    public IAxis? Axis(Role role) => role switch
    {
        Role.Stage => Stage,
        Role.Carriage => Carriage,
        Role.ScreenAxis => ScreenAxis,
        Role.FarCarriage => FarCarriage,
        _ => null,
    };

    /// <summary>Asks each device what it is, and moves nothing. A device that does not answer is noted, and is no error.</summary>
    /// <returns>The first fault that may pass, such as a pulled cable.</returns>
    public async Task<string?> IdentifyAsync(CancellationToken cancellation)
    {
        string? passing = null;
        foreach (var (role, settings) in Settings.Devices)
        {
            try
            {
                var asking = (_rig as Rig)?.IdentifyAsync(role, cancellation) ?? Task.FromResult(new DeviceIdentity(settings.Driver));
                await NoteAsync(role, asking, (state, identity) => state with { Condition = Recovered(state), Identity = identity.Description });
            }
            catch (RigFaultException fault)
            {
                passing ??= fault.IsRecoverable || fault.IsOutOfReach ? fault.Message : null;
            }
        }

        return passing;
    }

    public async Task PrepareAsync(CancellationToken cancellation)
    {
        try
        {
            await _rig.PrepareAsync(cancellation);
            if (Unsafe.Count > 0)
            {
                // What could not be reached answers again, so the doubt can be settled. Stopping may cost an axis its reference.
                await MakeSafeAsync();
                await _rig.PrepareAsync(cancellation);
            }

            if (!HasAnswered)
            {
                await IdentifyAsync(cancellation);
            }

            Problem = null;
            Change(_ => true, state => state with { Condition = Recovered(state), Problem = null });
        }
        catch (RigFaultException fault) when (!cancellation.IsCancellationRequested)
        {
            Problem = fault.Message;
            throw;
        }
    }

    public async Task<(double Stage, double Carriage)> MoveTogetherAsync(double stage, double carriage, CancellationToken cancellation)
    {
        Change(role => role is Role.Stage or Role.Carriage, state => state with { Condition = DeviceCondition.Moving });
        var moving = _rig.MoveTogetherAsync(stage, carriage, cancellation);
        await Task.WhenAll(
            NoteAsync(Role.Stage, moving, (state, reached) => AtRest(state, reached.Stage)),
            NoteAsync(Role.Carriage, moving, (state, reached) => AtRest(state, reached.Carriage)));
        return await moving;
    }

    public async Task<IReadOnlyList<string>> MakeSafeAsync()
    {
        var unconfirmed = await _rig.MakeSafeAsync();
        Unsafe = unconfirmed;
        var laser = unconfirmed.Count == 0 ? DeviceCondition.Off : DeviceCondition.Unknown;
        Change(role => role == Role.Laser, state => state.Condition == DeviceCondition.Fault ? state : state with { Condition = laser });
        Change(_ => true, state => state with { Reading = null });
        return unconfirmed;
    }

    /// <summary>The rig itself is its owner's to close.</summary>
    public async ValueTask DisposeAsync() => await MakeSafeAsync();

    private static DeviceCondition Recovered(DeviceState state) =>
        state.Condition is DeviceCondition.Unknown or DeviceCondition.Fault ? DeviceCondition.Ready : state.Condition;

    private static DeviceState AtRest(DeviceState state, double position) => state with { Condition = DeviceCondition.Ready, Position = position };

    private WatchedAxis? Watch(Role role, IAxis? axis) => axis is null ? null : new WatchedAxis(this, role, axis);

    private void Change(Func<Role, bool> which, Func<DeviceState, DeviceState> change)
    {
        foreach (var (role, _) in Settings.Devices.Where(device => which(device.Role)))
        {
            _states[role] = change(this[role]);
        }
    }

    private async Task<T> NoteAsync<T>(Role role, Task<T> work, Func<DeviceState, T, DeviceState> change)
    {
        try
        {
            var result = await work;
            _states[role] = change(this[role] with { Problem = null }, result);
            return result;
        }
        catch (RigFaultException fault)
        {
            _states[role] = this[role] with { Position = null, Reading = null, Condition = DeviceCondition.Fault, Problem = fault.Message };
            throw;
        }
        catch (OperationCanceledException)
        {
            var state = this[role];
            var condition = state.Condition == DeviceCondition.Moving ? DeviceCondition.Ready : state.Condition;
            _states[role] = state with { Position = null, Reading = null, Condition = condition };
            throw;
        }
    }

    private sealed class WatchedAxis(WatchedRig rig, Role role, IAxis axis) : IAxis
    {
        public Task ReferenceAsync(CancellationToken cancellation) => axis.ReferenceAsync(cancellation);

        public Task<double> MoveToAsync(double position, CancellationToken cancellation)
        {
            rig._states[role] = rig[role] with { Condition = DeviceCondition.Moving };
            return rig.NoteAsync(role, axis.MoveToAsync(position, cancellation), AtRest);
        }

        public Task<double> ReadPositionAsync(CancellationToken cancellation) => rig.NoteAsync(role, axis.ReadPositionAsync(cancellation), AtRest);

        public Task StopAsync(CancellationToken cancellation) => axis.StopAsync(cancellation);
    }

    private sealed class WatchedDetector(WatchedRig rig, Role role, IDetector detector) : IDetector
    {
        public double HalfWidth => detector.HalfWidth;

        public Task<SpotReading> ReadAsync(CancellationToken cancellation) => rig.NoteAsync(role, detector.ReadAsync(cancellation), WithReading);

        public Task<SpotReading> ReadAllAsync(CancellationToken cancellation) => rig.NoteAsync(role, detector.ReadAllAsync(cancellation), WithReading);

        private static DeviceState WithReading(DeviceState state, SpotReading reading) => state with { Condition = DeviceCondition.Ready, Reading = reading };
    }

    private sealed class WatchedLaser(WatchedRig rig, ILaser laser) : ILaser
    {
        /// <summary>It counts as on from the moment that it is told to be, and as off only once that is confirmed.</summary>
        public Task SwitchAsync(bool on, CancellationToken cancellation)
        {
            rig.Change(role => role == Role.Laser && on, state => state with { Condition = DeviceCondition.On });
            return rig.NoteAsync(Role.Laser, SwitchedAsync(), (state, condition) => state with { Condition = condition });

            async Task<DeviceCondition> SwitchedAsync()
            {
                await laser.SwitchAsync(on, cancellation);
                return on ? DeviceCondition.On : DeviceCondition.Off;
            }
        }
    }
}
