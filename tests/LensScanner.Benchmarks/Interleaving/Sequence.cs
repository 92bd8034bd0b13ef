using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Benchmarks.Soak;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;

namespace LensScanner.Benchmarks.Interleaving;

/// <summary>One seed's commands and faults, sent to an engine in bursts, with the model checked after each burst.</summary>
internal sealed class Sequence : IDisposable
{
    private const int Bursts = 8;
    private const int MostInBurst = 4;

    /// <summary>One seed in so many runs real scans, which cost several times as much as their stand-in.</summary>
    private const int ScansInFullEvery = 20;

    private static readonly TimeSpan HangLimit = TimeSpan.FromMinutes(10);

    private static readonly RigSettings Settings = AuditedRig.With(Drivers.Grbl, Drivers.Grbl, Drivers.ConexPsd, Drivers.Grbl);
    private static readonly ScanPlan Plan = new() { From = -0.3, To = 0.3, Points = 4, BackFace = BackFace.Dead };

    private readonly Random _random;
    private readonly JobStore _store;
    private readonly LeapingClock _clock = new();
    private readonly ModelBench _bench;
    private readonly SafetyModel _model;
    private readonly bool _scansInFull;
    private readonly long _jobsBefore;
    private EngineProcess _process;

    /// <param name="store">It must have no open job and no hold. A sequence that finds no violation leaves it so.</param>
    public Sequence(int seed, JobStore store)
    {
        _random = new Random(seed);
        _store = store;
        _scansInFull = seed % ScansInFullEvery == 0;
        _jobsBefore = store.Runs.Database.Query("SELECT coalesce(max(number), 0) FROM jobs", row => row.GetInt64(0))[0];
        _bench = new ModelBench(Settings, seed);
        _model = new SafetyModel(_bench, _clock, () => Engine);
        _process = new EngineProcess(_bench, store, _clock, _scansInFull);
    }

    public List<string> Violations => _model.Violations;

    /// <summary>Each deed, with its time in ms.</summary>
    public List<(long Time, Deed Deed)> History { get; } = [];

    public List<Job> Jobs { get; private set; } = [];

    private RigEngine Engine => _process.Engine;

    public async Task RunAsync()
    {
        for (var burst = 0; burst < Bursts && Violations.Count == 0; burst++)
        {
            for (var left = _random.Next(1, MostInBurst + 1); left > 0; left--)
            {
                await WaitAWhileAsync();
                await ActAsync();
            }

            await PassAsync(SafetyModel.Grace);
            _model.Check(ReadJobs());
        }

        if (Violations.Count == 0)
        {
            await FinishAsync();
        }
    }

    public void Dispose() => _process.Dispose();

    /// <summary>From no time at all, so that commands race, to long enough for jobs to end.</summary>
    private async Task WaitAWhileAsync()
    {
        switch (_random.Next(8))
        {
            case < 2:
                break;
            case 2:
                await Task.Yield();
                break;
            case < 5:
                await PassAsync(TimeSpan.FromMilliseconds(_random.Next(100)));
                break;
            case 5:
                await PassAsync(TimeSpan.FromMilliseconds(_random.Next(1500)));
                break;
            default:
                // Just as a job ends, or a moment after.
                await _clock.RunAsync(Task.WhenAny(_bench.NextMakingSafe, Task.Delay(TimeSpan.FromSeconds(1), _clock)), HangLimit);
                await PassAsync(TimeSpan.FromMilliseconds(10 * _random.Next(3)));
                break;
        }
    }

