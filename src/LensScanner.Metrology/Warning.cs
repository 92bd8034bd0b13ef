namespace LensScanner.Metrology;

/// <summary>Something the user must know before trusting a result.</summary>
/// <param name="Code">A stable kebab-case name that scripts can test for.</param>
/// <param name="Message">What was seen, and what to do about it.</param>
public sealed record Warning(string Code, string Message);
