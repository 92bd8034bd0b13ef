using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Faults;
using LensScanner.Simulation.Twins;

namespace LensScanner.Simulation.Tests.Drivers;

public sealed class GrblStageContract() : StageContract("grbl");

public sealed class GrblHalStageContract() : StageContract("grbl", nameof(GrblFlavour.GrblHal));

public sealed class FluidNcStageContract() : StageContract("grbl", nameof(GrblFlavour.FluidNc));

public sealed class ZaberStageContract() : StageContract("zaber");

public sealed class Smc100StageContract() : StageContract("smc100");

public sealed class ConexCcStageContract() : StageContract("conex-cc");

public sealed class Kdc101StageContract() : StageContract("kdc101");

/// <summary>What every stage driver must do.</summary>
public abstract class StageContract(string driver, string firmware = nameof(GrblFlavour.Grbl))
{
    /// <summary>A move of 10 mm takes over a quarter of an hour, so it ends only if it is stopped.</summary>
    private static readonly BenchTruth Crawling = new() { SpeedUp = 10, Stage = new() { Speed = 0.001 } };

    private RigSettings Settings => TestBench.Settings(driver);

    [Theory]
    [InlineData(nameof(Transport.InProcess))]
    [InlineData(nameof(Transport.Pty))]
    [InlineData(nameof(Transport.Tcp))]
    public async Task It_homes_arrives_where_it_says_and_is_known_to_be_simulated(string transport)
    {
        await using var test = await Bench(Settings, transport: Enum.Parse<Transport>(transport)).PrepareAsync();

        await test.ScanAsync(-4.321, 0, 0, 5);

        Assert.True(test.Rig.IsSimulated);
    }

    [Fact]
    public async Task Identifying_moves_nothing_and_leaves_the_laser_off()
    {
        await using var test = Bench(Settings);

        Assert.True((await test.Rig.IdentifyAsync(Role.Stage, default)).IsSimulated);
        Assert.Equal(0, test.Look(slide => slide.Moves));
        Assert.False(test.Bench.IsLaserOn);
    }

    [Fact]
    public async Task It_does_not_move_before_it_is_referenced_nor_home_twice()
    {
        await using var test = Bench(Settings);
        await Assert.ThrowsAsync<RigFaultException>(() => test.Rig.Stage.MoveToAsync(1, default));

        await test.PrepareAsync();
        await test.PrepareAsync();

        Assert.Equal(1, test.Look(slide => slide.Moves));
    }

    [Fact]
    public async Task Offset_and_sign_map_the_controllers_scale_to_the_benchs()
    {
        await using var test = await Bench(Settings with { Stage = Settings.Stage with { Offset = 15, Sign = -1 } }).PrepareAsync();

        Assert.Equal(4, await test.Rig.Stage.MoveToAsync(4, default), 0.002);
        Assert.Equal(11, test.Look(slide => slide.Counter), 0.002);
    }

    [Theory]
    [InlineData(15.01)]
    [InlineData(-15.01)]
    [InlineData(double.NaN)]
    public async Task A_target_beyond_the_soft_limits_is_refused_without_moving(double target)
    {
        await using var test = await Bench(Settings).PrepareAsync();

        var fault = await Assert.ThrowsAsync<RigFaultException>(() => test.Rig.Stage.MoveToAsync(target, default));

        Assert.Contains("outside its travel of -15 to 15 mm", fault.Message, StringComparison.Ordinal);
        Assert.Equal(1, test.Look(slide => slide.Moves));
    }

    [Theory]
    [InlineData(0, 1, 0.05)]
    [InlineData(0.2, 1, 0)]
    [InlineData(0.2, -1, 0)]
    public async Task A_run_up_takes_out_the_backlash(double runUp, int sign, double expectedError)
    {
        var settings = Settings with { Stage = Settings.Stage with { Backlash = runUp, Sign = sign } };
        await using var test = await Bench(settings, new() { Instant = true, Stage = new() { Backlash = 0.05 } }).PrepareAsync();

        await test.Rig.Stage.MoveToAsync(5, default);
        Assert.Equal(5, test.Look(slide => slide.TruePosition), 0.001);
        await test.Rig.Stage.MoveToAsync(2, default);
        Assert.Equal(2 + expectedError, test.Look(slide => slide.TruePosition), 0.001);
    }

