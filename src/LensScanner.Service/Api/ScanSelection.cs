using System.Reflection;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;
using Microsoft.AspNetCore.Http;

namespace LensScanner.Service.Api;

/// <summary>The keys of a query string that choose scans. With none of them, all are chosen.</summary>
/// <remarks>It binds itself because the OpenAPI generator fails on an [AsParameters] record in a precompiled route.</remarks>
internal sealed record ScanSelection(ScanQuery Query) : IBindableFromHttpContext<ScanSelection>
{
    public static readonly (string Name, string Description)[] Keys =
    [
        ("search", "Any part of the lens's name, ignoring case."),
        ("lens", "The lens's whole name."),
        ("batch", "The batch's name."),
        ("since", "A day or a time in ISO 8601. It is UTC unless it has an offset."),
        ("until", "The same. A day counts to its end."),
        ("verdict", "pass, fail or undecided."),
    ];

    public static ValueTask<ScanSelection?> BindAsync(HttpContext context, ParameterInfo parameter)
    {
        var query = new ScanQuery
        {
            Search = Given("search"),
            Lens = Given("lens"),
            Batch = Given("batch"),
            Since = TypedTime.Parse(Given("since"), "\"since\""),
            Until = TypedTime.Parse(Given("until"), "\"until\"", isEnd: true),
            Verdict = Given("verdict") is { } word ? VerdictOf(word) : null,
        };
        return new(new ScanSelection(query));

        string? Given(string key) => context.Request.Query[key].ToString() is { Length: > 0 } text ? text : null;
    }

    private static Verdict VerdictOf(string word) => Enum.GetValues<Verdict>().Cast<Verdict?>().FirstOrDefault(verdict => verdict!.Word() == word)
        ?? throw new BadInputException($"\"verdict\" is '{word}', but must be pass, fail or undecided.");
}
