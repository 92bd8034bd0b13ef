using System.CommandLine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Cli.Scanning;
using LensScanner.Cli.Shell;
using LensScanner.Devices;
using LensScanner.Metrology;

namespace LensScanner.Cli.Lenses;

/// <summary>The guided job: scan the front, have the lens turned, scan the back, take thickness and glass, and issue the certificate.</summary>
internal static class CertifyCommand
{
    private static readonly Option<double?> BackShift = CommonOptions.Number("--back-vertex-shift", "As --vertex-shift, with the lens turned round.");

    public static Command Create() => new Command("certify", "Be guided through scanning both faces of a lens, and issue its certificate.")
        .With([CommonOptions.Rig, PlanOptions.From, PlanOptions.To, PlanOptions.Points, PlanOptions.Place])
        .With([PlanOptions.VertexShift, BackShift, PlanOptions.UVertexShift])
        .With(LensOptions.For("name", "t", "u_t", "n", "u_n", "glass", "sellmeier", "wavelength", "nominal", "tolerance", "diameter", "scan1"))
        .With([LensOptions.Tolerances, LensOptions.GuardBand, .. LensOptions.ForCertificate, CommonOptions.Seed, CommonOptions.Data])
        .Runs(RunAsync);

    private static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        // All that can be refused is refused before anything moves.
        var (desk, interview) = (LensOptions.Desk(context), new Interview(context));
        var (entry, scheme) = (LensOptions.Entry(context), LensOptions.Scheme(context));
        var (lab, order) = (LensOptions.Laboratory(context), LensOptions.Order(context));
        Interview.Check(entry);
        desk.Check(order);
        var scanned = entry.Texts.TryGetValue("scan1", out var id) ? desk.Scan(id).Id : null;

        var (front, back) = await ScanBothAsync(context, interview, entry.Texts.GetValueOrDefault("name"), scanned);
        try
        {
            await interview.CompleteAsync(entry);
            var lens = desk.Assess(front, back, entry.WithoutFaces(), scheme);
            context.ShowIssued(lens, scheme, desk.Issue([lens], scheme, lab, order));
            return ExitStatus.Done;
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"{error.Message} The scans are kept: go on with `power --scan1 {front} --scan2 {back} --certificate`.", error);
        }
    }

    private static async Task<(string Front, string Back)> ScanBothAsync(CommandContext context, Interview interview, string? name, string? front)
    {
        var file = RigSession.ReadRigFile(context);
        var plan = PlanOptions.Read(context, file.Settings);
        var frontPlan = plan with { Lens = $"{name} front".TrimStart() };
        var backPlan = plan with { Lens = $"{name} back".TrimStart(), VertexShift = context.Get(BackShift) ?? 0 };
        backPlan.Check(file.Settings);
        if (plan.VertexShift != 0 && context.Get(BackShift) is null)
        {
            throw new BadInputException($"With {PlanOptions.VertexShift.Name}, give {BackShift.Name} too, as the faces seldom sit alike.");
        }

        await using var session = new RigSession(context, file);
        var hands = file.Settings.Detector.IsSimulated ? new SimulatedHands(session.Bench) : null;
        if (context.Get(CommonOptions.Rig) is null)
        {
            hands!.MountDemonstrationLens();
            context.Terminal.Error.WriteLine(SimulatedHands.DemonstrationLabel);
        }

        front ??= await ScanAsync("1 of 3. Mount the lens with its FRONT toward the beam", frontPlan, "");
        hands?.Turn();
        var back = await ScanAsync("2 of 3. Turn the lens, so that its BACK is toward the beam", backPlan, $" Go on with `certify --scan1 {front}`.");
        context.Terminal.Error.WriteLine("3 of 3. The thickness and the glass.");
        return (front, back);

        async Task<string> ScanAsync(string instruction, ScanPlan face, string wayOn)
        {
            var distance = Metrology.Uncertainty.Rounding.Trimmed(file.Settings.Screen.Distance + face.VertexShift);
            if (await interview.AskAsync($"{instruction} and its vertex {distance} mm from the screen. Then press Enter.") is null && hands is null)
            {
                throw new BadInputException($"The input ended before the lens was in place.{wayOn}");
            }

            var scan = await session.ScanAsync(context, session.Create(face).Id);

            // Nobody is asked to reach into a rig that may still be live.
            var trouble = scan.Run.Remarks.FirstOrDefault(remark => remark.Code == "unsafe")?.Message;
            if (trouble is not null)
            {
                throw new RigFaultException(trouble);
            }

            try
            {
                RunOutput.ThrowIfIncomplete(scan.Run);
            }
            catch (RigFaultException fault)
            {
                throw new RigFaultException(fault.Message + wayOn);
            }

            var shape = scan.Result!.IsFlat ? "flat" : $"{(scan.Result.Radius.Value > 0 ? "convex" : "concave")}, R = {scan.Result.Radius}";
            context.Terminal.Error.WriteLine($"Scan {scan.Run.Id}: {shape}.");
            return scan.Run.Id;
        }
    }
}
