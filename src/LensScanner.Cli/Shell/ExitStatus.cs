namespace LensScanner.Cli.Shell;

internal enum ExitStatus
{
    Done = 0,
    BadInput = 1,
    RigFault = 2,

    /// <summary>What shells report for a program ended by Ctrl-C.</summary>
    Interrupted = 130,
}
