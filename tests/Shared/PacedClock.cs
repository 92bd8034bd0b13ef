using Microsoft.Extensions.Time.Testing;

namespace LensScanner.Testing;

/// <summary>
/// A clock that gains one small step each time this process gets its turn. On an idle machine it outruns the real one. On a busy
/// one it slows with the test, so that being held up is not taken for a device's silence.
/// </summary>
internal static class PacedClock
{
    private static readonly TimeSpan Step = TimeSpan.FromMilliseconds(10);

    public static TimeProvider Shared { get; } = Start();

    private static FakeTimeProvider Start()
    {
        var clock = new FakeTimeProvider();
        using (ExecutionContext.SuppressFlow())
        {
            _ = Task.Run(async () =>
            {
                while (true)
                {
                    await Task.Delay(2);
                    clock.Advance(Step);
                }
            });
        }

        return clock;
    }
}
