using System.CommandLine.Help;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using LensScanner.Cli.Shell;

namespace LensScanner.Cli.Tests;

/// <summary>The manual's links and commands. <c>.ci/try-manual</c> runs the commands that need no hardware.</summary>
public sealed partial class ManualTests
{
    private static readonly string[] Folders = ["", "docs", "hardware"];

    public static TheoryData<string> Pages =>
        [.. Folders.SelectMany(folder => Directory.GetFiles(Checkout.PathOf(folder), "*.md").Select(page => Path.Combine(folder, Path.GetFileName(page))))];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_link_leads_to_a_file_and_a_heading(string page)
    {
        var path = Checkout.PathOf(page);
        var targets = Link().Matches(ProseOf(path)).Select(link => link.Groups[1].Value).Where(target => !target.Contains("://", StringComparison.Ordinal));

        Assert.DoesNotContain(targets, target => !Exists(path, target));
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_command_is_one_that_the_tool_takes(string page)
    {
        var text = File.ReadAllText(Checkout.PathOf(page)).ReplaceLineEndings("\n").Replace("\\\n", "", StringComparison.Ordinal);

        Assert.All(Command().Matches(text), command =>
        {
            var parsed = Application.Parse([.. CommandLineParser.SplitCommandLine(command.Groups[1].Value)]);
            Assert.Empty(parsed.Action is HelpAction ? [] : parsed.Errors);
        });
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_option_in_the_text_is_one_that_some_command_has(string page)
    {
        var known = OptionsOf(Application.Parse([]).RootCommandResult.Command).ToHashSet();

        Assert.Empty(InlineOption().Matches(ProseOf(Checkout.PathOf(page))).Select(option => option.Groups[1].Value).Except(known));
    }

    private static IEnumerable<string> OptionsOf(System.CommandLine.Command command) =>
        command.Options.SelectMany(option => option.Aliases.Append(option.Name)).Concat(command.Subcommands.SelectMany(OptionsOf));

    private static bool Exists(string page, string target)
    {
        var parts = target.Split('#');
        var file = parts[0] == "" ? page : Path.Combine(Path.GetDirectoryName(page)!, parts[0]);
        return Path.Exists(file) && (parts.Length == 1 || Heading().Matches(ProseOf(file)).Any(heading => AnchorOf(heading.Groups[1].Value) == parts[1]));
    }

    private static string ProseOf(string page) => CodeBlock().Replace(File.ReadAllText(page), "");

    /// <summary>As GitHub makes it.</summary>
    private static string AnchorOf(string heading) => Punctuation().Replace(heading.Trim().ToLowerInvariant(), "").Replace(' ', '-');

    [GeneratedRegex(@"\]\(([^)\s]+)\)")]
    private static partial Regex Link();

    [GeneratedRegex("`(--[a-z][a-z0-9-]*)[ `]")]
    private static partial Regex InlineOption();

    [GeneratedRegex("^#+ (.+)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex("```.*?```", RegexOptions.Singleline)]
    private static partial Regex CodeBlock();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex Punctuation();

    /// <summary>Up to a comment, a pipe or a redirection.</summary>
    [GeneratedRegex(@"^ *lensscanner ([^#|>\n]+)", RegexOptions.Multiline)]
    private static partial Regex Command();
}
