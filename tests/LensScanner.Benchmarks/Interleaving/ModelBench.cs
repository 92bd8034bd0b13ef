using LensScanner.Acquisition.Scanning;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation;

namespace LensScanner.Benchmarks.Interleaving;

/// <summary>The hardware of one sequence, which outlasts the engine's restarts. Everything takes time, so that a command can come in the middle of it.</summary>
internal sealed class ModelBench(RigSettings settings, int seed) : IAmbient
{
    private TaskCompletionSource _makingSafe = new();

    /// <summary>Raised as a move begins.</summary>
    public event Action? Moving;

    public event Action? SwitchingOn;

    /// <summary>Raised as a stage meets its limit switch.</summary>
    public event Action? Colliding;

    public InstantRig Optics { get; } = new(settings, new BenchTruth(), seed);

    public bool IsLaserOn => Optics.Bench.IsLaserOn;

    public int MovesUnderWay { get; private set; }

    public bool IsHomed { get; set; }

    /// <summary>While it is, no device answers, and the laser stays as it was.</summary>
    public bool IsCutOff { get; set; }

    /// <summary>What the next move ends with.</summary>
    public RigFaultException? NextFault { get; set; }

    public string? Objection { get; set; }

    public IReadOnlyDictionary<string, double> Readings { get; } = new Dictionary<string, double>();

    /// <summary>Ends when the rig is next told to make itself safe, as at the end of a job.</summary>
    public Task NextMakingSafe => _makingSafe.Task;

    /// <summary>What a process sees of the bench. Whatever the one before it had set moving has come to rest.</summary>
    public IRig Connect(TimeProvider clock)
    {
        MovesUnderWay = 0;
        return new Connection(this, clock);
    }

    private sealed class Connection(ModelBench bench, TimeProvider clock) : IRig, IAxis, ILaser
    {
        private static readonly TimeSpan HomingTime = TimeSpan.FromMilliseconds(600);
        private static readonly TimeSpan MoveTime = TimeSpan.FromMilliseconds(70);
        private static readonly TimeSpan ReplyTime = TimeSpan.FromMilliseconds(20);

        private TaskCompletionSource _halt = new();

        public RigSettings Settings => bench.Optics.Settings;

        public bool IsSimulated => true;

        public IAxis Stage => this;

        public IAxis? Carriage => bench.Optics.Carriage;

        public IDetector Detector => bench.Optics.Detector;

        public IAxis? ScreenAxis => null;

        public IAxis? FarCarriage => null;

        public IDetector? FarDetector => null;

        public ILaser Laser => this;

        public async Task PrepareAsync(CancellationToken cancellation)
        {
            RequireLink();
            if (!bench.IsHomed)
            {
                await MoveAsync(HomingTime, cancellation);
                bench.IsHomed = true;
            }
        }

        public async Task<double> MoveToAsync(double position, CancellationToken cancellation)
        {
            await MoveAsync(MoveTime, cancellation);
            return await bench.Optics.Stage.MoveToAsync(position, cancellation);
        }

        /// <summary>The laser obeys at once, and its answer takes a while. So a command that is cancelled may have been carried out.</summary>
        public async Task SwitchAsync(bool on, CancellationToken cancellation)
        {
            cancellation.ThrowIfCancellationRequested();
            RequireLink();
            if (on)
            {
                bench.SwitchingOn?.Invoke();
            }

            bench.Optics.Bench.IsLaserOn = on;
            await Task.Delay(ReplyTime, clock, cancellation);
        }

        public async Task<IReadOnlyList<string>> MakeSafeAsync()
        {
            Interlocked.Exchange(ref bench._makingSafe, new()).SetResult();
            Interlocked.Exchange(ref _halt, new()).SetResult();
            var isCutOff = bench.IsCutOff;
            bench.Optics.Bench.IsLaserOn &= isCutOff;
            await Task.Delay(ReplyTime, clock);
            return isCutOff ? ["The laser may still be on."] : [];
        }

        public Task ReferenceAsync(CancellationToken cancellation) => PrepareAsync(cancellation);

        public Task<double> ReadPositionAsync(CancellationToken cancellation) => bench.Optics.Stage.ReadPositionAsync(cancellation);

        public Task StopAsync(CancellationToken cancellation) => MakeSafeAsync();

        public ValueTask DisposeAsync() => ValueTask.CompletedTask;

        private async Task MoveAsync(TimeSpan time, CancellationToken cancellation)
        {
            cancellation.ThrowIfCancellationRequested();
            RequireLink();
            bench.Moving?.Invoke();
            bench.MovesUnderWay++;
            var halt = _halt.Task;
            var end = await Task.WhenAny(Task.Delay(time, clock, cancellation), halt);
            bench.MovesUnderWay--;
            cancellation.ThrowIfCancellationRequested();
            if (end == halt)
            {
                throw new RigFaultException("The stage was stopped.");
            }

            if (bench.NextFault is { } fault)
            {
                bench.NextFault = null;
                bench.IsHomed = false;
                (fault.IsMechanical ? bench.Colliding : null)?.Invoke();
                throw fault;
            }
        }

        private void RequireLink()
        {
            if (bench.IsCutOff)
            {
                throw new RigFaultException("The cable is out.") { IsOutOfReach = true };
            }
        }
    }
}
