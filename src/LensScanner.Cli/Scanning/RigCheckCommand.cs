using System.CommandLine;
using LensScanner.Acquisition.Calibrating;
using LensScanner.Acquisition.Engine;
using LensScanner.Cli.Lenses;
using LensScanner.Cli.Shell;
using LensScanner.Devices;
using LensScanner.Documents.Scans;
using LensScanner.Metrology;

namespace LensScanner.Cli.Scanning;

internal static class RigCheckCommand
{
    private static readonly Option<int?> Repeats = CommonOptions.Count("--repeats", "How many checks to make. Default: 1.", 1, JobOrder.MaxRepeats);
    private static readonly Option<double?> Interval = CommonOptions.Positive("--interval", "The time between the starts of two checks, in s.");

    public static Command Create() => new Command("check", "Scan a reference, by default the calibration's, and compare it with its certified value.")
        .With([.. ReferenceOptions.All, Repeats, Interval])
        .Runs(RunAsync);

    private static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        var request = ReferenceOptions.Read(context, isNeeded: false) with { Repeats = context.Get(Repeats) ?? 1, Interval = context.Get(Interval) ?? 0 };
        var file = RigSession.ReadRigFile(context);
        await using var session = RigSession.ForCommand(context, file);
        var engine = session.Engine;
        var runs = engine.Store.Runs;
        var order = request.ToCheckOrder(file.Settings, new CalibrationRegister(runs, engine.Clock).CurrentOf(engine.Rig), runs);

        var jobs = await session.ScanAllAsync(() => engine.SubmitAsync(order));
        var checks = jobs.Select(job => job.Conclusion).OfType<CheckConclusion>().Select(conclusion => conclusion.Check).ToList();
        var failed = checks.FindLast(check => !check.Ok);
        if ((failed ?? checks.LastOrDefault()) is { } shown)
        {
            var answer = WithChart(context, shown, new CheckStore(runs).Chart(shown.Simulated));
            context.Show(() => answer, screen => Print(screen, answer));
        }

        jobs.ForEach(job => job.ThrowIfNotDone(engine, kept: ""));
        return failed is null ? ExitStatus.Done : throw new RigFaultException(new CheckStore(runs).Hold?.Explain(engine.Origin) ?? CheckStore.Finding(failed));
    }

    /// <summary>The check is stored already, and is worth showing even if its chart cannot be written.</summary>
    private static RigCheckAnswer WithChart(CommandContext context, RigCheckAnswer check, CheckList chart)
    {
        try
        {
            return check with { Report = RunOutput.SaveReport(context, "control-chart", chart.ToHtml(context.Terminal.Clock.GetUtcNow())) };
        }
        catch (BadInputException error)
        {
            return check with { Warnings = [.. check.Warnings, new("no-report", error.Message)] };
        }
    }

    private static void Print(Screen screen, RigCheckAnswer check)
    {
        if (check.Simulated)
        {
            screen.Banner(SimulatedRig.Notice).Line();
        }

        (string Name, string? Value)[] facts =
        [
            ("Run", check.Id),
            ("Reference", check.Reference.ToString()),
            ("Calibration", check.Calibration ?? RunText.NoCalibration),
            ("Now suspect", check.Suspect.Count == 0 ? null : string.Join(", ", check.Suspect)),
            ("Control chart", check.Report),
        ];
        screen.Headline(check.Headline(), check.Detail()).Warnings(check.Warnings.WithoutNotice()).Line()
            .Facts(facts.Where(fact => fact.Value is not null).Select(fact => (fact.Name, fact.Value!)));
    }
}
