using LensScanner.Metrology.Reflection;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.LensPower;

/// <summary>Finds the powers of lenses and prisms, with their budgets and verdicts.</summary>
/// <param name="monteCarlo">Null for no Monte Carlo check.</param>
internal sealed class LensAssessor(ToleranceScheme scheme, MonteCarloOptions? monteCarlo = null, CancellationToken cancellation = default)
{
    public const string Dioptres = "D";
    public const string PrismDioptres = "cm/m";
    public const string PowerName = "Back vertex power";

    public Assessment Assess(LensDescription lens)
    {
        if (lens is { Tolerance: not null, Nominal: null })
        {
            throw new BadInputException("A tolerance needs a nominal power.");
        }

        var assessment = lens.Apex is null ? ScannedLens.Assess(lens, scheme, Lens) : Prism(lens, lens.Apex);
        if (lens.NominalCross is not null && assessment.Kind != ItemKind.Cylindrical)
        {
            throw new BadInputException("nominal_cross is given, but neither r1_cross nor r2_cross.");
        }

        List<Warning> warnings = [.. OfScans(assessment), .. assessment.Warnings, .. assessment.Findings.SelectMany(Doubts)];
        if (monteCarlo is not null && assessment.UsesBackReflection)
        {
            warnings.Add(new("option-unused", "Monte Carlo does not check a power that comes from a fit of both faces."));
        }

        var mayBeJudged = !warnings.Exists(warning => warning.ForbidsVerdict());
        return assessment with { Warnings = warnings, Findings = [.. assessment.Findings.Select(finding => mayBeJudged ? finding : finding.Withheld())] };
    }

    /// <summary>A power that is not well clear of zero has a focal length that no ± describes.</summary>
    public static Quantity? FocalLength(Quantity power) => Math.Abs(power.Value) > 2 * power.ExpandedUncertainty
        ? new(1000 / power.Value, 1000 * power.StandardUncertainty / (power.Value * power.Value), power.CoverageFactor, "mm")
        : null;

    private static IEnumerable<Warning> OfScans(Assessment lens) => lens.Scans
        .SelectMany(scan => scan.Warnings.Select(warning => (scan.Id, Warning: warning)))
        .GroupBy(pair => pair.Warning, pair => pair.Id)
        .Select(ids => ids.Key with { Message = $"{(ids.Count() > 1 ? "Scans" : "Scan")} {string.Join(" and ", ids)}: {ids.Key.Message}" });

    private static IEnumerable<Warning> Doubts(Finding finding)
    {
        if (finding.MonteCarlo?.Validate(finding.Result) is { Holds: false } check)
        {
            yield return new("first-order-fails", $"{finding.Name}: an end of the Monte Carlo interval lies "
                + $"{Rounding.Significant(check.Difference)} {finding.Result.Unit} from that of ± U, which the verdict uses.");
        }

        if (finding.Result.StandardUncertainty == 0)
        {
            yield return new("no-uncertainty", $"{finding.Name}: U is 0 only because every input is taken as exact.");
        }

        var radii = finding.Budget.Where(line => line.Name is "r1" or "r2" or "r1_cross" or "r2_cross");
        if (finding.MonteCarlo is null && radii.FirstOrDefault(line => line.StandardUncertainty > 0.1 * Math.Abs(line.Value!.Value)) is { } vague)
        {
            yield return new("nonlinear", $"u({vague.Name}) is over a tenth of {vague.Name}, so ± U is approximate; check it by Monte Carlo.");
        }
    }

    /// <summary>The commonest slip is to give a radius as a spherometer or a scan shows it, or with no sign at all.</summary>
    private static IEnumerable<Warning> SignSlips(LensModel model, double? nominal)
    {
        var (x, main) = (model.Values, model.Main);
        return
            from slip in new[] { (Name: "r2", Front: 1, Back: -1), (Name: "r1", Front: -1, Back: 1), (Name: "both radii", Front: -1, Back: -1) }
            let power = Optics.BackVertexPowerOfCurvatures(
                slip.Front * main.Front.Curvature(x), slip.Back * main.Back.Curvature(x), main.Thickness.Of(x), main.Index.Of(x))
            where nominal is { } wanted && Math.Abs(power - wanted) < 0.05 * Math.Abs(main.BackVertexPower(x) - wanted)
            select new Warning("sign-doubtful", Invariant(
                $"With the sign of {slip.Name} reversed the power would be {power:F2} D, near its nominal value; check the sign."));
    }

