using LensScanner.Cli.Shell;
using LensScanner.Cli.Transducers;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Sensors;
using LensScanner.Metrology;
using Serilog.Core;

namespace LensScanner.Cli.Rigs;

/// <summary>Reads each sensor once, and loads the flow's model.</summary>
internal static class SensorChecks
{
    public static async Task<List<Finding>> RunAsync(CommandContext context, RigFile file)
    {
        var wiring = new FlowWiring(file, context.Terminal.Clock, Logger.None, context.Get(CommonOptions.Seed)) { Trace = context.Trace };
        await using var poller = wiring.NewPoller(wiring.Sensors);
        await poller.StartAsync(context.Cancellation);
        var readings = poller.Latest;
        List<Finding> findings =
        [
            .. wiring.Sensors.Select((sensor, index) =>
                Judge(Invariant($"sensors[{index}]"), sensor, [.. readings.Where(reading => ReferenceEquals(reading.Sensor, sensor))])),
        ];
        try
        {
            findings.AddRange(wiring.LoadModel() is null ? [] : [new("flow", Health.Ok, "The model has a reading for each of its inputs.")]);
        }
        catch (Exception error) when (error is BadInputException or RigFileException or IOException or UnauthorizedAccessException)
        {
            findings.Add(new("flow", Health.Problem, error.Message));
        }

        return findings;
    }

    private static Finding Judge(string subject, SensorSettings sensor, List<SensorReading> readings)
    {
        // A reading that was good has only gone stale while a slower sensor was waited for.
        var bad = readings.Find(reading => reading.Status is not (ReadingStatus.Good or ReadingStatus.Stale));
        var values = string.Join(", ", readings.Select(reading => Invariant($"{reading.Name} {reading.Value:G4} {reading.Unit}")));
        return bad is not null ? new(subject, Health.Problem, $"{char.ToUpperInvariant(bad.Problem![0])}{bad.Problem[1..]}: {Remedy(bad.Status)}.")
            : readings.Find(reading => reading.IsOutOfBand) is { } outside
                ? new(subject, Health.Warning, $"{sensor.Description}: {values}. A scan will wait until {outside.Name} is within its \"band\".")
            : new(subject, Health.Ok, $"{sensor.Description}: {values}.");
    }

    private static string Remedy(ReadingStatus status) => status switch
    {
        ReadingStatus.NoAnswer => "check its wires and \"address\", and that you are in the group that owns the bus, often i2c",
        ReadingStatus.BadChecksum => "shorten its wires, and check the bus's pull-up resistors",
        _ => "check that it suits what it measures, and its \"gain\" and \"range\"",
    };
}
