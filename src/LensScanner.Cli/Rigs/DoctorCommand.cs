using System.CommandLine;
using LensScanner.Acquisition.Engine;
using LensScanner.Cli.Scanning;
using LensScanner.Cli.Shell;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation;

namespace LensScanner.Cli.Rigs;

/// <summary>Checks a rig file against what is connected. It orders no move.</summary>
internal static class DoctorCommand
{
    private static readonly Option<bool> NoBeam = new("--no-beam") { Description = "Leave the laser off, and do not look for its spot." };

    public static Command Create() =>
        new Command("doctor", "Check the rig, and say what to fix. Nothing moves, but the laser is switched on for a moment.")
        {
            CommonOptions.Rig, NoBeam, CommonOptions.Seed, CommonOptions.Data,
        }.Runs(RunAsync);

    private static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        var file = RigSession.ReadRigFile(context);
        var truth = BenchTruth.From(file);
        var findings = new List<Finding>();
        var isSimulated = file.Settings.Simulated || file.Settings.Devices.Any(device => device.Settings.IsSimulated);

        // Opening an Arduino's port restarts it, so a rig that is at work is not touched at all.
        using (var claim = TryClaim(context, file.Settings, findings))
        {
            if (claim is not null)
            {
                var devices = new DeviceChecks(context, file, truth);
                findings.AddRange(await devices.RunAsync(withBeam: !context.Get(NoBeam)));
                findings.AddRange(await SensorChecks.RunAsync(context, file));
                isSimulated |= devices.FoundSimulator;
            }
        }

        findings.AddRange(FileChecks.Of(file.Settings, isSimulated, context.DataFolder));
        var problems = findings.Count(finding => finding.Health == Health.Problem);
        context.Show(() => AnswerOf(file, findings, isSimulated), screen => Print(screen, findings, isSimulated, problems));
        return problems == 0 ? ExitStatus.Done : ExitStatus.RigFault;
    }

    private static RigClaim? TryClaim(CommandContext context, RigSettings rig, List<Finding> findings)
    {
        try
        {
            return RigClaim.Take(rig, context.DataFolder, context.Terminal.Clock);
        }
        catch (RigFaultException taken)
        {
            findings.Add(new("rig", Health.Problem, $"{taken.Message} No port was opened."));
            return null;
        }
    }

    private static DoctorAnswer AnswerOf(RigFile file, List<Finding> findings, bool isSimulated) => new(
        file.Source,
        Ok: findings.TrueForAll(finding => finding.Health != Health.Problem),
        isSimulated,
        [.. findings.Select(finding => new CheckAnswer(finding.Subject, finding.Health.Word(), finding.Message))]);

    private static void Print(Screen screen, List<Finding> findings, bool isSimulated, int problems)
    {
        if (isSimulated)
        {
            screen.Banner("SIMULATED rig").Line();
        }

        var width = findings.Max(finding => finding.Subject.Length);
        foreach (var finding in findings)
        {
            var line = $"{(finding.Health == Health.Problem ? "PROBLEM" : finding.Health.Word()),-7}  {finding.Subject.PadRight(width)}  {finding.Message}";
            _ = finding.Health == Health.Problem ? screen.Banner(line) : screen.Line(line);
        }

        screen.Line().Line(problems == 0 ? "Nothing needs fixing before a scan." : Invariant($"{problems} problem{(problems == 1 ? "" : "s")} to fix."));
    }
}
