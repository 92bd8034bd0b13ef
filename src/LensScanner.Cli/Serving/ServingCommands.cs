using System.CommandLine;
using LensScanner.Cli.Lenses;
using LensScanner.Cli.Shell;

namespace LensScanner.Cli.Serving;

/// <summary>Only the options are here. What needs ASP.NET is in <see cref="ServeCommand"/>, which no other command loads.</summary>
internal static class ServingCommands
{
    public static Option<string> Urls { get; } = CommonOptions.Text(
        "--urls", "URL", $"Where to listen. Any address but loopback needs a token. Default: {Service.Hosting.Access.DefaultUrl}");

    // There is no --token, as every user of the machine can read a command line.
    public static Option<string> TokenFile { get; } = CommonOptions.Text(
        "--token-file", "FILE", $"A file with the token that clients must give. Default: the variable {Service.Hosting.Access.TokenVariable}, if it is set.");

    public static Option<string[]> AllowHost { get; } = new("--allow-host")
    {
        Description = "Another host name for the service, such as that of a proxy. Requires a token.",
        HelpName = "NAME",
    };

    public static Command[] All() =>
    [
        new Command("serve", "Run a queue of jobs unattended, with a dashboard and an HTTP API.")
        {
            CommonOptions.Rig, Urls, TokenFile, AllowHost, LensOptions.ForCertificate.Single(option => option.Name == "--lab"), LensOptions.Tolerances,
            LensOptions.GuardBand, CommonOptions.Seed, CommonOptions.Data,
        }.Runs(context => ServeCommand.RunAsync(context)),
    ];
}
