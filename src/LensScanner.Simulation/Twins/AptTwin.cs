using System.Text;

namespace LensScanner.Simulation.Twins;

/// <summary>A Thorlabs K-Cube. Message ids are written out here, and not shared with the driver, so that each checks the other.</summary>
internal abstract class AptTwin(string model, int serialNumber, int stageId = 0) : Twin
{
    /// <summary>Over USB a cube falls silent after this many status messages without a keep-alive.</summary>
    private const int MostUnacknowledged = 50;

    private readonly List<byte> _frame = [];
    private int _unacknowledged;

    public override void Receive(byte next)
    {
        _frame.Add(next);
        if (_frame.Count == 6 && ((_frame[4] & 0x7F) != 0x50 || _frame[5] != 0x01))
        {
            _frame.RemoveAt(0);
        }

        if (_frame.Count < 6 || _frame.Count < 6 + (_frame[4] >= 0x80 ? _frame[2] : 0))
        {
            return;
        }

        var (id, body) = (_frame[0] | _frame[1] << 8, _frame[4] >= 0x80 ? _frame[6..] : _frame[2..4]);
        _frame.Clear();
        _unacknowledged = id is 0x0492 or 0x0882 ? 0 : _unacknowledged;
        if (id == 0x0005)
        {
            byte[] typeAndFirmware = [16, 0, 0, 0, 1, 0];
            byte[] stageAndChannels = [.. Int16(stageId), 1, 0, 0, 0, 1, 0];
            Reply(0x0006, [.. Int32(serialNumber), .. Text(model, 8), .. typeAndFirmware, .. Text("simulated by LensScanner", 58), .. stageAndChannels]);
        }
        else
        {
            Execute(id, [.. body]);
        }
    }

    public override void Reboot()
    {
        _frame.Clear();
        _unacknowledged = 0;
    }

    protected static byte[] Int16(int value) => [(byte)value, (byte)(value >> 8)];

    protected static byte[] Int32(int value) => [.. Int16(value), .. Int16(value >> 16)];

    /// <param name="body">The data of a long frame, or the two parameters of a short one.</param>
    protected abstract void Execute(int id, byte[] body);

    protected void Reply(int id, byte[] data) =>
        Send(data.Length == 0 ? [.. Int16(id), 1, 0, 0x01, 0x50] : [.. Int16(id), .. Int16(data.Length), 0x81, 0x50, .. data]);

    /// <summary>A frame with no data, for channel 1.</summary>
    protected void ReplyShort(int id, byte parameter) => Send([.. Int16(id), 1, parameter, 0x01, 0x50]);

    protected void ReportStatus(int id, byte[] data)
    {
        if (_unacknowledged++ < MostUnacknowledged)
        {
            Reply(id, data);
        }
    }

    private static byte[] Text(string text, int length) => Encoding.ASCII.GetBytes(text.PadRight(length, '\0'));
}
