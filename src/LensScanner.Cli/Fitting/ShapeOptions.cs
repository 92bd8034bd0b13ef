using System.CommandLine;
using System.Globalization;
using LensScanner.Cli.Shell;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Cli.Fitting;

/// <summary>What surface to fit and to which points, for every command that fits one.</summary>
internal static class ShapeOptions
{
    public static Option<SurfaceModel?> Model { get; } = CommonOptions.Choice("--model", "The shape of the surface. Default: sphere.", SurfaceNames.Models);

    public static Option<double?> Conic { get; } = CommonOptions.Number("--conic", "Fix the conic constant k of a conic or asphere at this value.");

    public static Option<int?> Coefficients { get; } =
        CommonOptions.Count("--terms", "The number of asphere coefficients (A4, A6, …) to fit. Default: 3.", 1, Terms.MaxCoefficients);

    public static Option<string> Exclude { get; } = CommonOptions.Text("--exclude", "N,N,…", "Leave out these points, numbered from 1.");

    public static Option<bool> DropOutliers { get; } = new("--drop-outliers") { Description = "Exclude outliers, and list them." };

    /// <summary>The options that were given, over those of a stored run.</summary>
    public static SurfaceOptions Read(CommandContext context, SurfaceOptions stored) => stored with
    {
        Model = context.Get(Model) ?? stored.Model,
        Conic = context.Get(Conic) ?? (context.Get(Model) is null ? stored.Conic : null),
        Coefficients = ReadCoefficients(context, stored.Model) ?? stored.Coefficients,
        HeldCoefficients = context.IsGiven(Model) || context.IsGiven(Coefficients) ? null : stored.HeldCoefficients,
        DropOutliers = context.Get(DropOutliers),
        Exclude = Array.ConvertAll(context.Get(Exclude)?.Split(',', StringSplitOptions.TrimEntries) ?? [], text =>
            int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
                ? number - 1
                : throw new BadInputException($"--exclude has '{text}', but must be point numbers, such as 3,7.")),
    };

    /// <param name="usual">The model where --model is not given.</param>
    public static int? ReadCoefficients(CommandContext context, SurfaceModel usual = default) =>
        context.Get(Coefficients) is null || (context.Get(Model) ?? usual) == SurfaceModel.Asphere
            ? context.Get(Coefficients)
            : throw new BadInputException("--terms applies only to --model asphere.");
}
