namespace LensScanner.Devices.Tests.Tracing;

/// <summary>
/// Tells the time of the last line played, so that a driver which judges by elapsed time, as of a stall, judges as it did. Its timers are real.
/// </summary>
internal sealed class ReplayClock : TimeProvider
{
    private readonly Lock _sync = new();
    private long _ticks;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => Volatile.Read(ref _ticks);

    public void Reach(TimeSpan time)
    {
        lock (_sync)
        {
            _ticks = Math.Max(_ticks, time.Ticks);
        }
    }

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = new ReplayTimer(this, () => callback(state));
        timer.Change(dueTime, period);
        return timer;
    }

    /// <summary>Brings the clock to its due time when it fires, or a driver that waits for time to pass would wait for ever.</summary>
    private sealed class ReplayTimer : ITimer
    {
        private readonly ReplayClock _clock;
        private readonly ITimer _real;
        private TimeSpan _due;

        public ReplayTimer(ReplayClock clock, Action fire)
        {
            _clock = clock;
            _real = System.CreateTimer(_ => Fire(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);

            void Fire()
            {
                clock.Reach(_due);
                fire();
            }
        }

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            _due = new TimeSpan(_clock.GetTimestamp()) + dueTime;
            return _real.Change(dueTime, period);
        }

        public void Dispose() => _real.Dispose();

        public ValueTask DisposeAsync() => _real.DisposeAsync();
    }
}
