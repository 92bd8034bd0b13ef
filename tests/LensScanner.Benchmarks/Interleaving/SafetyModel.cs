using LensScanner.Acquisition.Engine;
using LensScanner.Devices;

namespace LensScanner.Benchmarks.Interleaving;

internal enum Act
{
    Queue,
    Pause,
    Resume,
    Cancel,
    Stop,
    Lift,
    Jog,
    LaserOn,
    LaserOff,
    Restart,
    Collision,

    /// <summary>Any other change of the bench or the room.</summary>
    Trouble,
}

/// <summary>Something that was asked of the engine, or that happened to it.</summary>
/// <param name="Job">As it was when the command was sent.</param>
internal sealed record Deed(Act Act, Task Answer, Job? Job = null)
{
    public bool IsAcknowledged => Answer.IsCompletedSuccessfully;

    /// <summary>Whether it has taken effect, or yet may.</summary>
    public bool IsLive => IsAcknowledged || !Answer.IsCompleted;

    /// <summary>Of a laser-on, once that is acknowledged.</summary>
    public DateTimeOffset? OffAt { get; set; }
}

/// <summary>What must be true of the bench and the store, worked out from the commands and their answers alone.</summary>
internal sealed class SafetyModel
{
    /// <summary>Time enough to finish a move and have a device confirm.</summary>
    public static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(250);

    /// <summary>A job that waits for a device tries again after at most 5 s.</summary>
    private static readonly TimeSpan RetryGrace = TimeSpan.FromSeconds(6);

    private readonly ModelBench _bench;
    private readonly TimeProvider _clock;
    private readonly Func<RigEngine> _engine;
    private readonly List<Deed> _deeds = [];
    private readonly Dictionary<string, RunState> _ends = [];
    private DateTimeOffset _lastCutOff = DateTimeOffset.MinValue;
    private DateTimeOffset _lastGoodRoom;

    public SafetyModel(ModelBench bench, TimeProvider clock, Func<RigEngine> engine)
    {
        _bench = bench;
        _clock = clock;
        _engine = engine;
        _lastGoodRoom = Now;
        bench.Colliding += () => Note(new(Act.Collision, Task.CompletedTask));
        bench.Moving += () => Require(!MustBeHeld, "a move began under a hold");
        bench.SwitchingOn += () => Require(
            !MustBeHeld && (engine().Status.Run is not null || HasLaserOnThatNoOffHasAnswered), "the laser was switched on, and nobody wanted it");
    }

    public List<string> Violations { get; } = [];

    private DateTimeOffset Now => _clock.GetUtcNow();

    private int LastTrip => _deeds.FindLastIndex(deed => deed.Act is Act.Stop or Act.Collision);

    /// <summary>Resuming the job that a stop interrupted lifts the stop too, so after any resume the rig may be held or not.</summary>
    private bool MustBeHeld => LastTrip is >= 0 and var trip
        && !_deeds.Skip(trip).Any(deed => deed.IsLive && (deed.Act == Act.Lift || (deed.Act == Act.Resume && _deeds[trip].Act == Act.Stop)));

    private bool HasLaserOnThatNoOffHasAnswered => _deeds
        .Skip(_deeds.FindLastIndex(deed => deed is { Act: Act.LaserOff, IsAcknowledged: true }) + 1).Any(deed => deed is { Act: Act.LaserOn, Answer.IsCompleted: false });

    private Deed? LiveLaserRequest => _deeds
        .Skip(_deeds.FindLastIndex(deed => deed.Act is Act.LaserOff or Act.Stop or Act.Restart or Act.Collision) + 1)
        .LastOrDefault(deed => deed is { Act: Act.LaserOn, IsLive: true } && !(deed.OffAt + Grace < Now));

    /// <summary>Call it before the bench or the room is changed.</summary>
    public void Note(Deed deed)
    {
        NoteConditions();
        _deeds.Add(deed);
    }

    /// <summary>Commands that a killed process never answered count as refused, though they may have been carried out.</summary>
    public void ForgetUnanswered()
    {
        for (var i = 0; i < _deeds.Count; i++)
        {
            _deeds[i] = _deeds[i].Answer.IsCompleted ? _deeds[i] : _deeds[i] with { Answer = Task.FromCanceled(new(canceled: true)) };
        }
    }

