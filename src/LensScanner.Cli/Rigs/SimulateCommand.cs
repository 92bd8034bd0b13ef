using System.CommandLine;
using LensScanner.Cli.Cameras;
using LensScanner.Cli.Shell;
using LensScanner.Devices.Rigs;
using LensScanner.Documents;
using LensScanner.Metrology;
using LensScanner.Simulation;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Hosting;

namespace LensScanner.Cli.Rigs;

/// <summary>Puts a rig's simulated devices on ports that any program can open, until it is interrupted.</summary>
internal static class SimulateCommand
{
    private const string DefaultFile = "simulated-rig.json";

    /// <summary>The first line of a file that lasts as long as its ports. No other file is overwritten.</summary>
    private const string Mark = "// `lensscanner simulate` wrote this for its ports, and will overwrite or remove it. Nothing here is hardware.";

    private const string CopyHeading = "// A simulated copy of a rig, yours to edit. Nothing here is hardware.";

    private static readonly Option<string> Rig = CommonOptions.Text(
        "--rig", "FILE", "The rig to simulate. If there is no such file, the default rig is simulated and its rig file is written there.");

    private static readonly Option<string> Save = CommonOptions.Text("--save", "FILE", $"Where to write the rig file. Default: {DefaultFile}");
    private static readonly Option<bool> Tcp = new("--tcp") { Description = "Use loopback TCP ports, as on systems without ptys." };
    private static readonly Option<bool> InProcess = new("--in-process")
    {
        Description = "Open no ports. Write a rig file whose devices are simulated inside the command that reads it, and exit.",
    };

    public static Command Create() => new Command("simulate", "Put simulated devices on ports, and write the rig file for them.")
    {
        Rig, Save, Tcp, InProcess, CommonOptions.Seed,
    }.Runs(RunAsync);

    private static async Task<ExitStatus> RunAsync(CommandContext context)
    {
        var (source, target) = (context.Get(Rig), context.Get(Save)) switch
        {
            ({ } rig, null) when MayWrite(rig) => (null, rig),
            var (rig, save) => (rig, save ?? DefaultFile),
        };
        var file = SimulatedCopy.Of(source is null ? RigTemplates.Default : RigFile.Load(source));
        var truth = BenchTruth.From(file);
        var copy = $"{CopyHeading}\n{file.ToJsonWithSimulation()}\n";
        if (!MayWrite(target) && !(context.Get(InProcess) && SmallText(target) == copy))
        {
            throw new BadInputException($"{target} already exists; remove it, or name another file with {Save.Name}.");
        }

        if (!context.Get(InProcess))
        {
            await HostAsync(context, file, truth, target);
        }
        else if (context.Get(Tcp) || context.Get(CommonOptions.Seed) is not null)
        {
            throw new BadInputException($"{InProcess.Name} only writes a file, so it takes neither {Tcp.Name} nor {CommonOptions.Seed.Name}.");
        }
        else
        {
            Show(context, CommandContext.Save(target, copy), file.Settings, seed: null, []);
        }

        return ExitStatus.Done;
    }

    private static async Task HostAsync(CommandContext context, RigFile file, BenchTruth truth, string target)
    {
        var bench = new VirtualBench(SimulatedCopy.ForHosting(file.Settings), truth, context.Terminal.Clock, context.Get(CommonOptions.Seed));
        using var links = context.Get(Tcp) || !SimulatorHost.HasPtys ? null : new PortFolder(target);
        using var host = links is null ? SimulatorHost.OnLoopback(bench) : SimulatorHost.OnPtys(bench, links.Path);
        using var calibrations = new HostedCalibrations(host.Settings, target);

        // The sensors are simulated by the process that reads them, so it is told of their air. It is told nothing of the lens.
        var air = file.Simulation?.Only("flow", "temperature");
        var onPorts = file with { Settings = calibrations.Settings, Simulation = host.Settings.Sensors is null ? null : air };
        var text = $"{Mark}\n{onPorts.ToJsonWithSimulation()}\n";
        var saved = CommandContext.Save(target, text);
        Show(context, saved, host.Settings, bench.Seed, [.. Remarks(file.Settings, host.Settings)]);
        await Task.Delay(Timeout.Infinite, context.Cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // Its ports are about to go, and another program could be given their names. A file changed since is someone else's.
        if (SmallText(saved) == text)
        {
            File.Delete(saved);
        }
    }

    private static bool MayWrite(string path) => !Path.Exists(path) || SmallText(path).StartsWith(Mark, StringComparison.Ordinal);

    private static string SmallText(string path) =>
        File.Exists(path) && new FileInfo(path).Length is > 0 and <= RigFile.MaxBytes ? File.ReadAllText(path) : "";

    private static IEnumerable<Warning> Remarks(RigSettings asked, RigSettings hosted) => asked.Devices
        .Select(device => (device.Role, Asked: device.Settings.Driver, Hosted: hosted.DeviceFor(device.Role)!.Driver))
        .Where(device => device.Asked != device.Hosted)
        .Select(device => new Warning(
            "stand-in",
            $"The {device.Role.InWords()} ({device.Asked}) has no serial port, so it is replaced by a {device.Hosted}. {InProcess.Name} simulates the part itself."));

    /// <param name="seed">Null where nothing runs.</param>
    private static void Show(CommandContext context, string file, RigSettings rig, int? seed, Warning[] warnings) => context.Show(
        () => new SimulateAnswer(
            file, Simulated: true, seed, [.. rig.Devices.Select(device => new SimulatedDevice(device.Role.Key(), device.Settings.Driver, device.Settings.Port))], warnings),
        screen =>
        {
            string[][] rows = [.. rig.Devices.Select(device => new[] { device.Role.InWords(), device.Settings.Driver, device.Settings.Port })];
            screen.Banner("SIMULATED devices").Table(new TextTable(["device", "driver", "port"], rows, TextColumns: 3)).Warnings(warnings);
            screen.Line($"Scan them with: lensscanner scan --rig {file}");
            _ = seed is null ? screen : screen.Line(Invariant($"The seed is {seed}. Press Ctrl-C to stop."));
        });
}
