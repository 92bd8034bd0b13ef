using LensScanner.Acquisition.Storage;
using Serilog;

namespace LensScanner.Acquisition.Engine;

/// <summary>Why nothing may move until a person says so.</summary>
/// <param name="JobId">The job that it interrupted.</param>
internal sealed record Hold(HoldKind Kind, DateTimeOffset Since, string Reason, string? JobId = null)
{
    /// <summary>Whether something is wrong, as it is not after the operator's own stop.</summary>
    public bool IsFault => Kind is HoldKind.Storage or HoldKind.Mechanical;

    /// <summary>The reason, and how to go on.</summary>
    public string Explain(JobOrigin to) =>
        $"{Reason} {(Kind == HoldKind.Check ? "Other jobs wait until a check passes, or" : "Nothing moves until")} the rig is resumed "
        + $"({(to == JobOrigin.Queue ? "POST /api/rig/resume" : "`lensscanner rig resume`")}).";
}

/// <summary>
/// Keeps the hold, in memory and in the store. It is the one part of the engine that any thread may change, because a stop cannot wait
/// its turn. Whatever moves the rig does so with <see cref="Token"/>, which a hold cancels.
/// </summary>
internal sealed class HoldLatch : IDisposable
{
    private readonly JobStore _store;
    private readonly ILogger _log;
    private readonly Lock _changing = new();
    private readonly Lock _storing = new();
    private CancellationTokenSource _held = new();
    private volatile Hold? _hold;
    private volatile int _trips;

    public HoldLatch(JobStore store, ILogger log)
    {
        _store = store;
        _log = log;
        if (store.Hold is { } stored)
        {
            Trip(stored);
        }
    }

    public Hold? Hold => _hold;

    /// <summary>How often it has been tripped, even when it was held already. A command can tell by this that a stop came after it.</summary>
    public int Trips => _trips;

    public CancellationToken Token => _held.Token;

    /// <summary>Interrupts whatever uses the rig, and waits on neither a device nor the disk. A hold gives way only to a graver one.</summary>
    public void Trip(Hold hold)
    {
        CancellationTokenSource held;
        lock (_changing)
        {
            _trips++;
            held = _held;
            if (_hold is null || (hold.IsFault && hold.Kind > _hold.Kind))
            {
                _hold = hold with { JobId = _hold?.JobId ?? hold.JobId };
            }
        }

        held.Cancel();
    }

    /// <summary>Notes the job that is to go on when the hold is lifted, or that none is.</summary>
    public void Attach(string? jobId)
    {
        lock (_changing)
        {
            _hold = _hold is null ? null : _hold with { JobId = jobId };
        }

        Save();
    }

    /// <summary>Makes the hold outlast a restart, if the disk allows.</summary>
    public void Save()
    {
        lock (_storing)
        {
            try
            {
                _store.Hold = _hold;
            }
            catch (StorageException error)
            {
                _log.Warning("The hold will not survive a restart: {Problem}", error.Message);
            }
        }
    }

    /// <param name="trips">What <see cref="Trips"/> was when the person asked.</param>
    /// <returns>False if it has been tripped since, and stays held.</returns>
    public bool TryLift(int trips)
    {
        lock (_storing)
        {
            if (trips != _trips)
            {
                return false;
            }

            _store.Hold = null;
            lock (_changing)
            {
                if (trips == _trips)
                {
                    // The old source is left to the collector, as a stop on another thread may still be cancelling it.
                    _held = new();
                    _hold = null;
                    return true;
                }
            }

            _store.Hold = _hold;
            return false;
        }
    }

    public void Dispose() => _held.Dispose();
}
