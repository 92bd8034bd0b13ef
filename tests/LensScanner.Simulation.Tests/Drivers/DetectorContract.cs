using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Faults;

namespace LensScanner.Simulation.Tests.Drivers;

public sealed class ConexPsdContract() : DetectorContract("conex-psd");

public sealed class Kpa101Contract() : DetectorContract("kpa101");

public sealed class Ads1115Contract() : DetectorContract("ads1115");

/// <summary>What every detector driver must do. With the beam on the lens's axis, the spot is at minus the carriage's position.</summary>
public abstract class DetectorContract(string driver)
{
    private static readonly BenchTruth Instant = new() { Instant = true };

    private RigSettings Settings => TestBench.Settings(detector: driver);

    [Theory]
    [InlineData(0, nameof(SpotState.Good))]
    [InlineData(-3.2, nameof(SpotState.Good))]
    [InlineData(2.5, nameof(SpotState.Good))]
    [InlineData(3.9, nameof(SpotState.Clipped))]
    [InlineData(-4.3, nameof(SpotState.Clipped))]
    [InlineData(5.5, nameof(SpotState.Dark))]
    public async Task It_reads_truly_or_says_why_not(double spotAt, string state)
    {
        await using var test = await new TestBench(Settings, Instant).PrepareAsync();
        await test.Rig.Carriage!.MoveToAsync(-spotAt, default);

        var reading = await test.Rig.Detector.ReadAsync(default);

        Assert.Equal(Enum.Parse<SpotState>(state), reading.State);
        if (reading.State == SpotState.Good)
        {
            Assert.Equal(spotAt, reading.X, 4 * TestBench.DetectorU);
            Assert.Equal(0.45, reading.Level, 0.01);
        }
    }

    [Fact]
    public async Task It_is_dark_with_the_laser_off_and_saturated_by_too_much_light()
    {
        await using var test = await new TestBench(Settings, Instant with { Detector = new() { Level = 1.5 } }).PrepareAsync();
        Assert.Equal(SpotState.Saturated, (await test.Rig.Detector.ReadAsync(default)).State);

        await test.Rig.Laser!.SwitchAsync(false, default);
        Assert.Equal(SpotState.Dark, (await test.Rig.Detector.ReadAsync(default)).State);
    }

    [Fact]
    public async Task Readings_scatter_by_the_stated_uncertainty()
    {
        await using var test = await new TestBench(Settings, Instant).PrepareAsync();
        var squares = 0.0;
        for (var i = 0; i < 600; i++)
        {
            squares += Math.Pow((await test.Rig.Detector.ReadAsync(default)).X, 2);
        }

        // 600 readings give a deviation to 2.9 %.
        Assert.Equal(1, Math.Sqrt(squares / 600) / TestBench.DetectorU, 0.09);
    }

    [Fact]
    public async Task Sign_and_gain_undo_how_it_is_mounted_and_scaled()
    {
        var settings = Settings with { Detector = Settings.Detector with { Sign = -1, Gain = 1.25, DarkVolts = [0.01, 0.05, 0.02, 0.03] } };
        await using var test = await new TestBench(settings, Instant).PrepareAsync();
        await test.Rig.Carriage!.MoveToAsync(-2, default);

        Assert.Equal(-1.6, test.Bench.Screen.Sample().X, 0.02);
        Assert.Equal(2, (await test.Rig.Detector.ReadAsync(default)).X, 0.02);
    }

    [Fact]
    public async Task A_detector_without_noise_is_not_taken_for_a_frozen_one()
    {
        await using var test = await new TestBench(Settings, Instant with { Detector = new() { Noise = 0 } }).PrepareAsync();

        await test.ScanAsync(1, 2, 2, 3);

        Assert.Equal(await test.Rig.Detector.ReadAsync(default), await test.Rig.Detector.ReadAsync(default));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(25)]
    public async Task A_detector_that_freezes_for_good_is_a_fault_and_not_a_reading(int at)
    {
        await using var test = await new TestBench(Settings, Instant).PrepareAsync();
        test.Bench.Faults.Add(new() { Kind = FaultKind.RepeatedReading, At = at, Times = int.MaxValue });

        var fault = await Assert.ThrowsAsync<RigFaultException>(() => test.ScanAsync(1, 2, 3, 4, 5, 6));

        Assert.Contains("keeps repeating an old reading", fault.Message, StringComparison.Ordinal);
    }
}
