using System.Globalization;
using LensScanner.Benchmarks.Soak;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Faults;

namespace LensScanner.EndToEnd.Tests.Recovery;

/// <summary>A bench on which one driver's device develops a fault in mid-scan.</summary>
internal static class MishapBench
{
    /// <summary>The stage's offset at the third point, on whose arrival the trouble starts.</summary>
    private const double ThirdPoint = 5;

    /// <summary>A host's locale with a decimal comma and a Unicode minus.</summary>
    public static CultureInfo AwkwardCulture { get; } = new("")
    {
        NumberFormat = new() { NumberDecimalSeparator = ",", NegativeSign = "−" },
    };

    public static DeviceSettings DeviceOf(string driver) => RigFor(driver, Mishap.Timeout).DeviceFor(RoleOf(driver))!;

    /// <param name="timeout">Of every device, in s.</param>
    public static VirtualBench Create(string driver, Fault fault, double timeout, TimeProvider clock)
    {
        var bench = new VirtualBench(RigFor(driver, timeout), new() { Instant = true }, clock, seed: 1);
        var stage = bench.SlideFor(Role.Stage);
        var hasBegun = false;
        stage.Ended += () =>
        {
            if (!hasBegun && Math.Abs(stage.Counter - ThirdPoint) < 0.01)
            {
                hasBegun = true;
                bench.Faults.Add(fault with { Device = RoleOf(driver) });
            }
        };
        return bench;
    }

    private static Role RoleOf(string driver) =>
        driver is Drivers.ConexPsd or Drivers.Kpa101 or Drivers.Ads1115 or Drivers.Camera ? Role.Detector : Role.Stage;

    private static RigSettings RigFor(string driver, double timeout)
    {
        var role = RoleOf(driver);
        var laser = Drivers.IsSerial(driver) ? Drivers.Grbl : Drivers.Gpio;
        var rig = role == Role.Stage
            ? AuditedRig.With(driver, Drivers.Grbl, Drivers.ConexPsd, laser, timeout)
            : AuditedRig.With(Drivers.Grbl, Drivers.Grbl, driver, laser, timeout);
        return rig.With(role, rig.DeviceFor(role)! with { Reconnect = 4 * timeout }) with { Scan = rig.Scan with { BackFace = BackFace.Dead } };
    }
}
