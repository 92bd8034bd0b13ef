namespace LensScanner.Cli.Rigs;

internal enum Health
{
    Ok,

    /// <summary>It could not be checked, for a reason that the message gives.</summary>
    Skipped,

    /// <summary>A scan will run, but its result could be better.</summary>
    Warning,

    /// <summary>A scan would fail, or mislead.</summary>
    Problem,
}

/// <summary>One result of <c>doctor</c>.</summary>
/// <param name="Subject">What was checked: a key of the rig file, or a word such as <c>beam</c>. Scripts rely on it.</param>
/// <param name="Message">What was found and, unless all is well, what to do.</param>
internal sealed record Finding(string Subject, Health Health, string Message);
