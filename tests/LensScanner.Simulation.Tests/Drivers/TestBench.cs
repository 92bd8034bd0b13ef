using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Hosting;
using Serilog.Core;

// Most of these tests wait on deadlines and not on the processor.
[assembly: CollectionBehavior(MaxParallelThreads = 8)]

namespace LensScanner.Simulation.Tests.Drivers;

internal enum Transport
{
    InProcess,
    Pty,
    Tcp,
}

/// <summary>Real drivers on a virtual bench, with the truth at hand to check them against.</summary>
internal sealed class TestBench : IAsyncDisposable
{
    public const double DetectorU = 0.005;

    private readonly ScratchFolder _folder = new();
    private readonly SimulatorHost? _host;

    public TestBench(RigSettings settings, BenchTruth? truth = null, Transport transport = Transport.InProcess, int seed = 1)
    {
        Assert.SkipWhen(transport == Transport.Pty && !SimulatorHost.HasPtys, "This system has no ptys.");
        Bench = new(settings, truth ?? new() { SpeedUp = 200 }, TimeProvider.System, seed);
        _host = transport switch
        {
            Transport.Pty => SimulatorHost.OnPtys(Bench, _folder.Root),
            Transport.Tcp => SimulatorHost.OnLoopback(Bench),
            _ => null,
        };
        Rig = _host is null
            ? RigFactory.Create(Bench, Logger.None)
            : RigFactory.Create(RigFile.Parse(RigFile.ToJson(_host.Settings), "hosted.json"), TimeProvider.System, Logger.None);
    }

    public VirtualBench Bench { get; }

    public Rig Rig { get; }

    /// <param name="timeout">Long where no fault is meant to strike, so that a busy machine is not taken for one.</param>
    public static RigSettings Settings(string stage = "grbl", string detector = "conex-psd", double timeout = 10) => new()
    {
        Screen = new() { Distance = 100 },
        Stage = Axis(stage, "X", 15, timeout),
        Carriage = Axis(stage, "Y", 90, timeout),
        Detector = new() { Driver = detector, Port = "simulated", U = DetectorU, Timeout = timeout },
        Laser = new() { Driver = "grbl", Port = "simulated", Timeout = timeout },
    };

    public static async Task UntilAsync(Func<bool> condition)
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        while (!condition())
        {
            await Task.Delay(2, deadline.Token);
        }
    }

    public T Look<T>(Func<Slide, T> part, Role role = Role.Stage)
    {
        lock (Bench.Sync)
        {
            return part(Bench.SlideFor(role));
        }
    }

    public async Task<TestBench> PrepareAsync()
    {
        await Rig.PrepareAsync(default);
        await (Rig.Laser?.SwitchAsync(true, default) ?? Task.CompletedTask);
        return this;
    }

    /// <summary>Takes points as the scan loop does, and fails the test if any position or good reading is not the truth.</summary>
    public async Task ScanAsync(params double[] offsets)
    {
        foreach (var (index, h) in offsets.Index())
        {
            for (var recoveries = 0; ; recoveries++)
            {
                try
                {
                    await (recoveries > 0 ? PrepareAsync() : Task.CompletedTask);

                    // The spot is put on alternate sides of the chip, so that an old reading is far from right.
                    await TakePointAsync(h, index % 2 == 0 ? 1.5 : -1.5);
                    break;
                }
                catch (RigFaultException fault) when (fault.IsRecoverable && recoveries < 8)
                {
                    // The point is taken again.
                }
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Rig.DisposeAsync();
        _host?.Dispose();
        _folder.Dispose();
    }

    private static AxisSettings Axis(string driver, string letter, double reach, double timeout) => new()
    {
        Driver = driver,
        Port = "simulated",
        Axis = driver == "grbl" ? letter : null,
        Min = -reach,
        Max = reach,
        Timeout = timeout,

        // The twin misses no command unless a test says so, and the real gap would be most of each test's time.
        CommandGap = 0,
        CountsPerMm = driver switch { "zaber" => 6400, "kdc101" => 34_304, _ => null },
    };

    private async Task TakePointAsync(double h, double spotAt)
    {
        await MoveAsync(Rig.Stage, Role.Stage, h);
        await MoveAsync(Rig.Carriage!, Role.Carriage, 5 * h - spotAt);
        var good = 0;
        for (var tries = 0; good < 3 && tries < 8; tries++)
        {
            if (await Rig.Detector.ReadAsync(default) is { State: SpotState.Good } reading && Bench.Screen.Spots() is [var spot, ..])
            {
                Assert.Equal(spot.X, reading.X, 9 * DetectorU);
                good++;
            }
        }

        Assert.Equal(h, await Rig.Stage.ReadPositionAsync(default), 0.002);
        Assert.Equal(5 * h - spotAt, await Rig.Carriage!.ReadPositionAsync(default), 0.002);
        if (good < 3)
        {
            throw new RigFaultException("There is no spot.") { IsRecoverable = true };
        }
    }

    private async Task MoveAsync(IAxis axis, Role role, double target)
    {
        Assert.Equal(target, await axis.MoveToAsync(target, default), 0.002);
        Assert.Equal(target, Look(slide => slide.TruePosition, role), 0.002);
    }
}
