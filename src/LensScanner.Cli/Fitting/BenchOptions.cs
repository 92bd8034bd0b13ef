using System.CommandLine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Cli.Shell;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;
using static LensScanner.Cli.Shell.CommonOptions;

namespace LensScanner.Cli.Fitting;

/// <summary>The bench that a table was measured on, from a rig file, from options, or from both.</summary>
internal static class BenchOptions
{
    private static readonly string[] Freeable = ["distance", "centre", "zero"];

    private static readonly Option<string> RigFileOption = Text("--rig", "FILE", "Read the bench geometry from a rig file. Other options override it.");
    private static readonly Option<double?> Distance = Positive("--distance", "The distance d from the screen to the lens vertex, in mm.");
    private static readonly Option<double?> UDistance = Uncertainty("--u-distance", "The standard uncertainty of d.");
    private static readonly Option<double?> Separation = Positive("--separation", "The separation s of the two screens, in mm.");
    private static readonly Option<double?> USeparation = Uncertainty("--u-separation", "The standard uncertainty of s.");
    private static readonly Option<string> Free = Text("--free", string.Join(',', Freeable), "Fit these parameters instead of fixing them.");
    private static readonly Option<double?> Centre = Number("--centre", "The value of h at the lens axis. Default: 0.");
    private static readonly Option<double?> UCentre = Uncertainty("--u-centre", "The standard uncertainty of the centre.");
    private static readonly Option<double?> Zero = Number("--zero", "The detector zero: the value of b in line with h = 0. Default: 0.");
    private static readonly Option<double?> UZero = Uncertainty("--u-zero", "The standard uncertainty of the zero.");
    private static readonly Option<double?> UStageScale = Uncertainty("--u-stage-scale", "The relative uncertainty of the scale of h.");
    private static readonly Option<double?> UDetectorScale = Uncertainty("--u-detector-scale", "The relative uncertainty of the scale of b.");
    private static readonly Option<double?> UTilt = Uncertainty("--u-tilt", "The standard uncertainty of the screen's tilt, in rad.");
    private static readonly Option<double?> Temperature = Number("--temperature", "The temperature of the lens and the bench, in °C. R is corrected to 20 °C.");
    private static readonly Option<double?> UTemperature = Uncertainty("--u-temperature", "The standard uncertainty of the temperature, in K.");
    private static readonly Option<double?> LensExpansion = Number("--lens-expansion", "The expansion coefficient of the lens, per K. Default: 7.1e-6 (N-BK7).");
    private static readonly Option<double?> BenchExpansion = Number("--bench-expansion", "The expansion coefficient of the bench, per K. Default: 11.5e-6 (steel).");
    private static readonly Option<bool> MovingLens = new("--moving-lens") { Description = "The stage moved the lens, not the beam." };

    public static Option[] All =>
    [
        Distance, UDistance, Separation, USeparation, Free, Centre, UCentre, Zero, UZero, UStageScale, UDetectorScale, UTilt,
        Temperature, UTemperature, LensExpansion, BenchExpansion, MovingLens, RigFileOption,
    ];

    /// <summary>Those that mean nothing without a screen.</summary>
    public static Option[] OfScreen => [Distance, UDistance, Separation, USeparation, Zero, UZero, UDetectorScale, UTilt, MovingLens, RigFileOption];

    /// <summary>What a rig file says, in so far as it applies to a table.</summary>
    public static RigSettings? ReadRig(CommandContext context) => context.Get(RigFileOption) is { } path ? RigFile.Load(path).Settings : null;

    public static Geometry Read(CommandContext context, RigSettings? rig, Readings readings)
    {
        var free = Array.ConvertAll(context.Get(Free)?.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries) ?? [], name => name == "center" ? "centre" : name);
        if (free.Except(Freeable).FirstOrDefault() is { } unknown)
        {
            throw new BadInputException($"--free has '{unknown}', but accepts only {string.Join(", ", Freeable)}.");
        }

        if (readings.AreSlopes)
        {
            var profile = SlopeProfile.Bench(readings);
            return profile with
            {
                Centre = Term(profile.Centre, Centre, UCentre, "centre"),
                StageScale = new(0, context.Get(UStageScale)),
                Expansion = Expansion(context, null),
            };
        }

        var bench = rig is null ? new Geometry { Distance = readings.Second is null ? default : Stated.Free() } : OfRig(rig);
        bench = bench with
        {
            Distance = Term(bench.Distance, Distance, UDistance, "distance"),
            Separation = Term(bench.Separation, Separation, USeparation, "separation"),
            Centre = Term(default, Centre, UCentre, "centre"),
            Zero = Term(default, Zero, UZero, "zero"),
            FarZero = free.Contains("zero") && !readings.SecondIsStep ? Stated.Free() : Stated.Exact(0),
            StageScale = new(0, context.Get(UStageScale) ?? bench.StageScale.Uncertainty),
            DetectorScale = new(0, context.Get(UDetectorScale) ?? bench.DetectorScale.Uncertainty),
            ScreenTilt = new(0, context.Get(UTilt) ?? bench.ScreenTilt.Uncertainty),
            Expansion = Expansion(context, rig?.Thermal),
            StageCarriesLens = context.Get(MovingLens) || bench.StageCarriesLens,
        };
        return bench is { Distance: { Value: 0, Uncertainty: not double.PositiveInfinity } }
                ? throw new BadInputException("Give --distance, from the screen to the lens in mm, or let the fit find it with --free distance.")
            : readings.Second is not null && bench.Separation.Value == 0
                ? throw new BadInputException("The table has two screens, so give --separation, from the near one to the far one in mm.")
            : bench;

        Stated Term(Stated before, Option<double?> value, Option<double?> uncertainty, string name) =>
            free.Contains(name) ? Stated.Free(context.Get(value) ?? before.Value)
            : context.Get(value) is { } given ? new(given, context.Get(uncertainty) ?? (before.Uncertainty is double.PositiveInfinity ? null : before.Uncertainty))
            : before with { Uncertainty = context.Get(uncertainty) ?? before.Uncertainty };
    }

    public static IEnumerable<Warning> Unused(CommandContext context, Readings readings) =>
        readings.Second is null && (context.Get(Separation) ?? context.Get(USeparation)) is not null
            ? [new("option-unused", "The separation is not used, because the table has no column b2 or b_far for a second screen.")]
            : [];

    private static Geometry OfRig(RigSettings rig) => BenchOf.Geometry(rig, ScanPlan.For(rig), null, []);

    private static Stated Expansion(CommandContext context, ThermalSettings? stated)
    {
        if ((context.Get(UTemperature) ?? stated?.U) is not { } uncertainty)
        {
            return (context.Get(Temperature) ?? context.Get(LensExpansion) ?? context.Get(BenchExpansion)) is null
                ? default
                : throw new BadInputException("A correction for temperature needs --u-temperature too.");
        }

        if (context.Get(Temperature) is < -273.15 or > 200)
        {
            throw new BadInputException("--temperature is in °C, from -273.15 to 200.");
        }

        stated ??= new ThermalSettings { U = uncertainty };
        return Geometry.ExpansionAt(
            context.Get(Temperature) ?? stated.Temperature,
            uncertainty,
            context.Get(LensExpansion) ?? stated.LensExpansion,
            context.Get(BenchExpansion) ?? stated.BenchExpansion);
    }
}
