using LensScanner.Documents;
using LensScanner.Metrology;
using Spectre.Console;

namespace LensScanner.Cli.Shell;

/// <summary>Results as a person reads them. Everything given to it is text, never markup or control codes.</summary>
internal sealed class Screen(TextWriter writer, bool isScreen)
{
    public IAnsiConsole Console { get; } = NewConsole(writer, isScreen);

    /// <summary>Text with anything that could steer a terminal, or forge a line, replaced.</summary>
    public static string Printable(string text) => string.Concat(text.Select(character => char.IsControl(character) ? '\uFFFD' : character));

    public static IAnsiConsole NewConsole(TextWriter writer, bool isScreen)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = isScreen ? AnsiSupport.Detect : AnsiSupport.No,
            ColorSystem = isScreen ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
            Interactive = isScreen ? InteractionSupport.Yes : InteractionSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });

        // Lines bound for a file or a pipe are left whole.
        console.Profile.Width = isScreen ? Math.Max(console.Profile.Width, 40) : 10_000;
        return console;
    }

    /// <summary>Draws on no screen, so that the drawing code is loaded when it is needed.</summary>
    public static void Prepare() => new Screen(TextWriter.Null, isScreen: false).Headline("R", "u").Facts([("name", "value")]).Warnings([new("code", "text")]);

    public Screen Line(string text = "") => Write(text, Style.Plain);

    /// <summary>A notice that cannot be missed.</summary>
    public Screen Banner(string text) => Write(text, new Style(Color.Yellow, decoration: Decoration.Bold));

    public Screen Headline(string result, string detail)
    {
        Console.Write(new Text(Printable(result), new Style(Color.Green, decoration: Decoration.Bold)));
        return Line($"  ({detail})");
    }

    public Screen Facts(IEnumerable<(string Name, string Value)> facts)
    {
        var all = facts.ToList();
        var width = all.Select(fact => fact.Name.Length).DefaultIfEmpty().Max();

        // Not a grid, which would break a long path across lines.
        all.ForEach(fact => writer.WriteLine(Printable($"{fact.Name.PadRight(width)}  {fact.Value}")));
        return this;
    }

    /// <param name="ifEmpty">Said in place of a table with no rows.</param>
    public Screen TableOr(TextTable table, string ifEmpty) => table.Rows.Count > 0 ? Table(table) : Line(ifEmpty);

    public Screen Table(TextTable table)
    {
        // On a narrow screen the borders go first. Then words wrap, but never a number or an id.
        var width = table.Headings.Select((heading, column) => table.Rows.Select(row => row[column].Length).Append(heading.Length).Max() + 3).Sum() + 1;
        var isNarrow = width > Console.Profile.Width;
        var drawn = new Table().Border(isNarrow ? TableBorder.None : TableBorder.Rounded).BorderColor(Color.Grey);
        foreach (var (column, heading) in table.Headings.Index())
        {
            var text = new Text(Printable(heading), new Style(decoration: Decoration.Bold));
            var isText = column < table.TextColumns;
            var hasWords = isText && table.Rows.Any(row => row[column].Contains(' ', StringComparison.Ordinal));
            drawn.AddColumn(new TableColumn(text)
            {
                Alignment = isText ? Justify.Left : Justify.Right,
                NoWrap = isNarrow && !hasWords && Console.Profile.Width >= 80,
                Padding = new Padding(isNarrow ? 0 : 1, 0, 1, 0),
            });
        }

        foreach (var row in table.Rows)
        {
            drawn.AddRow(row.Select(cell => new Text(Printable(cell))));
        }

        Console.Write(drawn);
        return this;
    }

    public Screen Warnings(IEnumerable<Warning> warnings)
    {
        foreach (var warning in warnings)
        {
            Write($"warning: {warning.Message}", new Style(Color.Yellow));
        }

        return this;
    }

    private Screen Write(string text, Style style)
    {
        Console.Write(new Text(Printable(text), style));
        Console.WriteLine();
        return this;
    }
}
