using LensScanner.Devices;
using Polly;
using Polly.Retry;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Scanning;

/// <summary>Waits out what passes: a lost beam, a sensor out of its band, a pulled cable or a controller that restarts.</summary>
internal sealed class Perseverance
{
    /// <summary>While the beam is lost, the carriage searches on one try in so many, and otherwise waits where the spot should be.</summary>
    private const int SearchEvery = 20;

    /// <summary>A single exchange may take longer than the patience to fail, and still deserves these.</summary>
    private const int LeastRecoveries = 3;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(250);

    private readonly ScanContext _context;
    private readonly ResiliencePipeline _recovery;
    private long? _failingSince;
    private bool _isSuspended;

    public Perseverance(ScanContext context)
    {
        _context = context;
        _recovery = new ResiliencePipelineBuilder { TimeProvider = context.Clock }.AddRetry(new RetryStrategyOptions
        {
            MaxRetryAttempts = int.MaxValue,
            Delay = TimeSpan.FromMilliseconds(50),
            MaxDelay = TimeSpan.FromSeconds(5),
            BackoffType = DelayBackoffType.Exponential,
            ShouldHandle = attempt => ValueTask.FromResult(attempt.Outcome.Exception is RigFaultException fault && (fault.IsRecoverable || fault.IsOutOfReach)
                && (context.Clock.GetElapsedTime(_failingSince ??= context.Clock.GetTimestamp()) < context.Patience
                    || (fault.IsRecoverable && attempt.AttemptNumber < LeastRecoveries))),
            OnRetry = async attempt =>
            {
                Suspend(attempt.Outcome.Exception!.Message);
                await context.Rig.MakeSafeAsync();
            },
        }).Build();
    }

    /// <summary>Does some work, and after each fault that may pass, makes the rig safe and ready and does it again from its start.</summary>
    /// <param name="work">Told whether the rig has had to be made ready again.</param>
    public async Task<T> ThroughFaultsAsync<T>(Func<bool, Task<T>> work, CancellationToken cancellation)
    {
        _failingSince = null;
        var result = await _recovery.ExecuteAsync(
            async token =>
            {
                if (_failingSince is not null)
                {
                    await _context.Rig.PrepareAsync(token);
                    await (_context.Rig.Laser?.SwitchAsync(true, token) ?? Task.CompletedTask);
                }

                return await work(_failingSince is not null);
            },
            cancellation);
        Resume();
        return result;
    }

    /// <summary>Takes a point that has the beam and good ambient conditions before and after it.</summary>
    /// <param name="take">Told whether to search for the spot.</param>
    public async Task<T> InGoodConditionsAsync<T>(double h, Func<bool, Task<T>> take, CancellationToken cancellation)
    {
        var (lostSince, losses, wasLost) = (0L, 0, false);
        while (true)
        {
            await WaitForAmbientAsync(cancellation);
            try
            {
                var taken = await take(losses % SearchEvery == 0);
                if (!wasLost && _context.Ambient?.Objection is null)
                {
                    return taken;
                }

                // Whatever blocked the beam may still be clearing.
                wasLost = false;
                await _context.DelayAsync(_context.Calm, cancellation);
            }
            catch (SpotLostException lost)
            {
                (lostSince, wasLost) = (losses++ == 0 ? _context.Clock.GetTimestamp() : lostSince, true);
                if (_context.Clock.GetElapsedTime(lostSince) >= _context.Patience)
                {
                    throw new RigFaultException($"At h = {Trimmed(Math.Round(h, 3))} mm {lost.Message}: check the laser, and that the beam meets the lens there.", lost);
                }

                Suspend($"At h = {Trimmed(Math.Round(h, 3))} mm {lost.Message}.");
                await _context.DelayAsync(Poll, cancellation);
            }
        }
    }

    private async Task WaitForAmbientAsync(CancellationToken cancellation)
    {
        if (_context.Ambient?.Objection is null)
        {
            return;
        }

        var since = _context.Clock.GetTimestamp();
        for (var lastBad = since; ; await _context.DelayAsync(Poll, cancellation))
        {
            if (_context.Ambient.Objection is { } objection)
            {
                lastBad = _context.Clock.GetTimestamp();
                Suspend(_context.Clock.GetElapsedTime(since) < _context.AmbientPatience
                    ? $"Waiting, as {objection}."
                    : throw new RigFaultException($"The scan gave up waiting, as {objection}."));
            }
            else if (_context.Clock.GetElapsedTime(lastBad) >= _context.Calm)
            {
                return;
            }
        }
    }

    private void Suspend(string reason)
    {
        if (!_isSuspended)
        {
            _isSuspended = true;
            _context.Log.Warning("Suspended: {Reason}", reason);
            _context.Listener?.Invoke(new Suspended(reason));
        }
    }

    private void Resume()
    {
        if (_isSuspended)
        {
            _isSuspended = false;
            _context.Log.Information("Going on");
            _context.Listener?.Invoke(new Resumed());
        }
    }
}
