using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Thorlabs;

/// <summary>Finds a cube's frames by dropping a byte at a time until id, addresses and length all fit.</summary>
internal sealed class AptFramer : IFramer<AptMessage>
{
    private readonly List<byte> _pending = [];

    public List<AptMessage> Push(ReadOnlySpan<byte> bytes)
    {
        var messages = new List<AptMessage>();
        _pending.AddRange(bytes);
        while (_pending.Count >= AptMessage.HeaderLength)
        {
            var id = (AptId)(_pending[0] | _pending[1] << 8);
            var length = (_pending[4] & AptMessage.HasData) == 0 ? 0 : _pending[2] | _pending[3] << 8;

            // Some units give 0 for both addresses.
            if (!Fits(id, length)
                || (_pending[4] & ~AptMessage.HasData) is not (AptMessage.Host or 0)
                || _pending[5] is not (AptMessage.Cube or 0))
            {
                _pending.RemoveAt(0);
            }
            else if (_pending.Count >= AptMessage.HeaderLength + length)
            {
                messages.Add(new(id, [.. _pending.GetRange(AptMessage.HeaderLength, length)]));
                _pending.RemoveRange(0, AptMessage.HeaderLength + length);
            }
            else
            {
                break;
            }
        }

        return messages;
    }

    private static bool Fits(AptId id, int length) =>
        (id, length) is (AptId.Info, 84) or (AptId.Fault or AptId.Homed, 0) or (AptId.RichFault, 68)
        or (AptId.MoveCompleted or AptId.Stopped, 0 or 14) or (AptId.MotorStatus or AptId.QuadStatus, 14) or (AptId.Quad, 4 or 12);
}
