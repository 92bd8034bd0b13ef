using LensScanner.Devices.Rigs;

namespace LensScanner.Simulation.Twins;

[TwinOf(Drivers.Kpa101)]
internal sealed class Kpa101Twin(TwinSite site) : AptTwin("KPA101", 69_000_001)
{
    /// <summary>The sum's count at 4 V, where the sensor saturates.</summary>
    private const int SaturatedSum = 26_215;

    /// <summary>The loop's gains, the output's range, the mode and the manual output, by sub-id. They are kept, and change nothing.</summary>
    private readonly Dictionary<byte, byte[]> _parameters = new()
    {
        [0x01] = new byte[6],
        [0x05] = [.. Int16(-32_767), .. Int16(-32_767), .. Int16(32_767), .. Int16(32_767), 1, 0, 1, 0, .. Int16(32_767), .. Int16(32_767)],
        [0x07] = [1, 0],
        [0x0D] = new byte[4],
    };

    protected override void Execute(int id, byte[] body)
    {
        switch (id, body)
        {
            case (0x0871, [3, _]):
                Reply(0x0872, [3, 0, .. Readings()]);
                break;
            case (0x0871, [var subId, _]) when _parameters.TryGetValue(subId, out var kept):
                Reply(0x0872, [subId, 0, .. kept]);
                break;
            case (0x0870, [var subId, 0, .. var data]) when _parameters.GetValueOrDefault(subId)?.Length == data.Length:
                _parameters[subId] = data;
                break;
        }
    }

    private byte[] Readings()
    {
        var sample = site.Screen.Sample();
        var sum = (int)Math.Round(sample.Level * SaturatedSum);
        return [.. Difference(sample.X), .. Difference(sample.Y), .. Int16(sum), 0, 0, 0, 0];

        byte[] Difference(double position) =>
            Int16((int)Math.Clamp(Math.Round(position * sum / site.Screen.Settings.Length), short.MinValue, short.MaxValue));
    }
}
