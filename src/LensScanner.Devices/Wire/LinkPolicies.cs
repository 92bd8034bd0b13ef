using LensScanner.Devices.Rigs;
using Polly;
using Polly.CircuitBreaker;
using Polly.Retry;
using Polly.Timeout;
using Serilog;

namespace LensScanner.Devices.Wire;

/// <summary>The deadlines, retries and breaker of one port.</summary>
internal sealed class LinkPolicies
{
    private static readonly ResiliencePropertyKey<TimeSpan> Patience = new(nameof(Patience));
    private static readonly ResiliencePropertyKey<long> Started = new(nameof(Started));
    private static readonly TimeSpan ReconnectPause = TimeSpan.FromMilliseconds(200);
    private readonly TimeProvider _time;
    private readonly ResiliencePipeline _deadline;
    private readonly ResiliencePipeline _reconnect;

    public LinkPolicies(DeviceSettings settings, TimeProvider time, ILogger log)
    {
        _time = time;
        _deadline = Builder()
            .AddTimeout(new TimeoutStrategyOptions { TimeoutGenerator = call => new(call.Context.Properties.GetValue(Patience, default)) })
            .Build();
        Repeat = Builder().AddRetry(new RetryStrategyOptions
        {
            ShouldHandle = new PredicateBuilder().Handle<ReplyException>(),
            MaxRetryAttempts = 2,
            Delay = TimeSpan.Zero,
            OnRetry = retry =>
            {
                log.Information("Asking again: {Cause}", retry.Outcome.Exception?.Message);
                return default;
            },
        }).Build();
        _reconnect = Builder().AddCircuitBreaker(new CircuitBreakerStrategyOptions
        {
            ShouldHandle = new PredicateBuilder().Handle<RigFaultException>(),
            FailureRatio = 0.9,
            MinimumThroughput = 2,
            SamplingDuration = TimeSpan.FromSeconds(60 + 4 * settings.Reconnect),
            BreakDuration = TimeSpan.FromSeconds(5),
        }).AddRetry(new RetryStrategyOptions
        {
            ShouldHandle = attempt => new(attempt.Outcome.Exception is RigFaultException { IsRecoverable: true }
                && time.GetElapsedTime(attempt.Context.Properties.GetValue(Started, 0)).TotalSeconds < settings.Reconnect),
            MaxRetryAttempts = int.MaxValue,
            Delay = ReconnectPause,
        }).Build();

        ResiliencePipelineBuilder Builder() => new() { TimeProvider = time };
    }

    /// <summary>Only for what is safe to do twice.</summary>
    public ResiliencePipeline Repeat { get; }

    /// <exception cref="TimeoutRejectedException">The time ran out.</exception>
    public ValueTask<T> WithinAsync<T>(TimeSpan patience, Func<CancellationToken, ValueTask<T>> step, CancellationToken cancellation) =>
        RunAsync(_deadline, Patience, patience, step, cancellation);

    /// <summary>Keeps trying for the reconnection time. Once that has failed again and again, it fails at once for a while.</summary>
    /// <exception cref="BrokenCircuitException">The breaker is open.</exception>
    public ValueTask<T> ReconnectAsync<T>(Func<CancellationToken, ValueTask<T>> open, CancellationToken cancellation) =>
        RunAsync(_reconnect, Started, _time.GetTimestamp(), open, cancellation);

    private static async ValueTask<T> RunAsync<T, TValue>(
        ResiliencePipeline pipeline,
        ResiliencePropertyKey<TValue> key,
        TValue value,
        Func<CancellationToken, ValueTask<T>> step,
        CancellationToken cancellation)
    {
        var context = ResilienceContextPool.Shared.Get(cancellation);
        try
        {
            context.Properties.Set(key, value);
            return await pipeline.ExecuteAsync(call => step(call.CancellationToken), context);
        }
        finally
        {
            ResilienceContextPool.Shared.Return(context);
        }
    }
}
