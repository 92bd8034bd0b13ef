using System.Collections.Concurrent;
using System.Device.I2c;
using LensScanner.Devices.Sensors;
using LensScanner.Simulation.Boards;

namespace LensScanner.Simulation.Flow;

/// <summary>Air through a pneumatic resistance, a room around it, and the chips that sense the two.</summary>
internal sealed class FlowBench(FlowTruth truth, TimeProvider clock, int? seed)
{
    private readonly long _start = clock.GetTimestamp();
    private readonly int _seed = seed ?? Random.Shared.Next();
    private readonly ConcurrentDictionary<SensorSettings, I2cDevice> _chips = new(ReferenceEqualityComparer.Instance);

    /// <summary>It may be changed while sensors are being read.</summary>
    public FlowTruth Truth { get; set; } = truth;

    public double Seconds => clock.GetElapsedTime(_start).TotalSeconds;

    /// <summary>Now, in m³/s.</summary>
    public double Flow => FlowAt(Seconds);

    public double FlowAt(double seconds) => Truth.Rate + (Truth.Swing * Math.Sin(Math.Tau * seconds / Truth.SwingPeriod));

    /// <summary>
    /// In Pa. Janiczek's Table 1 is close to 95·Q + 315·Q² at 296.8 K and 102 kPa. The viscous term follows Sutherland's law,
    /// and the turbulent one the density.
    /// </summary>
    public static double PressureDrop(double flow, double kelvin, double kilopascals) =>
        (95 * Math.Pow(kelvin / 296.8, 1.5) * (296.8 + 110.4) / (kelvin + 110.4) * flow)
        + (315 * (kilopascals / 102) * (296.8 / kelvin) * flow * Math.Abs(flow));

    /// <summary>What a laboratory would measure of this resistance, with a reference good to 0.1 %: rows of dP, T, P and Q.</summary>
    public static List<double[]> Calibrate()
    {
        var random = Noise.From(0, 0);
        return
        [
            .. from kilopascals in Enumerable.Range(0, 6).Select(step => 95.0 + (5 * step))
               from kelvin in Enumerable.Range(0, 5).Select(step => 273.15 + (10 * step))
               from flow in Enumerable.Range(0, 13).Select(step => 0.06 * Math.Pow(0.8 / 0.06, step / 12.0))
               select new[] { PressureDrop(flow, kelvin, kilopascals), kelvin, kilopascals, flow * (1 + random.Gaussian(0.001)) },
        ];
    }

    /// <summary>The chip keeps its state from one connection to the next, as a real one does.</summary>
    public I2cDevice Connect(SensorSettings sensor) => _chips.GetOrAdd(sensor, _ =>
    {
        var site = new ChipSite(this, sensor, Noise.From(_seed, sensor.Readings[0].Name.Aggregate(1000, (hash, letter) => (31 * hash) + letter)));
        return sensor.Driver switch
        {
            SensorDriver.Sdp810 => new Sdp810Twin(site),
            SensorDriver.Lps22hb => new Lps22hbTwin(site),
            SensorDriver.Bme280 => new Bme280Twin(site),
            SensorDriver.Sht4x => new Sht4xTwin(site),
            _ => new Ads1115Twin(sensor.BusAddress, input => site.Sense(Channel.Ain0 + input)) { IsAbsent = () => site.Has(SensorFaultKind.Dead) },
        };
    });
}

/// <summary>What one chip is exposed to.</summary>
internal sealed class ChipSite(FlowBench bench, SensorSettings sensor, Random random)
{
    private readonly double[] _biases = [.. Enum.GetValues<Channel>().Select(_ => random.Gaussian(1))];

    public int Address => sensor.BusAddress;

    public double Seconds => bench.Seconds;

    public bool Has(SensorFaultKind kind) => bench.Truth.Faults.Any(fault =>
        fault.Kind == kind && Seconds >= fault.From && !(Seconds >= fault.To) && sensor.Readings.Any(reading => reading.Name == fault.Reading));

    /// <summary>In Pa, kPa, °C, % or V, with the sensor's error.</summary>
    /// <param name="window">The chip's weights for the moments so many seconds ago, which sum to 1. The default is the present alone.</param>
    public double Sense(Channel channel, IEnumerable<(double Ago, double Weight)>? window = null)
    {
        var (truth, reading) = (bench.Truth, sensor.Readings.FirstOrDefault(reading => reading.Of == channel));
        var now = Seconds;
        var value = channel switch
        {
            // Where the rig file corrects for a thermal element, there is one: it reads true at 96.6 kPa.
            Channel.DifferentialPressure => (window is null || truth.Swing == 0 ? DropAt(0) : window.Sum(moment => moment.Weight * DropAt(moment.Ago)))
                * (reading?.CompensateWith is null ? 1 : truth.Pressure / 96.6),
            Channel.Pressure => sensor.Ambient ? truth.RoomPressure : truth.Pressure,
            Channel.Temperature => sensor.Ambient ? truth.RoomTemperature ?? 20 : truth.Temperature,
            Channel.Humidity => truth.Humidity,
            _ => truth.Volts.ElementAtOrDefault(channel - Channel.Ain0),
        };
        var stated = reading is null ? 0 : double.Hypot(reading.U / reading.Gain, reading.UScale * value);
        return value + (truth.Errors * stated * (_biases[(int)channel] + random.Gaussian(1)) / Math.Sqrt(2));

        double DropAt(double ago) => FlowBench.PressureDrop(bench.FlowAt(now - ago), truth.Temperature + 273.15, truth.Pressure);
    }
}
