using System.CommandLine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Cli.Fitting;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Surfaces;
using static LensScanner.Cli.Shell.CommonOptions;

namespace LensScanner.Cli.Scanning;

/// <summary>The options that make a scan's request, as the keys of <c>POST /api/scans</c> do. A command takes those that suit it.</summary>
internal static class PlanOptions
{
    public static Option<double?> From { get; } = Number("--from", "The first offset from the lens axis, in mm. Default: from the rig file.");

    public static Option<double?> To { get; } = Number("--to", "The last offset, in mm.");

    public static Option<int?> Points { get; } = Count("--points", "The number of points, or with --target-u the maximum number.", ScanPlan.MinPoints, ScanPlan.MaxPoints);

    public static Option<double?> TargetU { get; } = Positive("--target-u", "Choose points automatically until R has this standard uncertainty, in mm.");

    public static Option<string> Lens { get; } = Text("--lens", "NAME", "The lens's name.");

    public static Option<double?> Place { get; } = Number("--place", "The approximate stage position of the lens axis. Default: 0.");

    public static Option<double?> VertexShift { get; } = Number("--vertex-shift", "How much farther from the screen this lens's vertex is than d, in mm.");

    public static Option<double?> UVertexShift { get; } = Uncertainty("--u-vertex-shift", "The standard uncertainty of the vertex shift, including remounting.");

    public static Option<bool> Uncalibrated { get; } = new("--uncalibrated") { Description = "Ignore the rig calibration, and use only the rig file." };

    public static Option<BackFaceChoice?> BackFace { get; } = Choice(
        "--back-face",
        "Use dead for a mirror or a blackened back, to skip the search for a second reflection. Default: from the rig file, or bare.",
        Enum.GetValues<BackFaceChoice>().ToDictionary(choice => choice.Word()));

    /// <summary>Every option of <c>scan</c> that says what to scan, and where its value goes.</summary>
    private static readonly Field[] Fields =
    [
        Bind(From, (scan, value) => scan with { From = value }),
        Bind(To, (scan, value) => scan with { To = value }),
        Bind(Points, (scan, value) => scan with { Points = value }),
        Bind(ShapeOptions.Model, (scan, value) => scan with { Model = value ?? default }),
        Bind(TargetU, (scan, value) => scan with { TargetU = value }),
        Bind(Lens, (scan, value) => scan with { Lens = value }),
        Bind(Place, (scan, value) => scan with { Place = value ?? 0 }),
        Bind(Positive("--diameter", "The lens diameter in mm, which limits the search for its edges."), (scan, value) => scan with { Diameter = value }),
        Bind(BackFace, (scan, value) => scan with { BackFace = value }),
        Bind(Positive("--t", "The centre thickness in mm. With --n or --glass, one scan gives the back radius and the power."), (scan, value) => scan with { T = value }),
        Bind(Uncertainty("--u-t", "Its standard uncertainty."), (scan, value) => scan with { UT = value }),
        Bind(Positive("--n", "The refractive index at the laser's wavelength."), (scan, value) => scan with { N = value }),
        Bind(Uncertainty("--u-n", "The standard uncertainty of the index, whether given as a number or as a glass."), (scan, value) => scan with { UN = value }),
        Bind(Text("--glass", "NAME", "Instead of --n: a glass's name, such as N-BK7."), (scan, value) => scan with { Glass = value }),
        Bind(Positive("--wavelength", "For a named glass: the wavelength in nm at which to report the power."), (scan, value) => scan with { Wavelength = value }),
        Bind(Number("--nominal", "The nominal radius, in mm. Convex is positive."), (scan, value) => scan with { Nominal = value }),
        Bind(Positive("--tolerance", "The ± tolerance on the nominal radius, in mm."), (scan, value) => scan with { Tolerance = value }),
        Bind(Number("--guard-band", "For the verdict: the guard band, as a multiple of U. Default: 1."), (scan, value) => scan with { GuardBand = value }),
        Bind(Number("--nominal-power", "The nominal power in dioptres. It helps to identify the front face's reflection."), (scan, value) => scan with { NominalPower = value }),
        Bind(StatedLensOptions.Design, (scan, path) => scan with { Design = DesignFile.Read(path!).Text }),
        Bind(StatedLensOptions.Turned, (scan, value) => scan with { Turned = value }),
        Bind(ShapeOptions.Conic, (scan, value) => scan with { Conic = value }),
        new(ShapeOptions.Coefficients, (scan, context) => scan with { Coefficients = ShapeOptions.ReadCoefficients(context) }),
        Bind(VertexShift, (scan, value) => scan with { VertexShift = value ?? 0 }),
        Bind(UVertexShift, (scan, value) => scan with { UVertexShift = value }),
        Bind(Uncalibrated, (scan, value) => scan with { Uncalibrated = value }),
    ];

    public static IEnumerable<Option> All => Fields.Select(one => one.Option);

    public static ScanRequest Read(CommandContext context) =>
        Fields.Where(field => context.IsGiven(field.Option)).Aggregate(new ScanRequest(), (scan, field) => field.Apply(scan, context));

    private static Field Bind<T>(Option<T> option, Func<ScanRequest, T?, ScanRequest> apply) => new(option, (scan, context) => apply(scan, context.Get(option)));

    private sealed record Field(Option Option, Func<ScanRequest, CommandContext, ScanRequest> Apply);
}
