using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation;

namespace LensScanner.Service.Tests;

/// <summary>An instant rig whose stage stands still beyond a place, so that a test can act at a known point of a scan.</summary>
internal sealed class SteppedRig(InstantRig rig) : IRig, IAxis
{
    private volatile bool _isWaiting;

    /// <summary>A move to beyond this lasts until it is lifted, or the move is cancelled.</summary>
    public double Barrier { get; set; } = double.PositiveInfinity;

    /// <summary>While it is, the rig cannot be made safe.</summary>
    public bool IsCutOff { get; set; }

    /// <summary>Making the rig safe lasts until this has ended.</summary>
    public Task Braking { get; set; } = Task.CompletedTask;

    /// <summary>Preparing the rig lasts until this has ended, or it is cancelled.</summary>
    public Task Homing { get; set; } = Task.CompletedTask;

    /// <summary>While it is, every move of the stage ends on its limit switch.</summary>
    public bool IsBlocked { get; set; }

    public bool IsBraking { get; private set; }

    public int Collisions { get; private set; }

    public bool IsWaiting => _isWaiting;

    public Simulation.Bench.VirtualBench Bench => rig.Bench;

    public RigSettings Settings => rig.Settings;

    public bool IsSimulated => true;

    public IAxis Stage => this;

    public IAxis? Carriage => rig.Carriage;

    public IDetector Detector => rig.Detector;

    public IAxis? ScreenAxis => rig.ScreenAxis;

    public IAxis? FarCarriage => rig.FarCarriage;

    public IDetector? FarDetector => rig.FarDetector;

    public ILaser? Laser => rig.Laser;

    public void LiftBarrier() => Barrier = double.PositiveInfinity;

    public async Task<double> MoveToAsync(double position, CancellationToken cancellation)
    {
        if (IsBlocked)
        {
            Collisions++;
            throw new RigFaultException("The stage tripped a limit switch.") { IsMechanical = true };
        }

        try
        {
            while (_isWaiting = position > Barrier)
            {
                await Task.Delay(5, cancellation);
            }
        }
        finally
        {
            _isWaiting = false;
        }

        return await rig.Stage.MoveToAsync(position, cancellation);
    }

    public Task ReferenceAsync(CancellationToken cancellation) => rig.Stage.ReferenceAsync(cancellation);

    public Task<double> ReadPositionAsync(CancellationToken cancellation) => rig.Stage.ReadPositionAsync(cancellation);

    public Task StopAsync(CancellationToken cancellation) => rig.Stage.StopAsync(cancellation);

    public Task PrepareAsync(CancellationToken cancellation) => Homing.WaitAsync(cancellation);

    public async Task<IReadOnlyList<string>> MakeSafeAsync()
    {
        IsBraking = true;
        await Braking;
        IsBraking = false;
        return IsCutOff ? ["The laser may still be on."] : await rig.MakeSafeAsync();
    }

    public ValueTask DisposeAsync() => rig.DisposeAsync();
}
