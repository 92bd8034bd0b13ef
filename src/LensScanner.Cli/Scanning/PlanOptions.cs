using System.CommandLine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Cli.Fitting;
using LensScanner.Cli.Shell;
using LensScanner.Devices.Rigs;
using static LensScanner.Cli.Shell.CommonOptions;

namespace LensScanner.Cli.Scanning;

/// <summary>The options that make a scan's plan. A command takes those that suit it.</summary>
internal static class PlanOptions
{
    public static Option<double?> From { get; } = Number("--from", "The first offset from the lens's axis, in mm. Default: the rig file's.");

    public static Option<double?> To { get; } = Number("--to", "The last offset, in mm.");

    public static Option<int?> Points { get; } = Count("--points", "How many points; with --target-u, the most.", ScanPlan.MinPoints, ScanPlan.MaxPoints);

    public static Option<double?> TargetU { get; } = Positive("--target-u", "Choose the points, and stop at this standard uncertainty of R, in mm.");

    public static Option<string> Lens { get; } = Text("--lens", "NAME", "The lens's name.");

    public static Option<double?> Place { get; } = Number("--place", "About where the lens's axis is on the stage. Default: 0.");

    public static Option<double?> VertexShift { get; } = Number("--vertex-shift", "How much farther from the screen this lens's vertex is than d, in mm.");

    public static Option<double?> UVertexShift { get; } = Uncertainty("--u-vertex-shift", "The standard uncertainty of that, remounting included.");

    public static Option<bool> Uncalibrated { get; } = new("--uncalibrated") { Description = "Go by the rig file alone, and not by the latest calibration." };

    /// <summary>A plan that has been checked against the rig.</summary>
    public static ScanPlan Read(CommandContext context, RigSettings rig)
    {
        var plan = ScanPlan.For(rig, context.Get(From), context.Get(To), context.Get(Points), context.Get(TargetU), context.Get(Place) ?? 0) with
        {
            Model = context.Get(ShapeOptions.Model) ?? default,
            Conic = context.Get(ShapeOptions.Conic),
            Coefficients = ShapeOptions.ReadCoefficients(context),
            Lens = context.Get(Lens),
            VertexShift = context.Get(VertexShift) ?? 0,
            UVertexShift = context.Get(UVertexShift),
            Uncalibrated = context.Get(Uncalibrated),
        };
        plan.Check(rig);
        return plan;
    }
}
