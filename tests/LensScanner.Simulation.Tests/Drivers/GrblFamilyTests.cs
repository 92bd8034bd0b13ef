using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Faults;
using LensScanner.Simulation.Twins;

namespace LensScanner.Simulation.Tests.Drivers;

/// <summary>Where GRBL, grblHAL and FluidNC differ.</summary>
public sealed class GrblFamilyTests
{
    [Theory]
    [InlineData(nameof(GrblFlavour.Grbl), "GRBL 1.1h")]
    [InlineData(nameof(GrblFlavour.GrblHal), "grblHAL 1.1f")]
    [InlineData(nameof(GrblFlavour.FluidNc), "FluidNC v4.0.4")]
    [InlineData(nameof(GrblFlavour.OldFluidNc), "FluidNC v3.9.5")]
    public async Task Each_is_known_by_name_and_survives_a_restart_in_mid_scan(string firmware, string name)
    {
        await using var test = await Bench(new() { Firmware = Enum.Parse<GrblFlavour>(firmware) }, timeout: 0.5).PrepareAsync();
        test.Bench.Faults.Add(new() { Kind = FaultKind.Reboot, Device = Role.Stage, At = 8 });

        await test.ScanAsync(1, 2, 3);

        Assert.Equal(1, test.Bench.Faults.Strikes);
        Assert.StartsWith(name, (await test.Rig.IdentifyAsync(Role.Stage, default)).Description, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(nameof(GrblFlavour.FluidNc))]
    [InlineData(nameof(GrblFlavour.OldFluidNc))]
    public async Task A_move_may_end_half_a_step_from_its_target(string firmware)
    {
        await using var test = await Bench(new() { Firmware = Enum.Parse<GrblFlavour>(firmware), StepsPerMm = 40 }).PrepareAsync();

        // The steps are at 1 and 1.025.
        Assert.Equal(1, await test.Rig.Stage.MoveToAsync(1.012, default));
    }

    [Fact]
    public async Task GrblHal_refuses_the_laser_until_it_has_homed()
    {
        await using var test = Bench(new() { Firmware = GrblFlavour.GrblHal });
        await test.Rig.IdentifyAsync(Role.Laser, default);

        await Assert.ThrowsAsync<NotHomedException>(() => test.Rig.Laser!.SwitchAsync(true, default));
        await test.PrepareAsync();

        Assert.True(test.Bench.IsLaserOn);
    }

    [Fact]
    public async Task A_FluidNc_that_takes_40_s_to_join_its_wifi_is_waited_for()
    {
        var clock = new SteppedClock();
        var truth = new BenchTruth { Instant = true, Controllers = new() { Firmware = GrblFlavour.FluidNc, BootTime = 40 } };
        var bench = new VirtualBench(TestBench.Settings(timeout: 5), truth, clock, seed: 1);
        var rig = RigFactory.Create(bench, Serilog.Core.Logger.None);

        await clock.RunAsync(rig.PrepareAsync(default));

        Assert.True(bench.SlideFor(Role.Stage).IsHomed);
        await clock.RunAsync(rig.DisposeAsync().AsTask());
    }

    private static TestBench Bench(ControllerTruth controllers, double timeout = 10) =>
        new(TestBench.Settings(timeout: timeout), new() { SpeedUp = 200, Controllers = controllers });

    /// <summary>Runs at about a hundred times life.</summary>
    private sealed class SteppedClock : Microsoft.Extensions.Time.Testing.FakeTimeProvider
    {
        public async Task RunAsync(Task work)
        {
            while (!work.IsCompleted)
            {
                await Task.Delay(1);
                Advance(TimeSpan.FromSeconds(0.1));
            }

            await work;
        }
    }
}
