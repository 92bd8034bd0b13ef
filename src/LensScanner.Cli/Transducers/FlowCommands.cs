using System.CommandLine;
using System.Threading.Channels;
using LensScanner.Acquisition.Flow;
using LensScanner.Cli.Scanning;
using LensScanner.Cli.Shell;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Documents;
using LensScanner.Documents.Flow;
using LensScanner.Metrology;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Cli.Transducers;

/// <summary>Watching the live flow, and exporting its history.</summary>
internal static class FlowCommands
{
    private static readonly Option<double?> Seconds = CommonOptions.Positive("--seconds", "Stop after this long. Default: at Ctrl-C.");

    private static readonly Option<bool> Reset = new("--reset") { Description = "Start the volume from zero." };

    private static readonly Option<string> From = CommonOptions.Text("--from", "TIME", "The start, such as 2026-03-01 or 2026-03-01T08:30. It is UTC unless it has an offset.");

    private static readonly Option<string> To = CommonOptions.Text("--to", "TIME", "The end, in the same form as --from.");

    private static readonly Option<bool> Simulated = new("--simulated") { Description = "Export the simulated history, even if there is a real one." };

    public static Command Create() => new("flow", "Measure air flow with the rig's sensors.")
    {
        new Command("watch", "Show and record the flow, its volume and every sensor's readings.")
        {
            CommonOptions.Rig, Seconds, Reset, CommonOptions.Seed, CommonOptions.Data,
        }.Runs(WatchAsync),
        CaptureCommand.Create(),
        FlowModelCommand.Create(),
        new Command("export", "Write the recorded history as CSV to standard output.") { From, To, Simulated, CommonOptions.Data }.Runs(Export),
    };

    public static RigFileException NoSensors(RigFile file) => new($"{file.Source}: the rig has no \"sensors\"; docs/flow.md shows how to add them.");

    private static async Task<ExitStatus> WatchAsync(CommandContext context)
    {
        var file = RigSession.ReadRigFile(context);
        await using var meter = FlowWiring.Of(context, file).NewMeter(context.DataFolder) ?? throw NoSensors(file);
        if (meter.IsSimulated)
        {
            context.Screen.Banner(FlowCsv.SimulatedNotice);
        }

        await meter.StartAsync(context.Cancellation);
        if (context.Get(Reset))
        {
            meter.ResetVolume();
        }

        var sawFlow = await FollowAsync(context, meter);
        context.Show(meter.ToAnswer, screen => Summarise(screen, meter));
        return (meter.StorageProblem, meter.Latest!.Flow.Problem, meter.Readings.FirstOrDefault(reading => !reading.IsGood)) switch
        {
            ({ } problem, _, _) => throw new BadInputException(problem),
            (_, { } problem, not null) when !sawFlow && meter.Models.Current is not null => throw new RigFaultException($"No flow was measured, because {problem}."),
            _ => ExitStatus.Done,
        };
    }

    /// <summary>Prints a line for each sample. A slow terminal loses lines, and never holds up the recording.</summary>
    /// <returns>Whether any sample had a flow.</returns>
    private static async Task<bool> FollowAsync(CommandContext context, FlowMeter meter)
    {
        var samples = Channel.CreateBounded<FlowSample>(new BoundedChannelOptions(16) { FullMode = BoundedChannelFullMode.DropOldest });
        samples.Writer.TryWrite(meter.Latest!);
        meter.Sampled += sample => samples.Writer.TryWrite(sample);
        var clock = context.Terminal.Clock;
        var sawFlow = false;
        var start = clock.GetTimestamp();
        try
        {
            do
            {
                var (time, flow, totals, readings) = await samples.Reader.ReadAsync(context.Cancellation);
                sawFlow |= flow.Rate is not null;
                var what = flow.Rate is { } rate
                    ? $"Q = {rate}  V = {totals.Volume}"
                    : string.Join("  ", readings.Select(reading => Invariant($"{reading.Label} {reading.Value:G5}")));
                context.Screen.Line(Invariant($"{time:HH:mm:ss.f}Z  {what}{(flow.State == FlowState.Good ? "" : $"  ({Remark(flow)})")}"));
            }
            while (!(clock.GetElapsedTime(start).TotalSeconds >= context.Get(Seconds)));
        }
        catch (OperationCanceledException) when (context.Cancellation.IsCancellationRequested)
        {
            // Ctrl-C is the usual end of a watch.
        }

        return sawFlow;
    }

    private static string Remark(FlowValue flow) => flow.State == FlowState.Missing ? $"no flow: {flow.Problem}" : flow.Problem ?? "below the cutoff";

    private static void Summarise(Screen screen, FlowMeter meter)
    {
        var totals = meter.Latest!.Totals;
        screen.Table(new TextTable(
            ["Reading", "Sensor", "Status", "Value ± U"],
            [.. meter.Readings.Select(reading => new[]
            {
                reading.Label, reading.Sensor.Description, reading.IsGood && reading.IsOutOfBand ? "out of its band" : reading.Status.Word(),
                double.IsFinite(reading.Value) ? Rounding.Pair(reading.Value, 2 * reading.StandardUncertainty) : "",
            })],
            TextColumns: 3));
        screen.Headline($"V = {totals.Volume}", Invariant($"since {totals.Since:yyyy-MM-dd HH:mm:ss}Z; U covers about 95 %"));
        Warning[] warnings =
        [
            new("gap", Invariant($"For {totals.GapSeconds:F1} s no flow was measured, and any flow during that time is not in the volume. --reset restarts the volume.")),
            new("extrapolation", Invariant($"For {totals.ExtrapolatedSeconds:F1} s the flow was extrapolated, so the error may exceed U.")),
            new("pulsation", Invariant($"For {totals.PulsatingSeconds:F1} s the flow pulsated faster than its sensor can follow, ")
                + "so the volume may be too high by more than U. Damp the flow itself, not the sensor's tubes."),
        ];
        screen.Warnings(warnings.Zip([totals.GapSeconds, totals.ExtrapolatedSeconds, totals.PulsatingSeconds]).Where(one => one.Second > 0).Select(one => one.First));
    }

    private static void Export(CommandContext context)
    {
        var from = TypedTime.Parse(context.Get(From), From.Name);
        var to = TypedTime.Parse(context.Get(To), To.Name);
        var simulated = context.Get(Simulated) || !File.Exists(FlowStore.PathIn(context.DataFolder, simulated: false));
        if (!File.Exists(FlowStore.PathIn(context.DataFolder, simulated)))
        {
            throw new BadInputException($"No flow has been recorded in {context.DataFolder}; run 'flow watch' or 'serve' first.");
        }

        using var store = new FlowStore(context.DataFolder, simulated);
        var samples = store.Samples(from, to).ToAnswers();
        context.Show(() => new FlowHistory(simulated, samples), _ => FlowCsv.WriteHistory(context.Terminal.Out, samples, simulated));
    }
}
