using LensScanner.Devices.Detectors;

namespace LensScanner.Devices.Thorlabs;

/// <summary>Thorlabs' KPA101 with a PDP90A.</summary>
/// <param name="length">The chip's resistive length in mm.</param>
internal sealed class Kpa101(AptController controller, double length) : IPsd
{
    private const byte Readings = 3;
    private const byte Mode = 7;
    private const byte Monitor = 1;
    private const double SaturationVolts = 4;

    private bool _isMonitoring;

    /// <summary>x = L·XDiff / (2·Sum) in volts. The differences span ±10 V and the sum 0 to 10 V, each in 16 bits.</summary>
    public static PsdSample Parse(AptMessage readings, double length)
    {
        var sum = (ushort)readings.Int16At(6) * 10.0 / ushort.MaxValue;
        return new(Position(readings.Int16At(2)), Position(readings.Int16At(4)), sum / SaturationVolts);

        double Position(short difference) => sum == 0 ? 0 : length * (difference * 10.0 / short.MaxValue) / (2 * sum);
    }

    public Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation)
    {
        _isMonitoring = false;
        return controller.IdentifyAsync(["KPA", "TPA", "TQD"], cancellation);
    }

    public Task<PsdSample> SampleAsync(CancellationToken cancellation) => controller.AskAsync(async talk =>
    {
        // Left until now, because a cube that is steering a mirror would move it.
        var setMode = _isMonitoring ? [] : AptMessage.Long(AptId.SetQuad, Mode, 0, Monitor, 0);
        await talk.SendAsync([.. setMode, .. AptMessage.Short(AptId.QuadKeepAlive), .. AptMessage.Short(AptId.RequestQuad, Readings)]);
        var readings = await talk.ReceiveAsync(message => message is { Id: AptId.Quad, Data: [Readings, 0, ..] });
        _isMonitoring = true;
        return Parse(readings, length);
    }, cancellation);
}
