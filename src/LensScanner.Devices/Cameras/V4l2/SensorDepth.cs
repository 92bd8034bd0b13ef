using System.Numerics.Tensors;

namespace LensScanner.Devices.Cameras.V4l2;

/// <summary>Y16 may hold as few as 10 bits. Unless the rig file says how many, they are the fewest that hold every value seen so far.</summary>
internal sealed class SensorDepth(CameraSettings settings)
{
    /// <summary>A prime, so that the pixels which are looked at fall in every column.</summary>
    private const int SampleStep = 101;

    private static readonly int[] FullScales = [(1 << 10) - 1, (1 << 12) - 1, (1 << 14) - 1, ushort.MaxValue];

    private int _highest;
    private int _bitsUsed;

    public int FullScaleOf(VideoFrame frame)
    {
        _highest = Math.Max(_highest, TensorPrimitives.Max<ushort>(frame.Pixels));
        if (settings.Device.Bits is { } bits)
        {
            return _highest < 1 << bits
                ? (1 << bits) - 1
                : throw new RigFaultException($"{settings.Subject} sends values up to {_highest}, which {bits} bits cannot hold; correct \"bits\".");
        }

        for (var i = 0; i < frame.Pixels.Length; i += SampleStep)
        {
            _bitsUsed |= frame.Pixels[i];
        }

        // Data that is shifted to the top of its 16 bits leaves the lowest two unused, however dark the picture is.
        var isShifted = _bitsUsed != 0 && _bitsUsed % 4 == 0;
        return isShifted ? ushort.MaxValue : Array.Find(FullScales, fullScale => fullScale >= _highest);
    }
}
