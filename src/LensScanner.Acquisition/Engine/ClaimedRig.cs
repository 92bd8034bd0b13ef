using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices.Rigs;

namespace LensScanner.Acquisition.Engine;

/// <summary>An engine with the sole use of its rig, and its store. The claim is taken before any port can be opened, and given up after all are closed.</summary>
internal sealed class ClaimedRig : IAsyncDisposable
{
    private readonly RigClaim _claim;
    private readonly JobStore _store;
    private readonly IRig _rig;

    /// <param name="connect">Makes the rig and what goes with it. It opens no port.</param>
    /// <exception cref="Devices.RigFaultException">Another process has the rig, or the data folder's queue.</exception>
    public ClaimedRig(RigSettings settings, string dataFolder, TimeProvider clock, EngineOptions options, Func<RigContext> connect)
    {
        _claim = RigClaim.Take(settings, dataFolder, clock);
        try
        {
            var context = connect();
            _rig = context.Rig;
            _store = new JobStore(dataFolder);
            Engine = new RigEngine(context, _store, options);
        }
        catch
        {
            _store?.Dispose();
            _claim.Dispose();
            throw;
        }
    }

    public RigEngine Engine { get; }

    public async ValueTask DisposeAsync()
    {
        await _rig.DisposeAsync();
        Engine.Dispose();
        _store.Dispose();
        _claim.Dispose();
    }
}
