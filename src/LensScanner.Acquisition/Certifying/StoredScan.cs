using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;
using LensScanner.Metrology.Reflection;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Acquisition.Certifying;

/// <summary>A completed run, fitted afresh from its points, as a face of a lens.</summary>
internal sealed record StoredScan(FittedRun Fitted, SurfaceResult Surface, ScanRecord Record)
    : Face.OfScan(Fitted.Run.Id, SurfaceAssessor.Curvature(Surface))
{
    public override SurfaceResult Fit => Surface;

    /// <summary>That of the scan's own job.</summary>
    public DecisionRule Rule { get; init; } = new();

    private string Fingerprint => BenchOf.Fingerprint(Fitted.Rig, Fitted.Run.IsSimulated);

    /// <param name="zone">The one that the certificate is dated in.</param>
    public static StoredScan Load(RunStore store, string id, TimeZoneInfo zone)
    {
        var run = store.Get(id);
        if (run.State != RunState.Completed)
        {
            throw new BadInputException($"Scan {id} is {run.State.Name()}, and only a completed scan can be used.");
        }

        if (run.Notes.IsVoided())
        {
            throw new BadInputException($"Scan {id} has been voided, so it cannot be used.");
        }

        var fitted = FittedRun.Of(store, run);
        var surface = fitted.Result ?? throw new BadInputException($"Scan {id} gives no radius. {fitted.Warnings[^1].Message}");
        var started = TimeZoneInfo.ConvertTime(run.Started ?? run.Created, zone);
        var ambient = store.AmbientRanges(id);
        var record = new ScanRecord(id, started, Conditions(fitted, surface, started, ambient), Traceability(fitted.Calibration))
        {
            IsTraceable = fitted.Calibration?.References().All(reference => reference.Name is not null) == true,

            // A simulated thermometer says nothing of the room that a real lens was in.
            HasAmbient = ambient.Exists(range => range.Name.Contains("temperature", StringComparison.OrdinalIgnoreCase)
                && (run.IsSimulated || !range.Name.StartsWith("simulated ", StringComparison.Ordinal))),
        };
        return Of(fitted, record);
    }

    public override OfScan Refitted(SurfaceResult fit) => Of(Fitted.With(fit), Record);

    public override double CovarianceWith(OfScan other) =>
        other is StoredScan scan && scan.Fingerprint == Fingerprint ? SurfaceAssessor.Covariance(Surface, scan.Surface) : 0;

    /// <summary>The face on its own, for a certificate of its radius.</summary>
    /// <param name="nominal">The radius in mm, positive for a convex face.</param>
    public Assessment Assess(double? nominal, double? tolerance, DecisionRule rule) =>
        new(Fitted.Run.Plan.Lens ?? Id, ItemKind.Surface, [Released(SurfaceAssessor.Judge(Surface, nominal, tolerance, rule))], Warnings)
        {
            Faces = [("face", this)],
            Extras = Surface.Problem[Term.Conic].IsFree ? [new("conic", "Conic constant", Surface.Conic)] : [],
        };

    /// <summary>The whole lens if the scan's job stated its thickness and glass and the scan gave its back, and else the face on its own.</summary>
    /// <param name="nominal">Of the radius, as is the tolerance. The power's are the job's and the scheme's.</param>
    public Assessment AssessWhole(double? nominal, double? tolerance, ToleranceScheme scheme)
    {
        var face = Assess(nominal, tolerance, scheme.Rule);
        if (Surface.Lens is not { } lens)
        {
            return face;
        }

        var nominalPower = Fitted.Run.Plan.NominalPower;
        var power = Released(SurfaceAssessor.Judge(lens, nominalPower, scheme.For(ItemKind.Spherical, nominalPower), scheme.Rule));
        var radius = face.Findings[0] with { Name = Surface.IsFlat ? "Front curvature" : "Front radius" };
        Extra[] radii = [new("radius1", "Front radius r1", Surface.IsFlat ? null : Surface.Radius), new("radius2", "Back radius r2", lens.BackIsFlat ? null : lens.BackRadius)];
        return face with
        {
            Kind = ItemKind.Spherical,
            Findings = tolerance is null ? [power] : [radius, power],
            Extras =
            [
                .. radii,
                .. face.Extras,
                new("backFocalLength", "Back focal length", LensAssessor.FocalLength(lens.Power)),
                new("focalLength", "Effective focal length", LensAssessor.FocalLength(lens.EquivalentPower)),
            ],
            Material = lens.Material.Origin,
            Faces = [("front, and of the back through it", this)],
            UsesBackReflection = true,
        };
    }

    private Finding Released(Finding finding) => Fitted.MayBeJudged ? finding : finding.Withheld();

    private static StoredScan Of(FittedRun fitted, ScanRecord record)
    {
        var surface = fitted.Result!;
        Warning[] simulated = fitted.Run.IsSimulated ? [new("simulated", "The rig was simulated.")] : [];
        Warning[] widened = surface.ScaledRadius is null ? [] : [new("widened", "The uncertainty used here is widened to match the scatter.")];
        return new(fitted, surface, record)
        {
            IsSimulated = fitted.Run.IsSimulated,
            Warnings = [.. simulated, .. fitted.Warnings.Where(warning => warning.Code != "flat"), .. widened],
        };
    }

    private static string Conditions(
        FittedRun scan, SurfaceResult surface, DateTimeOffset started, List<(string Name, double Least, double Greatest)> ambient)
    {
        var low = scan.Points.Min(point => point.H);
        var high = scan.Points.Max(point => point.H);
        string[] sentences =
        [
            Invariant($"{started:yyyy-MM-dd HH:mm zzz}, on {scan.Rig.Name ?? "an unnamed rig"}{(scan.Run.IsSimulated ? " (SIMULATED)" : "")}."),
            Invariant($"{scan.Points.Count} points from {low:F2} to {high:F2} mm, with the screen {Trimmed(scan.Rig.Screen.Distance)} mm away."),
            Invariant($"Model: {surface.Model.Name()}, χ² = {surface.ChiSquared:F1} on {surface.DegreesOfFreedom} degrees of freedom."),
            scan.Rig.Thermal switch
            {
                null => "Not corrected for temperature.",
                { Sensor: { } sensor } heat => $"Corrected to 20 °C from {Significant(heat.Temperature, 4)} °C, as logged by \"{sensor}\" (u = {Significant(heat.U)} K).",
                var heat => $"Corrected to 20 °C from a stated {Trimmed(heat.Temperature)} °C (u = {Trimmed(heat.U)} K).",
            },
            ambient.Count == 0 ? "" : $"Logged: {string.Join("; ", ambient.Select(range => $"{range.Name} {Span(range.Least, range.Greatest)}"))}.",
        ];
        return string.Join(' ', sentences).TrimEnd();

        static string Span(double least, double greatest) => string.Join(" to ", new[] { Significant(least, 4), Significant(greatest, 4) }.Distinct());
    }

    private static string Traceability(StoredCalibration? calibration) => calibration is null
        ? "Not calibrated against a reference: the scale depends on the distances and uncertainties stated in the rig file."
        : Invariant($"{(calibration.IsSimulated ? "Simulated calibration" : "Calibration")} {calibration.Id} of {calibration.Created:yyyy-MM-dd}, ")
            + $"against {string.Join("; and ", calibration.References().Select(InWords))}.";

    private static string InWords(ReferenceSurface surface) =>
        (surface.Name is { } name ? $"the reference {surface.Shape()} {name}" : $"a reference {surface.Shape()} that was not named") + $" ({surface.Figure()})";
}
