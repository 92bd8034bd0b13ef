using System.CommandLine;
using System.Globalization;
using LensScanner.Acquisition.Flow;
using LensScanner.Cli.Scanning;
using LensScanner.Cli.Shell;
using LensScanner.Devices;
using LensScanner.Documents.Flow;
using LensScanner.Metrology;
using LensScanner.Metrology.Calibration;

namespace LensScanner.Cli.Transducers;

/// <summary>Builds a calibration table from the live sensors, a row for each reference flow. Each row is saved as it is taken.</summary>
internal static class CaptureCommand
{
    private const double UsualSeconds = 5;

    private static readonly Argument<string> Table = new("FILE") { Description = "The CSV table to create or append to." };

    private static readonly Option<string> Reference = CommonOptions.Text("--reference", "Q", "The reference flow of one point. Default: ask for one after another.");

    private static readonly Option<string> Unit = CommonOptions.Text("--unit", "UNIT", "The unit of the reference flow: m3/s (default), m3/min, m3/h, L/s, L/min or L/h.");

    private static readonly Option<string> Inputs = CommonOptions.Text(
        "--inputs", "A,B,…", "The readings to take, the signal first. Default: those of the sensors that are not ambient.");

    private static readonly Option<double?> Seconds = CommonOptions.Positive("--seconds", $"How long to average each point. Default: {UsualSeconds}");

    public static Command Create() => new Command("capture", "Capture a calibration table against a reference flow that you enter.")
    {
        Table, Reference, Unit, Inputs, Seconds, CommonOptions.Rig, CommonOptions.Seed, CommonOptions.Data,
    }.Runs(RunAsync);

    private static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        var unit = context.Get(Unit) ?? "m3/s";
        var factor = UnitConversion.Between(unit, FlowModel.Unit)?.Factor ?? throw new BadInputException($"--unit is '{unit}', but must be a unit of flow such as L/min.");
        var file = RigSession.ReadRigFile(context);
        var wiring = FlowWiring.Of(context, file);
        await using var poller = wiring.Sensors.Count > 0 ? wiring.NewPoller(wiring.Sensors) : throw FlowCommands.NoSensors(file);
        var names = context.Get(Inputs)?.Split(',', StringSplitOptions.TrimEntries).Distinct().ToList() ?? poller.CapturedNames(null);
        var inputs = poller.Select(names);
        var labels = inputs.ConvertAll(reading => reading.Label);
        var simulated = inputs.Exists(reading => reading.Sensor.IsSimulated);
        var path = context.Get(Table);
        var heading = Text(text => FlowCsv.WriteCaptureHeading(text, labels, simulated));
        _ = TextSoFar(path, heading);
        if (simulated)
        {
            context.Screen.Banner("SIMULATED: the sensors are simulated, and the bench sets itself to each flow that you enter.");
        }

        await poller.StartAsync(context.Cancellation);
        var points = new List<CapturedPointAnswer>();
        await foreach (var reference in ReferencesAsync(context, unit))
        {
            try
            {
                var point = await poller.CaptureAsync(names, factor * reference, context.Get(Seconds) ?? UsualSeconds, wiring.SetSimulatedFlow, context.Cancellation);
                CommandContext.Save(path, TextSoFar(path, heading) + Text(text => FlowCsv.WriteCapture(text, labels, point.ToAnswer())));
                points.Add(point.ToAnswer());
                context.Screen.Line(string.Join("  ", point.Readings.Select(reading => Invariant($"{reading.Label} {reading.Mean:G6}")))).Warnings(point.Warnings);
            }
            catch (RigFaultException fault) when (context.Get(Reference) is null)
            {
                context.Screen.Warnings([new("not-captured", fault.Message)]);
            }
        }

        context.Show(
            () => new CapturedTable(points, simulated),
            screen => screen.Line($"Points added to {path}: {points.Count}. Give it to 'transducer fit' or 'transducer adjust'."));
        return ExitStatus.Done;
    }

    private static async IAsyncEnumerable<double> ReferencesAsync(CommandContext context, string unit)
    {
        if (context.Get(Reference) is { } given)
        {
            yield return CommonOptions.ParseNumber(given) ?? throw new BadInputException($"--reference is '{given}', but must be a number with a decimal point.");
            yield break;
        }

        while (true)
        {
            context.Screen.Line($"Let the flow settle, then enter the reference in {unit} (Enter to finish):");
            var typed = (await Task.Run(context.Terminal.ReadLine).WaitAsync(context.Cancellation))?.Trim();
            if (string.IsNullOrEmpty(typed))
            {
                yield break;
            }

            if (CommonOptions.ParseNumber(typed) is { } flow)
            {
                yield return flow;
            }
            else
            {
                context.Screen.Warnings([new("not-a-number", $"'{typed}' is not a number with a decimal point, such as 0.45.")]);
            }
        }
    }

    /// <summary>Rows are added only under the very heading that would be written, so that columns never mix, nor simulated rows with real.</summary>
    private static string TextSoFar(string path, string heading)
    {
        var text = File.Exists(path) && new FileInfo(path).Length > 0 ? File.ReadAllText(path).ReplaceLineEndings("\n").TrimEnd('\n') + "\n" : heading;
        return text.StartsWith(heading, StringComparison.Ordinal)
            ? text
            : throw new BadInputException($"{path} is not a table captured from these sensors, so nothing is added to it; choose another name.");
    }

    private static string Text(Action<TextWriter> write)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        write(text);
        return text.ToString();
    }
}
