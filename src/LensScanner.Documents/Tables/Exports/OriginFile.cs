namespace LensScanner.Documents.Tables;

/// <summary>What is peculiar to the header of a worksheet from Origin. Its rows of units and comments are read as any others are.</summary>
internal static class OriginFile
{
    public static Heading[] Interpret(Heading[] headings) => headings switch
    {
        // The labels of the header rows stand over the row numbers.
        [{ Text: "Long Name" }, .. var rest] => [Heading.Of("", ""), .. rest],

        // Columns with no long name have a letter and their part in a plot: A(X), B(Y), C(yEr±).
        [{ Text: "A(X)" }, ..] => Array.ConvertAll(headings, heading => Heading.Of(heading.Text, "") with { Alias = PartInPlot(heading.Text) }),
        _ => headings,
    };

    private static string? PartInPlot(string text) => text[(text.IndexOf('(') + 1)..] switch
    {
        "X)" => "x",
        "Y)" => "y",
        ['x', 'E', 'r', ..] => "u_x",
        ['y', 'E', 'r', ..] => "u_y",
        _ => null,
    };
}
