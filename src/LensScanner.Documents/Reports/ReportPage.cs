using System.Net;
using System.Text;
using LensScanner.Metrology;

namespace LensScanner.Documents.Reports;

/// <summary>One self-contained HTML page, built from the top down. Everything given to it is text, and is escaped here.</summary>
internal sealed class ReportPage(string title, string subtitle)
{
    private readonly StringBuilder _body = new();
    private int _figures;

    /// <summary>The markup of what has been added, without the page around it.</summary>
    public string Body => _body.ToString();

    /// <summary>A notice that cannot be missed, on the screen or on paper.</summary>
    public ReportPage Banner(string text) => Add($"<p class=\"banner\" role=\"note\">{Escape(text)}</p>");

    /// <summary>The result, in large type.</summary>
    public ReportPage Headline(string result, string detail) =>
        Add($"<div class=\"headline\"><strong>{Escape(result)}</strong><span>{Escape(detail)}</span></div>");

    public ReportPage Section(string heading) => Add($"<h2>{Escape(heading)}</h2>");

    public ReportPage Paragraph(string text) => Add($"<p>{Escape(text)}</p>");

    public ReportPage Verbatim(string text) => Add($"<pre>{Escape(text)}</pre>");

    /// <summary>Long text that stays out of the way until it is asked for.</summary>
    public ReportPage Folded(string summary, string text) => Add($"<details><summary>{Escape(summary)}</summary>").Verbatim(text).Add("</details>");

    public ReportPage Facts(IEnumerable<(string Name, string Value)> facts) =>
        Add($"<dl>{string.Concat(facts.Select(fact => $"<dt>{Escape(fact.Name)}</dt><dd>{Escape(fact.Value)}</dd>"))}</dl>");

    public ReportPage Warnings(IReadOnlyCollection<Warning> warnings) => warnings.Count == 0
        ? this
        : Add($"<ul class=\"warnings\">{string.Concat(warnings.Select(warning => $"<li>{Escape(warning.Message)}</li>"))}</ul>");

    public ReportPage Table(TextTable table)
    {
        var rows = string.Concat(table.Rows.Select(row => Row(row, "td")));
        return Add($"<div class=\"table\"><table><thead>{Row(table.Headings, "th")}</thead><tbody>{rows}</tbody></table></div>");

        string Row(IReadOnlyList<string> cells, string tag) => "<tr>" + string.Concat(cells.Select((cell, column) =>
            $"<{tag}{(column < table.TextColumns ? "" : " class=\"number\"")}>{Escape(cell)}</{tag}>")) + "</tr>\n";
    }

    /// <summary>Draws the chart, and disposes it.</summary>
    public ReportPage Figure(Chart chart, string caption)
    {
        using (chart)
        {
            var svg = chart.ToSvg(idPrefix: Invariant($"f{++_figures}-"));
            return Add($"<figure>{chart.ToLegend()}<div role=\"img\" aria-label=\"{Escape(caption)}\">{svg}</div><figcaption>{Escape(caption)}</figcaption></figure>");
        }
    }

    public string ToHtml() => $"""
        <!doctype html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
        <title>{Escape(title)}</title>
        <style>{StyleSheet()}</style>
        </head>
        <body>
        <header><h1>{Escape(title)}</h1><p>{Escape(subtitle)}</p></header>
        <main>
        {_body}</main>
        <footer>LensScanner {typeof(ReportPage).Assembly.GetName().Version?.ToString(3)}</footer>
        </body>
        </html>

        """;

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private static string StyleSheet()
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream("report.css")!);
        return reader.ReadToEnd();
    }

    private ReportPage Add(string html)
    {
        _body.Append(html).Append('\n');
        return this;
    }
}
