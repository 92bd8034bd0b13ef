using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Faults;

namespace LensScanner.Simulation.Tests.Drivers;

public sealed class ZaberAndNewportTests
{
    [Fact]
    public async Task A_Zaber_that_cannot_home_starts_from_zero_and_not_from_the_number_it_reports()
    {
        await using var test = await Unhomed().PrepareAsync();

        Assert.Equal(0, await test.Rig.Stage.ReadPositionAsync(default));
        await test.Rig.Stage.MoveToAsync(0.4, default);

        Assert.Equal(0.4, test.Look(slide => slide.TruePosition), 0.001);
    }

    [Fact]
    public async Task A_Zaber_that_restarts_at_its_upper_limit_has_lost_its_position_though_it_reports_the_same()
    {
        // The controller's own limit is a millimetre beyond the twin's rig file, so the driver is given a wider one.
        await using var test = Unhomed();
        var wider = test.Rig.Settings with { Stage = test.Rig.Settings.Stage with { Max = 16 } };
        await using var rig = new Rig(wider, new(TimeProvider.System, Serilog.Core.Logger.None) { Simulator = new SimulatedHardware(test.Bench) });
        await rig.PrepareAsync(default);
        await rig.Stage.MoveToAsync(16, default);
        test.Bench.Faults.Add(new() { Kind = FaultKind.Reboot, Device = Role.Stage, At = 1 });

        await Assert.ThrowsAnyAsync<RigFaultException>(() => rig.Stage.ReadPositionAsync(default));
        var fault = await Assert.ThrowsAsync<RigFaultException>(() => rig.PrepareAsync(default));

        Assert.Contains("lost its position and cannot home", fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_still_Zaber_that_answers_a_stop_with_busy_is_safe()
    {
        await using var test = await new TestBench(TestBench.Settings("zaber")).PrepareAsync();

        Assert.Empty(await test.Rig.MakeSafeAsync());
    }

    [Theory]
    [InlineData("smc100")]
    [InlineData("conex-cc")]
    public async Task A_Newport_left_in_configuration_and_deaf_after_each_command_homes_and_moves(string driver)
    {
        var settings = TestBench.Settings(driver);
        settings = settings with { Stage = settings.Stage with { CommandGap = null }, Carriage = null };
        var truth = new BenchTruth { SpeedUp = 200, Controllers = new() { InConfiguration = true, DeafTime = 0.06 } };
        await using var test = new TestBench(settings, truth);

        // A command that was missed would cost a time-out of 10 s.
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(9));
        await test.Rig.PrepareAsync(deadline.Token);
        await test.Rig.Stage.MoveToAsync(3, deadline.Token);

        Assert.Equal(3, test.Look(slide => slide.TruePosition), 0.002);
    }

    private static TestBench Unhomed()
    {
        var settings = TestBench.Settings("zaber", timeout: 0.5);
        return new(settings with { Stage = settings.Stage with { Home = false }, Carriage = null, Laser = null });
    }
}
