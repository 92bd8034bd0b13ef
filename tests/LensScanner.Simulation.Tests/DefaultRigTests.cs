using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using Serilog.Core;

namespace LensScanner.Simulation.Tests;

public sealed class DefaultRigTests
{
    [Fact]
    public async Task The_default_rig_follows_the_spot_through_the_real_drivers()
    {
        // The formula below is that of the front face alone.
        var text = File.ReadAllText(Checkout.PathOf("config/simulated.json"));
        var file = RigFile.Parse(text.Replace(", \"finish\": \"bare\"", "", StringComparison.Ordinal), "the default rig, with a dead back");
        await using var rig = RigFactory.Create(file, TimeProvider.System, Logger.None, seed: 1);
        await rig.PrepareAsync(default);
        Assert.Equal(SpotState.Dark, (await rig.Detector.ReadAsync(default)).State);
        await rig.Laser!.SwitchAsync(true, default);

        for (var point = 0; point < 24; point++)
        {
            var h = await rig.Stage.MoveToAsync(-12 + point * 24.0 / 23, default);
            var alpha = Math.Asin((h - 0.04) / 50);
            var expected = h + Math.Tan(2 * alpha) * (100.008 + 50 * (1 - Math.Cos(alpha))) + 0.06;
            var carriage = await rig.Carriage!.MoveToAsync(Math.Round(expected), default);
            await Task.Delay(TimeSpan.FromSeconds(rig.Settings.Scan.Settle));
            for (var reading = 0; reading < 4; reading++)
            {
                var spot = await rig.Detector.ReadAsync(default);
                Assert.Equal(SpotState.Good, spot.State);
                Assert.Equal(expected, carriage + spot.X, 0.05);
            }
        }

        Assert.True(rig.IsSimulated);
        Assert.Empty(await rig.MakeSafeAsync());
        Assert.Equal(SpotState.Dark, (await rig.Detector.ReadAsync(default)).State);
    }

    [Fact]
    public void Settings_come_back_the_same_from_their_stored_text_and_hold_no_truth()
    {
        var settings = RigFile.Load(Checkout.PathOf("config/simulated.json")).Settings;
        var text = RigFile.ToJson(settings);

        Assert.Equivalent(settings, RigFile.FromJson(text), strict: true);
        Assert.DoesNotContain("radius", text, StringComparison.Ordinal);
    }
}
