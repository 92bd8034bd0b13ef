using System.CommandLine;
using LensScanner.Cli.Lenses;
using LensScanner.Cli.Shell;
using LensScanner.Metrology;

namespace LensScanner.Cli.Scanning;

/// <summary>The options of the commands that scan a reference.</summary>
internal static class ReferenceOptions
{
    private static readonly Option<string> Radius = CommonOptions.Text("--radius", "X", "The reference's certified radius at 20 °C, in mm. Convex is positive, and inf is a flat.");
    private static readonly Option<double?> URadius = CommonOptions.Positive("--u-radius", "Its standard uncertainty: the certificate's U divided by its k.");
    private static readonly Option<double?> UCurvature = CommonOptions.Positive("--u-curvature", "The standard uncertainty of a flat's curvature, in 1/mm: 8·sag/D², for a sag in mm over a diameter D.");
    private static readonly Option<string> Reference = CommonOptions.Text("--reference", "NAME", "The reference's name or certificate, for later runs to cite.");

    public static IEnumerable<Option> All =>
    [
        Radius, URadius, UCurvature, Reference, CommonOptions.Rig, PlanOptions.From, PlanOptions.To, PlanOptions.Points, PlanOptions.Place, PlanOptions.BackFace,
        PlanOptions.VertexShift, PlanOptions.UVertexShift, .. PlanOptions.All.Where(option => option.Name is "--t" or "--u-t" or "--diameter"),
        OperatorOption.Option, CommonOptions.Report, CommonOptions.Seed, CommonOptions.Data,
    ];

    /// <param name="isNeeded">Whether there is no reference to fall back on.</param>
    public static CheckRequest Read(CommandContext context, bool isNeeded)
    {
        var request = new CheckRequest(PlanOptions.Read(context)) { Operator = OperatorOption.Read(context), Reference = context.Get(Reference) };
        if (!isNeeded && !new Option[] { Radius, URadius, UCurvature }.Any(context.IsGiven))
        {
            return request;
        }

        var radius = LensEntry.ParseList(context.Get(Radius) ?? "") is [var only] ? only : 0;
        var (wanted, unwanted) = double.IsInfinity(radius) ? (UCurvature, URadius) : (URadius, UCurvature);
        if (radius == 0 || context.Get(wanted) is null || context.Get(unwanted) is not null)
        {
            throw new BadInputException("Give the reference sphere's certified --radius and its --u-radius, in mm; or, for a flat, --radius inf and --u-curvature.");
        }

        return request with { Radius = radius, URadius = context.Get(URadius), UCurvature = context.Get(UCurvature) };
    }
}

internal static class OperatorOption
{
    public static Option<string> Option { get; } = CommonOptions.Text("--operator", "NAME", "The operator's name, for the record. Default: the user's login name.");

    public static string Read(CommandContext context) => context.Get(Option) ?? Environment.UserName;
}