    private async Task ActAsync()
    {
        switch (_random.Next(24))
        {
            case < 4:
                Note(Act.Queue, Engine.SubmitAsync(new() { Scan = Plan, Repeats = _random.Next(1, 4), Interval = _random.Next(2) }));
                break;
            case < 7:
                Command(Act.Pause, JobCommand.Pause, RunState.Running);
                break;
            case < 10:
                Command(Act.Resume, JobCommand.Resume, RunState.Paused);
                break;
            case < 12:
                Command(Act.Cancel, JobCommand.Cancel, RunState.Running);
                break;
            case 12:
                Note(Act.Stop, Engine.StopAsync());
                break;
            case < 16:
                Note(Act.Lift, Engine.LiftHoldAsync());
                break;
            case 16:
                Note(Act.Jog, Engine.JogAsync(new() { To = _random.Next(-5, 5) }));
                break;
            case < 19:
                SwitchLaserOn(TimeSpan.FromSeconds(_random.Next(1, 3)));
                break;
            case < 21:
                Note(Act.LaserOff, Engine.LaserOffAsync());
                break;
            case < 23:
                MakeTrouble();
                break;
            default:
                await RestartAsync(kills: _random.Next(2) == 0);
                break;
        }
    }

    /// <summary>Mostly to a job that the command suits, and now and then to any.</summary>
    private void Command(Act act, JobCommand command, RunState suited)
    {
        var open = _store.Queue();
        if (open.Count > 0)
        {
            var job = (_random.Next(4) > 0 ? open.Find(one => one.State == suited) : null) ?? open[_random.Next(open.Count)];
            Note(act, Engine.ApplyAsync(job.Id, command), job);
        }
    }

    private void SwitchLaserOn(TimeSpan time)
    {
        var deed = Note(Act.LaserOn, Engine.LaserOnAsync(time.TotalSeconds));
        deed.Answer.GetAwaiter().OnCompleted(() => deed.OffAt = _clock.GetUtcNow() + time);
    }

    private void MakeTrouble()
    {
        Note(Act.Trouble, Task.CompletedTask);
        switch (_random.Next(_bench.IsCutOff || _bench.Objection is not null ? 10 : 5))
        {
            case 0:
                _bench.NextFault = new RigFaultException("The stage tripped a limit switch.") { IsMechanical = true };
                break;
            case 1:
                _bench.NextFault = new RigFaultException("The controller has restarted.") { IsRecoverable = true };
                break;
            case 2:
                _bench.NextFault = new RigFaultException("The controller refused the move.");
                break;
            case 3:
                _bench.IsCutOff = true;
                break;
            case 4:
                _bench.Objection = "it is too warm";
                break;
            default:
                ClearTrouble();
                break;
        }
    }

    private void ClearTrouble()
    {
        _bench.IsCutOff = false;
        _bench.Objection = null;
        _bench.NextFault = null;
    }

    private async Task RestartAsync(bool kills)
    {
        if (!await _clock.RunAsync(kills ? Task.CompletedTask : _process.EndAsync(), HangLimit) || _process.Running.IsFaulted)
        {
            Violations.Add($"the engine did not end: {_process.Running.Exception}");
        }

        _process.Dispose();
        _model.ForgetUnanswered();
        Note(Act.Restart, Task.CompletedTask);
        _bench.IsHomed = false;
        _process = new EngineProcess(_bench, _store, _clock, _scansInFull);
    }

    /// <summary>With nothing in its way, the engine must finish all that it was given.</summary>
    private async Task FinishAsync()
    {
        Note(Act.Trouble, Task.CompletedTask);
        ClearTrouble();
        Note(Act.Lift, Engine.LiftHoldAsync());
        await PassAsync(SafetyModel.Grace);
        foreach (var job in _store.Queue().Where(job => job.State == RunState.Paused))
        {
            Note(Act.Resume, Engine.ApplyAsync(job.Id, JobCommand.Resume), job);
        }

        await PassAsync(HangLimit / 2);
        _model.Check(ReadJobs());
        _model.CheckEnd(Jobs);
    }

    private List<Job> ReadJobs() => Jobs = _store.Runs.Database
        .Query("SELECT id FROM jobs WHERE number > $1 ORDER BY number", row => row.GetString(0), _jobsBefore).ConvertAll(id => _store.Find(id)!);

    private Deed Note(Act act, Task answer, Job? job = null)
    {
        var deed = new Deed(act, answer, job);
        History.Add(((long)_clock.Elapsed.TotalMilliseconds, deed));
        _model.Note(deed);
        return deed;
    }

    private Task<bool> PassAsync(TimeSpan time) => _clock.RunAsync(Task.Delay(time, _clock), HangLimit);
}
