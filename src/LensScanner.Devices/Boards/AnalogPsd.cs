using System.Device.I2c;
using Iot.Device.Ads1115;
using LensScanner.Devices.Detectors;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Wire;
using Polly.CircuitBreaker;
using Polly.Timeout;
using static System.FormattableString;

namespace LensScanner.Devices.Boards;

/// <summary>A duo-lateral PSD whose amplifiers feed an ADS1115: x on AIN0 and AIN1, y on AIN2 and AIN3, the positive side second.</summary>
internal sealed class AnalogPsd(DetectorSettings settings, Func<I2cDevice> open, LinkPolicies policies) : IPsd, IDisposable
{
    public const int UsualAddress = 0x48;
    private const double VoltsPerCount = 4.096 / 32768;

    private static readonly InputMultiplexer[] Inputs =
        [InputMultiplexer.AIN0, InputMultiplexer.AIN1, InputMultiplexer.AIN2, InputMultiplexer.AIN3];

    private readonly SemaphoreSlim _turn = new(1);
    private (I2cDevice Bus, Ads1115? Adc)? _opened;
    private bool _hasAnswered;

    private string Name => Invariant($"ADS1115 at 0x{settings.Address ?? UsualAddress:X2} on {settings.Port}");

    /// <summary>The chip has no identity to read, so this only shows that something converts at its address.</summary>
    public async Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation)
    {
        try
        {
            await (_hasAnswered ? policies.ReconnectAsync(ProbeAsync, cancellation) : ProbeAsync(cancellation));
            _hasAnswered = true;
            return new(Name);
        }
        catch (Exception error) when (error is ReplyException or BrokenCircuitException)
        {
            throw new RigFaultException((error as ReplyException ?? error.InnerException ?? error).Message, error);
        }

        ValueTask<short> ProbeAsync(CancellationToken token) => UseAsync(adc => adc.ReadRaw(), token);
    }

    public async Task<PsdSample> SampleAsync(CancellationToken cancellation) =>
        await policies.Repeat.ExecuteAsync(token => UseAsync(Sample, token), cancellation);

    /// <summary>The bus is closed directly, because disposing the binding starts one more conversion and throws if the chip is gone.</summary>
    public void Dispose()
    {
        _opened?.Bus.Dispose();
        _opened = null;
    }

    private PsdSample Sample(Ads1115 adc)
    {
        var (x, y) = (ReadAxis(adc, 0), ReadAxis(adc, 2));
        return new(x.Position, y.Position, Math.Max(x.Level, y.Level) >= 1 ? 1 : Math.Min(x.Level, y.Level));
    }

    /// <summary>x = (L/2)·(V2 − V1)/(V2 + V1). The order V1, V2, V2, V1 cancels a steady drift of the laser's power.</summary>
    private (double Position, double Level) ReadAxis(Ads1115 adc, int firstInput)
    {
        double[] volts = [.. new[] { firstInput, firstInput + 1, firstInput + 1, firstInput }.Select(input => Convert(adc, input))];
        var low = (volts[0] + volts[3]) / 2 - (settings.DarkVolts?[firstInput] ?? 0);
        var high = (volts[1] + volts[2]) / 2 - (settings.DarkVolts?[firstInput + 1] ?? 0);
        var level = volts.Max() >= settings.FullScale - VoltsPerCount ? 1 : (low + high) / (2 * settings.FullScale);
        return (low + high > 0 ? settings.Length / 2 * (high - low) / (high + low) : 0, level);
    }

    /// <summary>The first result after a change of input can be the previous input's, so it is thrown away.</summary>
    private static double Convert(Ads1115 adc, int input)
    {
        adc.ReadRaw(Inputs[input]);
        return adc.ReadRaw(Inputs[input]) * VoltsPerCount;
    }

    /// <summary>The binding blocks and cannot be cancelled, so it runs on a thread that the deadline can leave behind.</summary>
    private async ValueTask<T> UseAsync<T>(Func<Ads1115, T> work, CancellationToken cancellation)
    {
        try
        {
            return await policies.WithinAsync(TimeSpan.FromSeconds(settings.Timeout), async token =>
            {
                await _turn.WaitAsync(token);
                return await Task.Run(() => UseInTurn(work), CancellationToken.None).WaitAsync(token);
            }, cancellation);
        }
        catch (Exception error) when (error is TimeoutRejectedException || BoardPorts.IsFailure(error))
        {
            var cause = error is TimeoutRejectedException ? "the bus is stuck" : error.Message.TrimEnd('.');
            throw new ReplyException($"The {Name} does not answer: {cause}.", error);
        }
    }

    private T UseInTurn<T>(Func<Ads1115, T> work)
    {
        try
        {
            var (bus, adc) = _opened ??= (open(), null);
            adc ??= new(bus, Inputs[^1], MeasuringRange.FS4096, DataRate.SPS475, DeviceMode.PowerDown);
            _opened = (bus, adc);
            return work(adc);
        }
        catch
        {
            Dispose();
            throw;
        }
        finally
        {
            _turn.Release();
        }
    }
}