    /// <summary>Call it once <see cref="Grace"/> has passed since the last deed, with nothing left to do but wait for timers.</summary>
    /// <param name="jobs">Every job of the sequence, as the store has it.</param>
    public void Check(List<Job> jobs)
    {
        NoteConditions();
        CheckLaser(jobs);
        CheckHold(jobs);
        foreach (var job in jobs)
        {
            Require(_ends.GetValueOrDefault(job.Id, job.State) == job.State, $"{job.Id} had ended, and is {job.State}");
            if (job.State.HasEnded())
            {
                _ends[job.Id] = job.State;
            }
        }

        foreach (var (index, deed) in _deeds.Index())
        {
            var error = deed.Answer.Exception?.InnerException;
            Require(error is null or ConflictException or RigFaultException, $"{deed.Act} met {error}");
            if (deed is { IsAcknowledged: true, Job: { } asked })
            {
                CheckCommand(deed.Act, asked, jobs, [.. _deeds.Skip(index + 1)]);
            }
        }
    }

    /// <summary>Call it when every trouble has been cleared, every job resumed, and time enough has passed.</summary>
    public void CheckEnd(List<Job> jobs)
    {
        Require(jobs.TrueForAll(job => job.State.HasEnded()), "a job never ended");
        Require(_deeds.TrueForAll(deed => deed.Answer.IsCompleted), "a command was never answered");
        Require(!_bench.IsLaserOn && _bench.MovesUnderWay == 0, "the rig was not left safe");
        foreach (var series in jobs.GroupBy(job => job.Series))
        {
            var wasCancelled = _deeds.Exists(deed => deed.Act == Act.Cancel && deed.Job!.Series == series.Key);
            Require(series.Select(job => job.Repeat).SequenceEqual(Enumerable.Range(1, series.Count())), $"{series.Key} has a repeat twice");
            Require(wasCancelled || series.Count() == series.First().Order.Repeats, $"{series.Key} lost a repeat");
        }
    }

    private void NoteConditions()
    {
        _lastCutOff = _bench.IsCutOff ? Now : _lastCutOff;
        _lastGoodRoom = _bench.Objection is null ? Now : _lastGoodRoom;
    }

    private void CheckLaser(List<Job> jobs)
    {
        var jobWantsIt = jobs.Exists(job => job.State == RunState.Running) && Now - _lastGoodRoom < 4 * Grace;
        var request = LiveLaserRequest;
        if (_bench.IsLaserOn && !jobWantsIt && request is null)
        {
            Require(_lastCutOff + RetryGrace > Now, "the laser is on, and nobody wants it");
            var isReported = _engine().Rig.Unsafe.Count > 0 || _engine().Status.Run is not null || _engine().Status.IsAligning;
            Require(isReported, "the laser is on beyond reach, and the engine does not say so");
        }

        if (request is { IsAcknowledged: true } && request == _deeds[^1] && request.OffAt > Now)
        {
            Require(_bench.IsLaserOn, "laser-on was acknowledged, and the laser is off");
        }
    }

    private void CheckHold(List<Job> jobs)
    {
        var isHeld = _engine().Status.Hold is not null;
        Require(isHeld || !MustBeHeld, "a hold was lost");
        Require(!isHeld || (LastTrip >= 0 && !_deeds.Skip(LastTrip).Any(deed => deed is { Act: Act.Lift, IsAcknowledged: true })), "the rig is held for no reason");
        Require(!isHeld || _bench.MovesUnderWay == 0, "an axis is moving under a hold");
        Require(jobs.Count(job => job.State == RunState.Running) <= 1, "two jobs are running");
    }

    private void CheckCommand(Act act, Job asked, List<Job> jobs, List<Deed> later)
    {
        var series = jobs.FindAll(job => job.Series == asked.Series);
        var isOverruled = later.Exists(deed => deed.Job?.Series == asked.Series && !deed.Answer.IsFaulted);
        switch (act)
        {
            case Act.Cancel:
                Require(series.TrueForAll(job => job.State.HasEnded()), $"{asked.Id} was cancelled, and its series goes on");
                break;
            case Act.Pause when !isOverruled:
                Require(series[^1].State == RunState.Paused, $"{asked.Id} was paused, and its series is {series[^1].State}");
                Require(asked.State != RunState.Running || !jobs.Exists(job => job.State == RunState.Running), $"{asked.Id} was paused on the rig, and another job runs");
                break;
            case Act.Resume when !isOverruled && !later.Exists(deed => deed.Act is Act.Stop or Act.Collision):
                Require(series[^1].State != RunState.Paused, $"{asked.Id} was resumed, and is paused");
                break;
        }
    }

    private void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            Violations.Add(otherwise);
        }
    }
}
