namespace LensScanner.Cli.Shell;

/// <summary>What a command has of the world outside it, so that tests can give it another.</summary>
internal sealed record Terminal(TextWriter Out, TextWriter Error, Func<string?> ReadLine, TimeProvider Clock)
{
    /// <summary>Whether a person is reading standard output, so that it may have colour and must fit their window.</summary>
    public bool OutIsScreen { get; init; }

    public bool ErrorIsScreen { get; init; }

    public static Terminal OfProcess() => new(Console.Out, Console.Error, Console.ReadLine, TimeProvider.System)
    {
        OutIsScreen = !Console.IsOutputRedirected,
        ErrorIsScreen = !Console.IsErrorRedirected,
    };
}