    private static Warning[] NotTurned(LensDescription lens) =>
        lens is { Front: Face.OfScan { Curvature: var front }, Back: Face.OfScan { Curvature: var back } }
        && 3 * double.Hypot(front.StandardUncertainty, back.StandardUncertainty) is var noise
        && Math.Abs(front.Value - back.Value) < noise && Math.Abs(front.Value) > noise
            ? [new("same-face", "Both scans give the same radius. Unless the lens is symmetric, it was not turned between them.")]
            : [];

    private Assessment Lens(LensDescription lens)
    {
        var model = new LensModel(lens);
        (string Place, Face? Face)[] faces =
            [("front", lens.Front), ("back", lens.Back), ("front, cross meridian", lens.FrontCross), ("back, cross meridian", lens.BackCross)];
        var kind = model.Cross is null ? ItemKind.Spherical : ItemKind.Cylindrical;
        List<Finding> findings = [Judge(PowerName, model.Main.BackVertexPower, model.Inputs, kind, lens.Nominal, lens.Tolerance)];
        List<Extra> extras =
        [
            new("backFocalLength", "Back focal length", FocalLength(findings[0].Result)),
            new("focalLength", "Effective focal length", FocalLength(Power(model.Main.EquivalentPower))),
        ];
        if (model.Cross is { } cross)
        {
            findings.Add(Judge("Back vertex power, cross meridian", cross.BackVertexPower, model.Inputs, kind, lens.NominalCross, lens.Tolerance));
            extras.Add(new("cylinder", "Cylinder (main less cross)", Power(x => model.Main.BackVertexPower(x) - cross.BackVertexPower(x))));
        }

        return new(lens.Name, kind, findings, [.. model.Warnings, .. SignSlips(model, lens.Nominal).Take(1), .. NotTurned(lens)])
        {
            Extras = extras,
            Material = model.Material,
            Faces = [.. faces.Where(face => face.Face is not null).Select(face => (face.Place, face.Face!))],
        };

        Quantity Power(MeasurementFunction function) => Gum.Propagate(function, model.Inputs, Dioptres).Result;
    }

    private Assessment Prism(LensDescription prism, Given apex)
    {
        if ((prism.Front ?? prism.Back ?? prism.FrontCross ?? prism.BackCross) is not null)
        {
            throw new BadInputException("A prism has an apex angle and no radii, and a lens has radii and no apex angle.");
        }

        var inputs = new LensInputs();
        var angle = inputs.Add("apex", apex, "deg");
        var (index, material) = inputs.Add(prism.Material);
        var critical = double.RadiansToDegrees(Math.Asin(1 / index.Of(inputs.Values)));
        if (apex.Readings.Min() < 0 || apex.Readings.Max() >= critical)
        {
            throw new BadInputException(Invariant($"The apex angle must be from 0 to {critical:F1}°, past which no light leaves this prism."));
        }

        var finding = Judge("Prismatic power", Power, inputs.ToSet(), ItemKind.Prism, prism.Nominal, prism.Tolerance);
        return new(prism.Name, ItemKind.Prism, [finding], inputs.Warnings) { Material = material };

        double Power(ReadOnlySpan<double> x) => Optics.PrismPower(double.DegreesToRadians(angle.Of(x)), index.Of(x));
    }

    private Finding Judge(string name, MeasurementFunction function, InputSet inputs, ItemKind kind, double? nominal, double? tolerance)
    {
        var evaluation = Gum.Propagate(function, inputs, kind == ItemKind.Prism ? PrismDioptres : Dioptres);
        if (!double.IsFinite(evaluation.Result.ExpandedUncertainty + evaluation.Result.CoverageFactor))
        {
            throw new BadInputException("The uncertainties are too large to give a result.");
        }

        return Finding.Of(name, evaluation, nominal, tolerance ?? scheme.For(kind, nominal), scheme.Rule) with
        {
            MonteCarlo = monteCarlo is null ? null : MonteCarlo.Propagate(function, inputs, monteCarlo, cancellation),
        };
    }
}
