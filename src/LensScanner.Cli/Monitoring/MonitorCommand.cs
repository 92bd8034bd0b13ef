using System.CommandLine;
using LensScanner.Acquisition.Monitoring;
using LensScanner.Cli.Scanning;
using LensScanner.Cli.Shell;
using static LensScanner.Cli.Shell.CommonOptions;

namespace LensScanner.Cli.Monitoring;

internal static class MonitorCommand
{
    private static readonly Option<double?> At = Number("--at", "Where to park the beam, in mm from the lens's axis. Default: where the spot has room to move.");
    private static readonly Option<double?> Seconds = Positive("--seconds", "Stop after this long. Default: at Ctrl-C.");
    private static readonly Option<double?> Rate = Positive("--rate", "The maximum number of readings per second. Default: the detector's own rate.");
    private static readonly Option<double?> UPlace =
        Uncertainty("--u-place", "The standard uncertainty of --place, which matters for a nearly flat lens. Default: 1.");
    private static readonly Option<double?> Conic = Number("--conic", "The surface's conic constant, such as -0.26 for a cornea. Default: a sphere.");
    private static readonly Option<string> AlignWith =
        Text("--align-with", "ID", "Take the axis from a stored scan of this lens, or 'last', and skip the alignment.");

    public static Command Create()
    {
        var command = new Command("monitor", "Record the radius of a changing lens, at the detector's rate.")
        {
            CommonOptions.Rig, At, Seconds, Rate, PlanOptions.Lens, PlanOptions.Place, UPlace, Conic, AlignWith,
            PlanOptions.BackFace, PlanOptions.VertexShift, PlanOptions.UVertexShift, PlanOptions.Uncalibrated, Seed, Report, Data,
        };
        Array.ForEach(RecordingCommands.All(), command.Add);
        return command.Runs(RunAsync);
    }

    private static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        var file = RigSession.ReadRigFile(context);
        var order = ReadRequest(context).ToOrder();
        order.Monitor!.Check(file.Settings);

        await using var session = RigSession.ForCommand(context, file);
        var engine = session.Engine;
        engine.Check(order);
        var label = engine.Rig.IsSimulated ? "Monitoring (simulated)" : "Monitoring";
        var finished = await LiveLine.ShowAsync(context.Terminal, label, listener => session.RunAsync(() => engine.SubmitAsync(order), listener));
        var found = RecordingJob.Find(engine.Store, finished.Job.Id, engine.Status)!;
        var samples = found.Recording.SampleCount;
        if (samples > 0 || context.WantsJson)
        {
            RecordingCommands.Show(context, engine.Store.Recordings, found with { Job = finished.Job }, withReport: samples > 0);
        }

        finished.ThrowIfNotDone(engine, samples == 0 ? "" : Invariant($"Recording {finished.Job.Id} keeps the {samples} samples taken."));
        return ExitStatus.Done;
    }

    private static MonitorRequest ReadRequest(CommandContext context) => new()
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
        BackFace = context.Get(PlanOptions.BackFace),
        Uncalibrated = context.Get(PlanOptions.Uncalibrated),
    };
}
