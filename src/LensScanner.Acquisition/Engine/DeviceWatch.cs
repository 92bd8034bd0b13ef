using LensScanner.Acquisition.Scanning;

namespace LensScanner.Acquisition.Engine;

/// <summary>Looks after a rig that no job is using. Only the engine's loop calls it, and its work goes on beside that loop.</summary>
internal sealed class DeviceWatch(RigContext context, WatchedRig rig, CommandChannel commands, EngineOptions options)
{
    /// <summary>A controller whose cable was pulled may keep its laser on, and nobody may be there when the link comes back.</summary>
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);

    private bool _hasStarted;
    private long? _unsafeSince;

    /// <summary>Nothing else may use the rig until this has ended. It never throws.</summary>
    public Task Busy { get; private set; } = Task.CompletedTask;

    public void Start(CancellationToken ending)
    {
        if (!_hasStarted)
        {
            _hasStarted = true;
            Begin(() => Task.WhenAll(options.StartSensors?.Invoke(ending) ?? Task.CompletedTask, TakeOverAsync(ending)));
        }
    }

    /// <summary>Tries again to make an unsafe rig safe, if it is time to.</summary>
    /// <returns>How long until it is, or null if there is nothing to wait for.</returns>
    public TimeSpan? RetryMakingSafe()
    {
        if (rig.Unsafe.Count == 0)
        {
            _unsafeSince = null;
            return null;
        }

        _unsafeSince ??= context.Clock.GetTimestamp();
        var left = RetryInterval - context.Clock.GetElapsedTime(_unsafeSince.Value);
        if (left > TimeSpan.Zero)
        {
            return left;
        }

        _unsafeSince = null;
        Begin(async () =>
        {
            if (await rig.MakeSafeAsync() is [])
            {
                context.Log.Information("The rig answers again, and has been made safe");
            }
        });
        return null;
    }

    /// <summary>A process that was killed may have left the laser on. A command's job follows at once, and ends by making the rig safe.</summary>
    private async Task TakeOverAsync(CancellationToken ending)
    {
        if (options.Origin == JobOrigin.Queue)
        {
            await rig.IdentifyAsync(ending);
            await rig.MakeSafeAsync();
        }
    }

    private void Begin(Func<Task> work)
    {
        Busy = Task.Run(async () =>
        {
            try
            {
                await work();
            }
            catch (OperationCanceledException)
            {
                // The engine is ending.
            }
            catch (Exception error)
            {
                context.Log.Error(error, "Unexpected error while watching the devices");
            }
        });
        commands.PostAfter(Busy, () => Task.CompletedTask);
    }
}
