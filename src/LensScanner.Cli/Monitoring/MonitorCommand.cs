using System.CommandLine;
using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Storage;
using LensScanner.Cli.Scanning;
using LensScanner.Cli.Shell;
using LensScanner.Devices;
using static LensScanner.Cli.Shell.CommonOptions;

namespace LensScanner.Cli.Monitoring;

internal static class MonitorCommand
{
    private static readonly Option<double?> At = Number("--at", "Where to park the beam, in mm from the lens's axis. Default: where the spot has room to move.");
    private static readonly Option<double?> Seconds = Positive("--seconds", "Stop after this long. Default: at Ctrl-C.");
    private static readonly Option<double?> Rate = Positive("--rate", "The most readings a second. Default: the detector's own rate.");
    private static readonly Option<double?> UPlace =
        Uncertainty("--u-place", "The standard uncertainty of --place, which counts for a nearly flat lens. Default: 1.");
    private static readonly Option<double?> Conic = Number("--conic", "The surface's conic constant, such as -0.26 for a cornea. Default: a sphere.");
    private static readonly Option<string> AlignWith =
        Text("--align-with", "ID", "Take the axis from a stored scan of this lens, or 'last', and skip the alignment.");

    public static Command Create()
    {
        var command = new Command("monitor", "Record the radius of a changing lens, at the detector's rate.")
        {
            CommonOptions.Rig, At, Seconds, Rate, PlanOptions.Lens, PlanOptions.Place, UPlace, Conic, AlignWith,
            PlanOptions.VertexShift, PlanOptions.UVertexShift, PlanOptions.Uncalibrated, Seed, Report, Data,
        };
        Array.ForEach(RecordingCommands.All(), command.Add);
        return command.Runs(RunAsync);
    }

    private static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        var file = RigSession.ReadRigFile(context);
        var plan = new MonitorPlan
        {
            Lens = context.Get(PlanOptions.Lens),
            At = context.Get(At),
            Seconds = context.Get(Seconds),
            Rate = context.Get(Rate),
            Place = context.Get(PlanOptions.Place) ?? 0,
            UPlace = context.Get(UPlace),
            Conic = context.Get(Conic),
            VertexShift = context.Get(PlanOptions.VertexShift) ?? 0,
            UVertexShift = context.Get(PlanOptions.UVertexShift),
            AlignWith = context.Get(AlignWith),
            Uncalibrated = context.Get(PlanOptions.Uncalibrated),
        };
        plan.Check(file.Settings);
        await using var session = new RigSession(context, file);
        using var store = new MonitorStore(context.DataFolder);
        plan = plan.AlignWith == "last" && session.Store.List(1) is [var last] ? plan with { AlignWith = last.Id } : plan;
        var id = new MonitorRunner(session.Context, store, session.Store).Create(plan).Id;
        var recording = await LiveLine.ShowAsync(
            context.Terminal,
            session.Rig.IsSimulated ? "Monitoring (simulated)" : "Monitoring",
            listener => new MonitorRunner(session.Context with { Listener = listener }, store, session.Store).RunAsync(id, context.Cancellation));
        if (recording.SampleCount > 0 || context.WantsJson)
        {
            RecordingCommands.Show(context, store, recording, withReport: recording.SampleCount > 0);
        }
        else
        {
            context.Screen.Warnings(recording.Remarks);
        }

        var kept = recording.SampleCount == 0 ? "" : Invariant($" Recording {id} keeps the {recording.SampleCount} samples taken.");
        return recording.State switch
        {
            RunState.Completed => ExitStatus.Done,
            RunState.Failed => throw new RigFaultException($"{recording.Reason}{kept}"),
            _ => throw new OperationCanceledException(),
        };
    }
}
