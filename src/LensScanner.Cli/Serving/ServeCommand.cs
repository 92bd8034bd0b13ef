using LensScanner.Acquisition.Certifying;
using LensScanner.Cli.Lenses;
using LensScanner.Cli.Scanning;
using LensScanner.Cli.Shell;
using LensScanner.Metrology;
using LensScanner.Service.Hosting;

namespace LensScanner.Cli.Serving;

internal static class ServeCommand
{
    public static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        var access = new Access(context.Get(ServingCommands.Urls) ?? Access.DefaultUrl, ReadToken(context), context.Get(ServingCommands.AllowHost));
        var file = RigSession.ReadRigFile(context);
        var certificates = new CertificateSettings(LensOptions.Laboratory(context), LensOptions.Scheme(context));
        var hands = new SimulatedHands(isDemonstration: context.Get(CommonOptions.Rig) is null);

        await using var session = RigSession.ForService(context, file, hands.Mount);
        var parts = new ServiceParts(session.Engine, context.Log) { Meter = session.Meter, Certificates = certificates, SimulatedLens = hands.Label };
        await ServiceHost.RunAsync(parts, access, urls => Announce(context, urls, session.Engine.Rig.IsSimulated), context.Cancellation);
        context.Log.Information("The service has stopped");
        return ExitStatus.Done;
    }

    private static void Announce(CommandContext context, IReadOnlyList<string> urls, bool isSimulated)
    {
        context.Log.Information("Listening on {Urls}", string.Join(' ', urls));
        context.Show(
            () => new ServeAnswer(urls, isSimulated, context.DataFolder),
            screen => (isSimulated ? screen.Banner(SimulatedRig.Notice) : screen)
                .Facts([.. urls.Select(url => ("Dashboard", url)), ("Data", context.DataFolder)])
                .Line("Ctrl-C makes the rig safe and stops the service. The queue continues at the next start."));
    }

    private static string? ReadToken(CommandContext context)
    {
        if (context.Get(ServingCommands.TokenFile) is not { } path)
        {
            return Environment.GetEnvironmentVariable(Access.TokenVariable)?.Trim() is { Length: > 0 } token ? token : null;
        }

        // More than any token is read, and no more, so that a wrong file is refused at once.
        using var reader = File.Exists(path) ? new StreamReader(path) : throw new BadInputException($"{path}: there is no such token file.");
        var text = new char[4096];
        return new string(text, 0, reader.ReadBlock(text)).Trim();
    }
}
