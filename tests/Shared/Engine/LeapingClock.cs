namespace LensScanner.Testing;

/// <summary>
/// Time that stands still while there is work to do, and otherwise leaps to the next timer. A time-out then costs nothing, and a
/// busy machine cannot cause one. It needs a thread pool of one thread, and work that stays on that pool.
/// </summary>
internal sealed class LeapingClock : TimeProvider
{
    private readonly PriorityQueue<(Alarm Alarm, int Setting), (long Due, long Order)> _alarms = new();
    private long _ticks = 1;
    private long _order;

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public TimeSpan Elapsed => new(_ticks);

    public static void ConfineThreadPool()
    {
        if (!ThreadPool.SetMinThreads(1, 1) || !ThreadPool.SetMaxThreads(1, 1))
        {
            throw new InvalidOperationException("The thread pool cannot be held to one thread.");
        }
    }

    /// <summary>For a test that runs while no other does: confines the pool, runs the work on a new clock, and frees the pool again.</summary>
    /// <exception cref="TimeoutException">The work hangs.</exception>
    public static async Task RunAloneAsync(Func<TimeProvider, Task> start)
    {
        ThreadPool.GetMinThreads(out var leastWorkers, out var leastPorts);
        ThreadPool.GetMaxThreads(out var mostWorkers, out var mostPorts);
        ConfineThreadPool();
        try
        {
            await Task.Run(async () =>
            {
                await UntilOtherWorkersRestAsync();
                var clock = new LeapingClock();
                var work = start(clock);
                await (await clock.RunAsync(work, TimeSpan.FromHours(1)) ? work : throw new TimeoutException($"The work hangs after {clock.Elapsed}."));
            });
        }
        finally
        {
            ThreadPool.SetMaxThreads(mostWorkers, mostPorts);
            ThreadPool.SetMinThreads(leastWorkers, leastPorts);
        }
    }

    public override long GetTimestamp() => _ticks;

    public override DateTimeOffset GetUtcNow() => DateTimeOffset.UnixEpoch + Elapsed;

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var alarm = new Alarm(this, () => callback(state));
        alarm.Change(dueTime, period);
        return alarm;
    }

    /// <returns>False if the work hangs: it waits for nothing that can happen, or outlasts the limit.</returns>
    public async Task<bool> RunAsync(Task work, TimeSpan limit)
    {
        for (var end = Elapsed + limit; Elapsed < end;)
        {
            do
            {
                await Task.Yield();
            }
            while (ThreadPool.PendingWorkItemCount > 0);

            if (work.IsCompleted || !RingNext())
            {
                break;
            }
        }

        return work.IsCompleted;
    }

    /// <summary>A worker that was busy when the pool was confined may take one more item before it learns of that.</summary>
    private static Task UntilOtherWorkersRestAsync() => Task.Delay(20);

    private bool RingNext()
    {
        while (_alarms.TryDequeue(out var next, out var when))
        {
            if (next.Setting == next.Alarm.Setting)
            {
                _ticks = when.Due;
                next.Alarm.Ring();
                return true;
            }
        }

        return false;
    }

    private sealed class Alarm(LeapingClock clock, Action ring) : ITimer
    {
        /// <summary>Counts up at each change, which voids what is in the queue.</summary>
        public int Setting { get; private set; }

        public Action Ring => ring;

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan(period, TimeSpan.Zero);
            Setting++;
            if (dueTime != Timeout.InfiniteTimeSpan)
            {
                clock._alarms.Enqueue((this, Setting), (clock._ticks + dueTime.Ticks, clock._order++));
            }

            return true;
        }

        public void Dispose() => Setting++;

        public ValueTask DisposeAsync()
        {
            Dispose();
            return default;
        }
    }
}
