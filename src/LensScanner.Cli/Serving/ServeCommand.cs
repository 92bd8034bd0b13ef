using System.Text.Json.Nodes;
using LensScanner.Acquisition.Jobs;
using LensScanner.Cli.Lenses;
using LensScanner.Cli.Scanning;
using LensScanner.Cli.Shell;
using LensScanner.Cli.Transducers;
using LensScanner.Documents.Json;
using LensScanner.Metrology;
using LensScanner.Service.Hosting;
using LensScanner.Service.Runs;
using LensScanner.Simulation.Bench;

namespace LensScanner.Cli.Serving;

internal static class ServeCommand
{
    /// <summary>In s. With nobody there to start a job again, it is worth waiting longer than in the terminal.</summary>
    private const double UsualPatience = 60;

    public static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        var access = new Access(context.Get(ServingCommands.Urls) ?? Access.DefaultUrl, ReadToken(context), context.Get(ServingCommands.AllowHost));
        var (file, lab, scheme) = (RigSession.ReadRigFile(context), LensOptions.Laboratory(context), LensOptions.Scheme(context));
        var isDemonstration = context.Get(CommonOptions.Rig) is null;

        await using var session = new RigSession(context, file, pollsAmbient: false);
        using var queue = RigClaim.TakeQueue(context.DataFolder, context.Terminal.Clock);
        await using var meter = FlowWiring.Of(context, file).NewMeter(context.DataFolder);
        var unattended = session.Context with { RecoveryTimeout = TimeSpan.FromSeconds(file.Settings.Scan.Patience ?? UsualPatience) };
        using var station = new Station(new(unattended, context.DataFolder)
        {
            Meter = meter,
            Laboratory = lab,
            Tolerances = scheme,
            MountLens = file.Settings.Detector.IsSimulated ? side => Mount(session.Bench, side, isDemonstration) : null,
            SimulatedLens = isDemonstration ? SimulatedHands.DemonstrationLabel : null,
        });
        await ServiceHost.RunAsync(station, access, urls => Announce(context, urls, station.Rig.IsSimulated), context.Cancellation);
        context.Log.Information("The service has stopped");
        return ExitStatus.Done;
    }

    private static void Announce(CommandContext context, IReadOnlyList<string> urls, bool isSimulated)
    {
        context.Log.Information("Listening on {Urls}", string.Join(' ', urls));
        context.Show(
            () => new JsonObject { ["urls"] = urls.Select(url => (JsonNode)url).ToJsonArray(), ["simulated"] = isSimulated, ["data"] = context.DataFolder },
            screen => (isSimulated ? screen.Banner(RunText.SimulatedNotice) : screen)
                .Facts([.. urls.Select(url => ("Dashboard", url)), ("Data", context.DataFolder)])
                .Line("Ctrl-C makes the rig safe and ends the service. The queue goes on at the next start."));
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

    /// <summary>Begins from the rig file's lens each time, so that a restart in the middle of a certification changes nothing.</summary>
    private static void Mount(VirtualBench bench, LensSide? side, bool isDemonstration)
    {
        var hands = new SimulatedHands(bench);
        bench.Mount(bench.Truth.Tray ?? [bench.Truth.Lens]);
        if (side is not null && isDemonstration)
        {
            hands.MountDemonstrationLens();
        }

        if (side == LensSide.Back)
        {
            hands.Turn();
        }
    }
}
