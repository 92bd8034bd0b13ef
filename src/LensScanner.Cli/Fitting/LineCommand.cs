using System.CommandLine;
using LensScanner.Cli.Shell;
using LensScanner.Documents;
using LensScanner.Documents.Tables;
using LensScanner.Metrology;
using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Uncertainty;
using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Cli.Fitting;

internal static class LineCommand
{
    private static readonly Argument<string> File = new("FILE") { Description = "A table with columns x, u_x, y, u_y, and optionally r. Or - for standard input." };
    private static readonly Option<string> ColumnX = CommonOptions.Text("--x", "COLUMN", "The column to use as x. Default: the one named x.");
    private static readonly Option<string> ColumnY = CommonOptions.Text("--y", "COLUMN", "The column to use as y. Default: the one named y.");
    private static readonly Option<string> CovarianceX = CommonOptions.Text("--cov-x", "FILE", "The covariance matrix of x. Default: NAME_Ux.csv, if it is beside NAME.csv.");
    private static readonly Option<string> CovarianceY = CommonOptions.Text("--cov-y", "FILE", "The covariance matrix of y. Default: NAME_Uy.csv, likewise.");
    private static readonly Option<double?> AtX = CommonOptions.Number("--at-x", "Give the line's y at this x.");
    private static readonly Option<double?> AtY = CommonOptions.Number("--at-y", "Give the x at which the line has this measured y.");
    private static readonly Option<double?> UAtY = CommonOptions.Uncertainty("--u-at-y", "The standard uncertainty of that y.");

    public static Command Create() => new Command("line", "Fit a straight line to points with errors in x and y (ISO/TS 28037).")
    {
        File, ColumnX, ColumnY, CovarianceX, CovarianceY, AtX, AtY, UAtY,
    }.Runs(Run);

    private static void Run(CommandContext context)
    {
        context.Expect<LineAnswer>();
        var points = new LineTable(context.Get(File), context.Get(ColumnX) ?? "x", context.Get(ColumnY) ?? "y");
        var table = points.Table;
        var x = points.X;
        var y = points.Y;
        var warnings = new List<Warning>();
        var data = points.Read(Matrix(context, CovarianceX, "x", warnings), Matrix(context, CovarianceY, "y", warnings));
        var columns = table.Use.Report(warnings);
        var line = FitCommand.Naming(table.Source, () => StraightLine.Fit(data, table.Place));
        foreach (var (name, isStated) in new[] { ("x", points.HasUX || data.InputCovariance is not null), ("y", points.HasUY || data.OutputCovariance is not null) })
        {
            warnings.AddRange(isStated || line.Scatter is not null ? [] : [new("assumed", $"u({name}) was not stated, so each {name} is taken as exact.")]);
        }

        warnings.AddRange(line.Warnings);
        var unitX = x.Unit ?? "";
        var unitY = y.Unit ?? "";
        var slope = line.Slope with { Unit = x.Unit is null ? unitY : $"{y.Unit ?? "1"}/{unitX}" };
        var intercept = line.Intercept with { Unit = unitY };
        Quantity? foundY = context.Get(AtX) is { } atX ? line.YAt(atX) with { Unit = unitY } : null;
        Quantity? foundX = context.Get(AtY) is not { } atY ? context.Get(UAtY) is null ? null : throw new BadInputException("--u-at-y needs --at-y.")
            : line.XAt(atY, context.Get(UAtY) ?? throw new BadInputException("--at-y needs --u-at-y, which may be 0.")) with { Unit = unitX };
        if (foundX is not null && slope.Covers(0))
        {
            warnings.Add(new("level", "The slope cannot be told from zero, so x could be anything, and its ± means little."));
        }

        context.Show(
            () => new LineAnswer(slope, intercept, line.Covariance, line.Correlation, line.ChiSquared, line.DegreesOfFreedom, line.Scatter, foundY, foundX, warnings)
            {
                Columns = columns,
            },
            screen =>
            {
                Show(screen, "slope", slope);
                Show(screen, "intercept", intercept);
                Show(screen, "y", foundY);
                Show(screen, "x", foundX);
                screen.Line().Facts([.. Facts(line), .. columns.Facts()]).Warnings(warnings);
            });
    }

    private static void Show(Screen screen, string name, Quantity? quantity)
    {
        if (quantity is { } found)
        {
            screen.Headline($"{name} = {found}", found.CoverageText());
        }
    }

    private static (string, string)[] Facts(StraightLine line) =>
    [
        ("Correlation", Invariant($"{line.Correlation:F4}, of slope and intercept")),
        line.Scatter is { } scatter
            ? ("Scatter", Invariant($"{Significant(scatter, 3)} on {line.DegreesOfFreedom} degrees of freedom"))
            : ("χ²", Invariant($"{line.ChiSquared:F2} on {line.DegreesOfFreedom} degrees of freedom")),
    ];

    private static double[,]? Matrix(CommandContext context, Option<string> option, string name, List<Warning> warnings)
    {
        var table = context.Get(File);
        var beside = $"{Path.ChangeExtension(table, null)}_U{name}{Path.GetExtension(table)}";
        if (context.Get(option) is null && System.IO.File.Exists(beside))
        {
            warnings.Add(new("covariance-file", $"The covariance of {name} is taken from {Path.GetFileName(beside)}, in place of u_{name}."));
            return TableReader.ReadMatrix(beside);
        }

        return context.Get(option) is { } path ? TableReader.ReadMatrix(path) : null;
    }
}
