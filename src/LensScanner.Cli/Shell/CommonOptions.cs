using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Cli.Shell;

/// <summary>Options that several commands share, and the kinds of value that options take.</summary>
internal static class CommonOptions
{
    public const string DefaultDataFolder = "lensscanner-data";

    public static Option<bool> Json { get; } = new("--json") { Description = "Write one JSON object to standard output.", Recursive = true };

    public static Option<bool> Verbose { get; } = new("--verbose") { Description = "Show the full log on standard error.", Recursive = true };

    public static Option<string> Data { get; } = Text("--data", "DIR", $"The folder for runs, reports and logs. Default: ./{DefaultDataFolder}");

    public static Option<string> Rig { get; } = Text("--rig", "FILE", "The rig file. Default: a simulated rig.");

    /// <summary><see cref="Application"/> gives it to every command that has <see cref="Rig"/>.</summary>
    public static Option<string> Trace { get; } = Text("--trace", "FILE", "Record every byte to and from the rig's devices, for a bug report.");

    public static Option<string> Report { get; } = Text("--report", "FILE", "Where to write the HTML report.");

    public static Option<int?> Seed { get; } = Count("--seed", "The seed for the random numbers.", 0, int.MaxValue);

    public static Option<int?> MonteCarlo { get; } = Count(
        "--monte-carlo", "Check the uncertainty with N Monte Carlo trials (JCGM 101).", MonteCarloOptions.MinTrials, MonteCarloOptions.MaxTrials);

    public static Option<string> Text(string name, string valueName, string description) => new(name)
    {
        Description = description,
        HelpName = valueName,
        CustomParser = result => result.Tokens[0].Value is { Length: > 0 } text ? text : Refuse<string>(result, name, "some text"),
    };

    public static Option<double?> Number(string name, string description) => Number(name, description, "a number", _ => true);

    public static Option<double?> Positive(string name, string description) => Number(name, description, "a number above zero", value => value > 0);

    public static Option<double?> Uncertainty(string name, string description) =>
        Number(name, description, "an uncertainty, which cannot be negative", value => value >= 0);

    public static Option<int?> Count(string name, string description, int least, int most) => new(name)
    {
        Description = description,
        HelpName = "N",
        CustomParser = result => ParseNumber(result.Tokens[0].Value) is { } value && double.IsInteger(value) && value >= least && value <= most
            ? (int)value
            : Refuse<int?>(result, name, Invariant($"a whole number from {least} to {most}")),
    };

    /// <summary>One of some named values, in any case.</summary>
    public static Option<T?> Choice<T>(string name, string description, IReadOnlyDictionary<string, T> choices)
        where T : struct => new(name)
        {
            Description = description,
            HelpName = string.Join('|', choices.Keys),
            CustomParser = result => choices.TryGetValue(result.Tokens[0].Value.ToLowerInvariant(), out var choice)
                ? choice
                : Refuse<T?>(result, name, $"one of {string.Join(", ", choices.Keys)}"),
        };

    /// <summary>A finite number with a decimal point. A comma is refused, as "1,250" could mean two things.</summary>
    public static double? ParseNumber(string text) =>
        double.TryParse(text.Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value) ? value : null;

    private static Option<double?> Number(string name, string description, string expected, Func<double, bool> isAllowed) => new(name)
    {
        Description = description,
        HelpName = "X",
        CustomParser = result => ParseNumber(result.Tokens[0].Value) switch
        {
            null => Refuse<double?>(result, name, "a number with a decimal point, such as 0.5"),
            { } value when !isAllowed(value) => Refuse<double?>(result, name, expected),
            var value => value,
        },
    };

    private static T? Refuse<T>(ArgumentResult result, string name, string expected)
    {
        result.AddError($"{name} is '{result.Tokens[0].Value}', but must be {expected}.");
        return default;
    }
}
