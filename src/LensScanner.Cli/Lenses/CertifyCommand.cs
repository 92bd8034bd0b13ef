using System.CommandLine;
using LensScanner.Acquisition.Certifying;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Cli.Scanning;
using LensScanner.Cli.Shell;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Cli.Lenses;

/// <summary>The guided job: scan the front and, unless that is to be enough, the back; take thickness and glass; and issue the certificate.</summary>
internal static class CertifyCommand
{
    private static readonly Option<double?> BackShift = CommonOptions.Number("--back-vertex-shift", "As --vertex-shift, with the lens turned round.");
    private static readonly Option<bool> OneScan = new("--one-scan") { Description = "Do not turn the lens. Measure the back face from its reflection through the glass." };

    public static Command Create() => new Command("certify", "Scan a lens step by step, from one side or both, and issue its certificate.")
        .With([OneScan, CommonOptions.Rig, PlanOptions.From, PlanOptions.To, PlanOptions.Points, PlanOptions.Place, PlanOptions.BackFace])
        .With([PlanOptions.VertexShift, BackShift, PlanOptions.UVertexShift])
        .With(LensOptions.For("name", "t", "u_t", "n", "u_n", "glass", "sellmeier", "wavelength", "nominal", "tolerance", "diameter", "scan1"))
        .With([LensOptions.Tolerances, LensOptions.GuardBand, .. LensOptions.ForCertificate, CommonOptions.Seed, CommonOptions.Data])
        .Runs(RunAsync);

    private static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        // All that can be refused is refused before anything moves.
        var desk = LensOptions.Desk(context);
        var entry = LensOptions.Entry(context);
        var settings = new CertificateSettings(LensOptions.Laboratory(context), LensOptions.Scheme(context));
        var order = LensOptions.Order(context);
        Interview.Check(entry);
        desk.Check(order);
        var scannedFront = entry.Texts.TryGetValue("scan1", out var id) ? desk.Scan(id).Id : null;
        var file = RigSession.ReadRigFile(context);
        var plan = ReadRequest(context, entry).ToPlan(file.Settings);
        if (plan.Back is null && entry.WithoutFaces().Material is { Index: not null } material)
        {
            new StatedLens { Index = material.Index, Wavelength = material.Wavelength, LaserWavelength = file.Settings.Beam.Wavelength }.Check();
        }

        var hands = new SimulatedHands(isDemonstration: context.Get(CommonOptions.Rig) is null);
        await using var session = RigSession.ForCommand(context, file, hands.Mount);
        session.Engine.RequireNoHold();
        using var workflow = new CertificationWorkflow(session.Engine, desk, settings);
        if (hands.Label is { } label)
        {
            context.Terminal.Error.WriteLine(label);
        }

        var certification = await ScanFacesAsync(context, session, workflow, plan, scannedFront);
        try
        {
            context.Terminal.Error.WriteLine($"{(plan.Back is null ? "2 of 2" : "3 of 3")}. The thickness and the glass.");
            await new Interview(context).CompleteAsync(entry, isOneScan: plan.Back is null);
            var lens = entry.WithoutFaces();
            var assessment = workflow.Assess(certification, lens);
            var issued = await workflow.IssueAsync(certification, lens, order);
            context.ShowIssued(assessment, settings.Tolerances, desk.Read(issued.Certificate!));
            return ExitStatus.Done;
        }
        catch (BadInputException error)
        {
            var wayOn = certification.Back is { } back
                ? $"The scans are kept: continue with `power --scan1 {certification.Front.Id} --scan2 {back.Id} --certificate`."
                : $"The scan is kept: continue with `certify --scan1 {certification.Front.Id}`, with or without --one-scan.";
            throw new BadInputException($"{error.Message} {wayOn}", error);
        }
    }

    private static CertificationRequest ReadRequest(CommandContext context, LensEntry entry) => new()
    {
        Lens = entry.Texts.GetValueOrDefault("name"),
        OneScan = context.Get(OneScan),
        Diameter = entry.WithoutFaces().Diameter,
        Thickness = entry.WithoutFaces().Thickness?.Readings.Average(),
        UThickness = entry.WithoutFaces().Thickness?.Uncertainty,
        From = context.Get(PlanOptions.From),
        To = context.Get(PlanOptions.To),
        Points = context.Get(PlanOptions.Points),
        Place = context.Get(PlanOptions.Place) ?? 0,
        BackFace = context.Get(PlanOptions.BackFace),
        VertexShift = context.Get(PlanOptions.VertexShift) ?? 0,
        BackVertexShift = context.Get(BackShift),
        UVertexShift = context.Get(PlanOptions.UVertexShift),
    };

    /// <param name="scannedFront">The id of a scan of the front that has been made already.</param>
    private static async Task<Certification> ScanFacesAsync(
        CommandContext context, RigSession session, CertificationWorkflow workflow, CertificationPlan plan, string? scannedFront)
    {
        var certification = scannedFront is null ? null : workflow.BeginWith(scannedFront, plan);
        if (certification is null)
        {
            await AskToMountAsync(context, session, $"1 of {(plan.Back is null ? 2 : 3)}. Mount the lens with its FRONT toward the beam", plan.Front, wayOn: "");
            await ScanAsync(context, session, async () => certification = await workflow.BeginAsync(plan), wayOn: "");
        }

        if (plan.Back is null)
        {
            return certification!;
        }

        var wayOn = $" Continue with `certify --scan1 {certification!.Front.Id}`.";
        await AskToMountAsync(context, session, "2 of 3. Turn the lens, so that its BACK is toward the beam", plan.Back, wayOn);
        await ScanAsync(context, session, async () => certification = await workflow.ScanBackAsync(certification), wayOn);
        return certification;
    }

    private static async Task AskToMountAsync(CommandContext context, RigSession session, string instruction, ScanPlan face, string wayOn)
    {
        var rig = session.Engine.Rig.Settings;
        var place = rig.Seat is null ? $" and its vertex {Trimmed(rig.Screen.Distance + face.VertexShift)} mm from the screen" : ", resting on the seat";
        var answer = await new Interview(context).AskAsync($"{instruction}{place}. Then press Enter.");
        if (answer is null && !rig.Detector.IsSimulated)
        {
            throw new BadInputException($"The input ended before the lens was in place.{wayOn}");
        }
    }

    /// <summary>It throws unless the rig is known to be safe, so nobody is asked to reach into one that may still be live.</summary>
    private static async Task ScanAsync(CommandContext context, RigSession session, Func<Task> submit, string wayOn)
    {
        var finished = await session.ScanAsync(submit);
        var scan = finished.ScanOf(session.Engine.Store.Runs);
        finished.ThrowIfNotDone(session.Engine, (scan.Run.WhatIsKept() + wayOn).Trim());
        var result = scan.Result!;
        var shape = result.IsFlat ? "flat" : $"{(result.Radius.Value > 0 ? "convex" : "concave")}, R = {result.Radius}";
        context.Terminal.Error.WriteLine($"Scan {scan.Run.Id}: {shape}.");
        if (result.Faces is not null && finished.Job.Order.Side == LensSide.Front && !context.Get(OneScan))
        {
            context.Terminal.Error.WriteLine("This scan also shows the back face, so --one-scan would be enough for this lens. The second scan checks the glass as well.");
        }
    }
}
