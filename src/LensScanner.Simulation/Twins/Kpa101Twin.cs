using LensScanner.Devices.Rigs;

namespace LensScanner.Simulation.Twins;

[TwinOf(Drivers.Kpa101)]
internal sealed class Kpa101Twin(TwinSite site) : AptTwin("KPA101", 69_000_001)
{
    /// <summary>The sum's count at 4 V, where the sensor saturates.</summary>
    private const int SaturatedSum = 26_215;

    protected override void Execute(int id, byte[] body)
    {
        if ((id, body) is (0x0871, [3, _]))
        {
            var sample = site.Screen.Sample();
            var sum = (int)Math.Round(sample.Level * SaturatedSum);
            Reply(0x0872, [3, 0, .. Difference(sample.X), .. Difference(sample.Y), .. Int16(sum), 0, 0, 0, 0]);

            byte[] Difference(double position) =>
                Int16((int)Math.Clamp(Math.Round(position * sum / site.Screen.Settings.Length), short.MinValue, short.MaxValue));
        }
    }
}
