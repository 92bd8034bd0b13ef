using LensScanner.Devices;
using Polly;
using Polly.Retry;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Scanning;

/// <summary>Suspends measuring for what passes: a lost beam, a sensor out of its band, a pulled cable or a controller that restarts.</summary>
internal sealed class Suspender
{
    /// <summary>While the beam is lost, the carriage searches on one try in so many, and otherwise waits where the spot should be.</summary>
    private const int SearchEvery = 20;

    /// <summary>A single exchange may take longer than the recovery time-out to fail, and still deserves so many tries.</summary>
    private const int LeastRecoveries = 3;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);

    private readonly RigContext _context;
    private readonly ResiliencePipeline _recovery;
    private long? _failingSince;
    private bool _isSuspended;

    public Suspender(RigContext context)
    {
        _context = context;
        _recovery = new ResiliencePipelineBuilder { TimeProvider = context.Clock }.AddRetry(new RetryStrategyOptions
        {
            MaxRetryAttempts = int.MaxValue,
            Delay = TimeSpan.FromMilliseconds(50),
            MaxDelay = TimeSpan.FromSeconds(5),
            BackoffType = DelayBackoffType.Exponential,
            ShouldHandle = attempt => ValueTask.FromResult(ShouldRetry(attempt.Outcome.Exception, attempt.AttemptNumber)),
            OnRetry = async attempt =>
            {
                Suspend(attempt.Outcome.Exception!.Message);
                await context.Rig.MakeSafeAsync();
            },
        }).Build();
    }

    /// <summary>Switches the laser on, once the ambient conditions allow measuring.</summary>
    public Task SwitchLaserOnAsync(CancellationToken cancellation) => RecoveringAsync(
        async _ =>
        {
            await SwitchOnInGoodAmbientAsync(cancellation);
            return true;
        },
        cancellation);

    /// <summary>Does some work, and after each fault that may pass, makes the rig safe and ready and does it again from its start.</summary>
    /// <param name="work">Told whether the rig has had to be made ready again.</param>
    public async Task<T> RecoveringAsync<T>(Func<bool, Task<T>> work, CancellationToken cancellation)
    {
        _failingSince = null;
        var result = await _recovery.ExecuteAsync(
            async token =>
            {
                var hasFailed = _failingSince is not null;
                if (hasFailed)
                {
                    await _context.Rig.PrepareAsync(token);
                    await SwitchOnInGoodAmbientAsync(token);
                }

                return await work(hasFailed);
            },
            cancellation);
        Resume();
        return result;
    }

    /// <summary>Takes a point that has the beam, and good ambient conditions before and after it.</summary>
    /// <param name="take">Told whether to search for the spot.</param>
    public async Task<T> MeasureAsync<T>(double h, Func<bool, Task<T>> take, CancellationToken cancellation)
    {
        long? lostSince = null;
        var losses = 0;
        var wasLost = false;
        while (true)
        {
            if (_context.Ambient?.Objection is not null)
            {
                await SwitchOnInGoodAmbientAsync(cancellation);
            }

            try
            {
                var taken = await take(losses % SearchEvery == 0);
                if (_context.Ambient?.Objection is not null)
                {
                    continue;
                }

                if (!wasLost)
                {
                    return taken;
                }

                // Whatever blocked the beam may still be clearing.
                wasLost = false;
                await _context.DelayAsync(_context.ResumeDelay, cancellation);
            }
            catch (SpotLostException lost)
            {
                lostSince ??= _context.Clock.GetTimestamp();
                losses++;
                wasLost = true;
                var cause = $"At h = {Trimmed(Math.Round(h, 3))} mm {lost.Message}";
                if (_context.Clock.GetElapsedTime(lostSince.Value) >= _context.RecoveryTimeout)
                {
                    throw new RigFaultException($"{cause}: check the laser, and that the beam meets the lens there.", lost);
                }

                Suspend($"{cause}.");
                await _context.DelayAsync(PollInterval, cancellation);
            }
        }
    }

    private bool ShouldRetry(Exception? error, int attempt)
    {
        if (error is not RigFaultException fault || !(fault.IsRecoverable || fault.IsOutOfReach))
        {
            return false;
        }

        _failingSince ??= _context.Clock.GetTimestamp();
        var hasTime = _context.Clock.GetElapsedTime(_failingSince.Value) < _context.RecoveryTimeout;
        return hasTime || (fault.IsRecoverable && attempt < LeastRecoveries);
    }

    /// <summary>The room may take an hour to come back, with people working in it, so the laser is off for that time.</summary>
    private async Task SwitchOnInGoodAmbientAsync(CancellationToken cancellation)
    {
        if (_context.Ambient is not { Objection: not null } ambient)
        {
            await _context.SwitchLaserAsync(true, cancellation);
            return;
        }

        await _context.SwitchLaserAsync(false, cancellation);
        await WaitForAsync(ambient, cancellation);
        await _context.SwitchLaserAsync(true, cancellation);

        // A laser that has been off needs a moment to steady.
        await _context.DelayAsync(_context.ResumeDelay, cancellation);
    }

    private async Task WaitForAsync(IAmbient ambient, CancellationToken cancellation)
    {
        var since = _context.Clock.GetTimestamp();
        var lastBad = since;
        while (true)
        {
            if (ambient.Objection is { } objection)
            {
                if (_context.Clock.GetElapsedTime(since) >= _context.AmbientTimeout)
                {
                    throw new RigFaultException($"The scan gave up waiting, because {objection}.");
                }

                lastBad = _context.Clock.GetTimestamp();
                Suspend($"Waiting, as {objection}.");
            }
            else if (_context.Clock.GetElapsedTime(lastBad) >= _context.ResumeDelay)
            {
                return;
            }

            await _context.DelayAsync(PollInterval, cancellation);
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
