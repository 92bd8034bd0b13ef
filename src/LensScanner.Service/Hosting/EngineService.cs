using LensScanner.Acquisition.Engine;
using Microsoft.Extensions.Hosting;

namespace LensScanner.Service.Hosting;

/// <summary>Runs the engine for as long as the service is listening.</summary>
internal sealed class EngineService(RigEngine engine, IHostApplicationLifetime lifetime) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // The host would stop this service only after its clients have gone, and the rig is to be made safe first.
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken, lifetime.ApplicationStopping);

        // Nothing may move while there is no way to stop it, as when the address is taken.
        using var listening = CancellationTokenSource.CreateLinkedTokenSource(ending.Token, lifetime.ApplicationStarted);
        await Task.Delay(Timeout.Infinite, listening.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!ending.IsCancellationRequested)
        {
            await engine.RunAsync(ending.Token);
        }
    }
}
