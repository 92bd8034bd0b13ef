using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;

namespace LensScanner.Benchmarks.Interleaving;

/// <summary>An engine as the service runs it, which can be ended or killed.</summary>
internal sealed class EngineProcess : IDisposable
{
    private readonly CancellationTokenSource _ending = new();
    private readonly MortalClock _clock;

    /// <param name="scansInFull">Whether jobs are real scans, or else three moves with the laser on.</param>
    public EngineProcess(ModelBench bench, JobStore store, TimeProvider clock, bool scansInFull)
    {
        _clock = new MortalClock(clock);
        var context = new RigContext(bench.Connect(_clock), _clock, Serilog.Core.Logger.None)
        {
            Ambient = bench,
            RecoveryTimeout = TimeSpan.FromSeconds(3),
            ResumeDelay = TimeSpan.FromMilliseconds(100),
        };
        Engine = new RigEngine(context, store, new(JobOrigin.Queue) { ProcedureFor = scansInFull ? null : _ => new ThreeMoves(context.Rig.Settings) });
        Running = Engine.RunAsync(_ending.Token);
    }

    public RigEngine Engine { get; }

    public Task Running { get; }

    public Task EndAsync()
    {
        _ending.Cancel();
        return Running;
    }

    /// <summary>With nothing left to do but wait for timers, and those silenced, it is as dead as after SIGKILL.</summary>
    public void Dispose()
    {
        _clock.IsDead = true;
        Engine.Dispose();
        _ending.Dispose();
    }

    private sealed class MortalClock(TimeProvider clock) : TimeProvider
    {
        public bool IsDead { get; set; }

        public override long TimestampFrequency => clock.TimestampFrequency;

        public override long GetTimestamp() => clock.GetTimestamp();

        public override DateTimeOffset GetUtcNow() => clock.GetUtcNow();

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period) =>
            clock.CreateTimer(_ => (IsDead ? null : callback)?.Invoke(state), null, dueTime, period);
    }

    /// <summary>Uses the rig as a scan does, and stores and fits nothing, which is most of a scan's cost.</summary>
    private sealed class ThreeMoves(RigSettings rig) : IProcedure
    {
        private static string? _rigJson;
        private static long _jobs;

        public void Check(JobOrder order)
        {
        }

        public string Create(JobOrder order) => $"job-{++_jobs}";

        public string RigOf(Job job) => _rigJson ??= RigFile.ToJson(rig);

        public async Task<IReadOnlyList<Warning>> RunAsync(Job job, RigContext context, CancellationToken cancellation)
        {
            var suspender = new Suspender(context);
            await suspender.SwitchLaserOnAsync(cancellation);
            for (var h = 0; h < 3; h++)
            {
                await suspender.RecoveringAsync(_ => suspender.MeasureAsync(h, _ => context.Rig.Stage.MoveToAsync(h, cancellation), cancellation), cancellation);
            }

            return [];
        }

        public Conclusion Conclude(Job job, Outcome outcome) => new(outcome);
    }
}