    [Fact]
    public async Task Cancelling_stops_the_motion_and_keeps_the_reference()
    {
        await using var test = await CrawlingBenchAsync();
        using var cancellation = new CancellationTokenSource();
        var move = test.Rig.Stage.MoveToAsync(10, cancellation.Token);
        await TestBench.UntilAsync(() => test.Look(slide => slide.IsBusy));

        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => move);
        Assert.False(test.Look(slide => slide.IsBusy));
        Assert.Equal(test.Look(slide => slide.TruePosition), await test.Rig.Stage.ReadPositionAsync(default), 0.002);
    }

    [Fact]
    public async Task Making_safe_does_not_queue_behind_a_move()
    {
        await using var test = await CrawlingBenchAsync();
        var move = test.Rig.Stage.MoveToAsync(10, default);
        await TestBench.UntilAsync(() => test.Look(slide => slide.IsBusy));

        Assert.Empty(await test.Rig.MakeSafeAsync());

        Assert.False(test.Look(slide => slide.IsBusy));
        Assert.False(test.Bench.IsLaserOn);
        Assert.False((await Assert.ThrowsAsync<RigFaultException>(() => move)).IsRecoverable);

        // Both the mover and the caller want it stopped, and it must lose no steps by that.
        Assert.Equal(test.Look(slide => slide.TruePosition), await test.Rig.Stage.ReadPositionAsync(default), 0.002);
    }

    [Fact]
    public async Task An_axis_referenced_by_itself_is_made_safe_too()
    {
        await using var test = Bench(Settings, Crawling);
        var homing = test.Rig.Stage.ReferenceAsync(default);
        await TestBench.UntilAsync(() => test.Look(slide => slide.IsBusy));

        Assert.Empty(await test.Rig.MakeSafeAsync());

        Assert.False(test.Look(slide => slide.IsBusy));
        await Assert.ThrowsAsync<RigFaultException>(() => homing);
    }

    [Theory]
    [InlineData(nameof(FaultKind.Stall), true)]
    [InlineData(nameof(FaultKind.LimitSwitch), true)]
    [InlineData(nameof(FaultKind.Unplug), false)]
    [InlineData(nameof(FaultKind.Reboot), false)]
    public async Task Only_a_fault_that_needs_a_person_is_mechanical(string kind, bool isMechanical)
    {
        await using var test = await Bench(TestBench.Settings(driver, timeout: 0.5)).PrepareAsync();
        test.Bench.Faults.Add(new() { Kind = Enum.Parse<FaultKind>(kind), Device = Role.Stage, At = 1 });

        var fault = await Assert.ThrowsAnyAsync<RigFaultException>(() => test.Rig.Stage.MoveToAsync(5, default));

        Assert.Equal(isMechanical, fault.IsMechanical);
    }

    [Fact]
    public async Task Two_axes_can_be_moved_at_once()
    {
        await using var test = await Bench(Settings).PrepareAsync();

        var reached = await Task.WhenAll(test.Rig.Stage.MoveToAsync(3, default), test.Rig.Carriage!.MoveToAsync(-40, default));

        Assert.Equal([3, -40], reached, (a, b) => Math.Abs(a - b) < 0.002);
    }

    [Fact]
    public async Task Moved_together_each_axis_still_makes_its_run_up()
    {
        var settings = Settings with { Stage = Settings.Stage with { Backlash = 0.2 }, Carriage = Settings.Carriage! with { Backlash = 0.2 } };
        var slack = new AxisTruth { Backlash = 0.05 };
        await using var test = await Bench(settings, new() { Instant = true, Stage = slack, Carriage = slack }).PrepareAsync();

        foreach (var (stage, carriage) in new[] { (5, -30), (2, 40), (-3, -7), (4.0, 9.0) })
        {
            var reached = await test.Rig.MoveTogetherAsync(stage, carriage, default);

            double[] found = [reached.Stage, reached.Carriage, test.Look(slide => slide.TruePosition), test.Look(slide => slide.TruePosition, Role.Carriage)];
            Assert.Equal([stage, carriage, stage, carriage], found, (a, b) => Math.Abs(a - b) < 0.002);
        }
    }

    [Fact]
    public async Task Moved_together_both_travel_at_once_and_a_limit_switch_of_one_stops_the_other()
    {
        await using var test = await CrawlingBenchAsync();
        test.Bench.Faults.Add(new() { Kind = FaultKind.LimitSwitch, Device = Role.Carriage, At = 1 });

        var fault = await Assert.ThrowsAsync<RigFaultException>(() => test.Rig.MoveTogetherAsync(10, 20, default));

        Assert.True(fault.IsMechanical);
        Assert.Equal(2, test.Look(slide => slide.Moves));
        Assert.False(test.Look(slide => slide.IsBusy));
    }

    [Fact]
    public async Task A_long_run_of_moves_does_not_tire_the_controller()
    {
        await using var test = await Bench(Settings, new() { Instant = true }).PrepareAsync();

        for (var move = 0; move < 120; move++)
        {
            Assert.Equal(move / 10.0, await test.Rig.Stage.MoveToAsync(move / 10.0, default), 0.002);
        }
    }

    [Fact]
    public async Task Without_homing_a_restart_is_the_end_and_never_a_wrong_position()
    {
        var quick = TestBench.Settings(driver, timeout: 0.5);
        var settings = quick with { Stage = quick.Stage with { Home = false }, Carriage = null };
        await using var test = Bench(settings);
        if (driver is "smc100" or "conex-cc" or "kdc101")
        {
            Assert.Contains(
                "until it has homed", (await Assert.ThrowsAsync<RigFaultException>(test.PrepareAsync)).Message, StringComparison.Ordinal);
            return;
        }

        await test.PrepareAsync();
        await test.Rig.Stage.MoveToAsync(5, default);
        Assert.Equal(5, test.Look(slide => slide.TruePosition), 0.002);
        test.Bench.Faults.Add(new() { Kind = FaultKind.Reboot, Device = Role.Stage, At = 1 });

        await Assert.ThrowsAsync<RigFaultException>(() => test.Rig.Stage.MoveToAsync(6, default));
        var fault = await Assert.ThrowsAsync<RigFaultException>(test.PrepareAsync);
        Assert.Contains("lost its position and cannot home", fault.Message, StringComparison.Ordinal);
    }

    private TestBench Bench(RigSettings settings, BenchTruth? truth = null, Transport transport = Transport.InProcess) =>
        new(settings, (truth ?? new() { SpeedUp = 200 }) with { Controllers = new() { Firmware = Enum.Parse<GrblFlavour>(firmware) } }, transport);

    private async Task<TestBench> CrawlingBenchAsync()
    {
        var test = Bench(Settings, Crawling);
        test.Look(slide =>
        {
            // It starts at home, so that homing does not crawl too.
            slide.JumpHome();
            slide.PowerCycle();
            return slide;
        });
        return await test.PrepareAsync();
    }
}
