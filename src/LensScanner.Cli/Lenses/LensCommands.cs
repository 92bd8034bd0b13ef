using System.CommandLine;

namespace LensScanner.Cli.Lenses;

internal static class LensCommands
{
    public static Command[] All() => [PowerCommand.Create(), CertifyCommand.Create(), CertificateCommand.Create()];
}
