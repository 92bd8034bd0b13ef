namespace LensScanner.Benchmarks;

/// <summary>A measurement that the manual quotes. Every class that implements this becomes a command.</summary>
internal interface IStudy
{
    string Name { get; }

    string Description { get; }

    /// <summary>Prints the figures, as a Markdown table where they make one.</summary>
    /// <param name="count">How many scans, kills or the like to make, where the default is not wanted.</param>
    /// <returns>Whether every check of correctness held.</returns>
    Task<bool> RunAsync(int? count);
}
