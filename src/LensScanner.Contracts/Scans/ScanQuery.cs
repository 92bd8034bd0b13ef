using System.ComponentModel;
using System.Globalization;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;

namespace LensScanner.Contracts;

/// <summary>Which runs to list. What is null selects all.</summary>
internal sealed record ScanQuery
{
    /// <summary>Any part of the lens's name, in any case.</summary>
    public string? Search { get; init; }

    /// <summary>The lens's whole name.</summary>
    public string? Lens { get; init; }

    public string? Batch { get; init; }

    public DateTimeOffset? Since { get; init; }

    public DateTimeOffset? Until { get; init; }

    public Verdict? Verdict { get; init; }
}

[Description("A page of a selection, newest first.")]
internal sealed record ScanList(IReadOnlyList<ScanSummary> Scans, [property: Description("How many the whole selection has.")] int Total, int Offset);

/// <summary>The answer of <c>runs list</c>.</summary>
internal sealed record RunList(IReadOnlyList<ScanSummary> Runs, int Total, int Offset);

[Description("The scans of a tray, in the order of its table.")]
internal sealed record BatchAnswer(string Batch, IReadOnlyList<ScanSummary> Scans)
{
    [Description("The path of the table of results, if the command wrote one.")]
    public string? Csv { get; init; }

    [Description("The path of the page of results, if the command wrote one.")]
    public string? Report { get; init; }

    public ColumnsAnswer? Columns { get; init; }

    [Description("About the reading of the table. Each scan has its own.")]
    public IReadOnlyList<Metrology.Warning> Warnings { get; init; } = [];
}

[Description("The names of the newest batches.")]
internal sealed record BatchList(IReadOnlyList<string> Batches);

/// <summary>The answer of <c>backup</c>.</summary>
internal sealed record BackupAnswer(string Folder, int Runs, int Recordings, int Certificates);

/// <summary>The answer of <c>monitor prune</c>.</summary>
internal sealed record PruneAnswer(IReadOnlyList<string> Pruned, long Samples);

/// <summary>A time as users type it: ISO 8601 alone, as 01/02/2026 could mean two days. It is UTC unless it has an offset.</summary>
internal static class TypedTime
{
    /// <param name="name">What a refusal calls it.</param>
    /// <param name="isEnd">Whether a bare date stands for the end of its day, and not the start.</param>
    public static DateTimeOffset? Parse(string? text, string name, bool isEnd = false)
    {
        if (string.IsNullOrEmpty(text))
        {
            return null;
        }

        if (text is not [_, _, _, _, '-', ..] || !DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time))
        {
            throw new BadInputException($"{name} is '{text}', but must be a time such as 2026-03-01 or 2026-03-01T08:30.");
        }

        var isBareDate = DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out _);
        return isEnd && isBareDate ? time.AddTicks(TimeSpan.TicksPerDay - 1) : time;
    }
}
