using LensScanner.Cli.Cameras;
using LensScanner.Cli.Shell;
using LensScanner.Devices;
using LensScanner.Devices.Cameras.Http;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Simulation;
using LensScanner.Simulation.Bench;
using Serilog.Core;

namespace LensScanner.Cli.Rigs;

/// <summary>Asks each device what it is, and finds out why where it does not say.</summary>
internal sealed class DeviceChecks(CommandContext context, RigFile file, BenchTruth truth)
{
    /// <summary>Each failed try would be logged, and the findings say it better.</summary>
    private readonly Serilog.ILogger _log = context.Get(CommonOptions.Verbose) ? context.Log : Logger.None;

    public bool FoundSimulator { get; private set; }

    public async Task<List<Finding>> RunAsync(bool withBeam)
    {
        var bench = new VirtualBench(file.Settings, truth, context.Terminal.Clock, context.Get(CommonOptions.Seed));
        var answers = new List<Answer>();
        var light = new List<Finding>();
        await using (var rig = RigFactory.Create(bench, _log, EvenIfUnusable(CameraWiring.For(file, bench)), context.Trace))
        {
            var ports = file.Settings.Devices.GroupBy(device => device.Settings.ControllerName(device.Role), device => device.Role);
            answers.AddRange((await Task.WhenAll(ports.Select(roles => IdentifyAsync(rig, roles)))).SelectMany(port => port));
            FoundSimulator = rig.IsSimulated;
            var silent = answers.Where(answer => answer.Finding.Health is Health.Problem or Health.Skipped).Select(answer => answer.Role).ToHashSet();
            light.AddRange(withBeam
                ? await BeamChecks.RunAsync(rig, silent, context.Terminal.Clock, context.Cancellation)
                : [new("beam", Health.Skipped, "The laser was left off, as asked.")]);
            light.AddRange((await rig.MakeSafeAsync()).Select(danger => new Finding("safety", Health.Problem, danger)));
        }

        // Only now, with the rig's own ports closed, can they be opened in other protocols.
        return [.. await Task.WhenAll(answers.OrderBy(answer => answer.Role).Select(AdviseAsync)), .. light];
    }

    /// <summary>A camera without its calibration stops a scan from being set up. Here it is one finding among the others.</summary>
    private static CameraFactory EvenIfUnusable(CameraFactory create) => (settings, screen) =>
    {
        try
        {
            return create(settings, screen);
        }
        catch (Exception error) when (error is RigFileException or BadInputException or IOException or UnauthorizedAccessException)
        {
            var absent = settings.IsSimulated || CameraAddress.Is(settings.Port) || File.Exists(settings.Port)
                ? ""
                : $" There is also no camera on {settings.Port}.";
            return new UnusableCamera(new(error.Message + absent));
        }
    };

    private static bool CouldNotOpen(Exception? error) => error is not null && (error is IOException || CouldNotOpen(error.InnerException));

    private static string PortsPresent()
    {
        const string StableNames = "/dev/serial/by-id";

        // Linux lists dozens of built-in ports that are seldom there.
        var names = Directory.Exists(StableNames)
            ? Directory.GetFiles(StableNames)
            : [.. System.IO.Ports.SerialPort.GetPortNames().Where(name => !name.StartsWith("/dev/ttyS", StringComparison.Ordinal))];
        return names.Length == 0 ? "No USB serial port is present." : $"The ports present are {string.Join(", ", names.Order(StringComparer.Ordinal))}.";
    }

    private async Task<List<Answer>> IdentifyAsync(Rig rig, IEnumerable<Role> onOnePort)
    {
        var answers = new List<Answer>();
        foreach (var role in onOnePort)
        {
            if (answers is [{ Fault: not null, Role: var first }, ..])
            {
                answers.Add(new(role, new(role.Key(), Health.Skipped, $"It is on the same port as the {first.InWords()}.")));
                continue;
            }

            try
            {
                var identity = await rig.IdentifyAsync(role, context.Cancellation);
                var found = $"{identity.Description}, on {file.Settings.DeviceFor(role)!.Port}. {identity.Caution}".TrimEnd();
                answers.Add(new(role, new(role.Key(), identity.Caution is null ? Health.Ok : Health.Warning, found)));
            }
            catch (RigFaultException fault)
            {
                // Where another device has answered on this port, the port is right.
                answers.Add(new(role, new(role.Key(), Health.Problem, fault.Message), answers.Count == 0 ? fault : null));
            }
        }

        return answers;
    }

    private async Task<Finding> AdviseAsync(Answer answer)
    {
        var device = file.Settings.DeviceFor(answer.Role)!;
        var advice = answer.Fault is null || device.IsSimulated || !Drivers.IsSerial(device.Driver) ? ""
            : !CouldNotOpen(answer.Fault) ? await WhatIsThereAsync(device)
            : device.Port.Contains("://", StringComparison.Ordinal) || File.Exists(device.Port) ? ""
            : PortsPresent();
        return answer.Finding with { Message = $"{answer.Finding.Message} {advice}".TrimEnd() };
    }

    private async Task<string> WhatIsThereAsync(DeviceSettings device)
    {
        var environment = new RigEnvironment(context.Terminal.Clock, _log) { Trace = context.Trace };
        if (await PortProbe.FindAsync(device.Port, environment, context.Cancellation) is not var (driver, identity))
        {
            return "Nothing there answers to any other driver either.";
        }

        FoundSimulator |= identity.IsSimulated;
        var found = $"What is there is \"{identity.Description}\"";
        return driver == device.Driver
            ? device is { Baud: null, Address: null or 1 } ? "" : $"{found}, at the maker's baud rate and address: check \"baud\" and \"address\"."
            : file.Settings.Devices.Where(other => other.Settings.Driver == driver).Select(other => other.Role.Key()).FirstOrDefault() is { } owner
                ? $"{found}, so this is probably the port of \"{owner}\"."
                : $"{found}, whose driver is \"{driver}\".";
    }

    /// <param name="Fault">Set where the port itself is in doubt.</param>
    private sealed record Answer(Role Role, Finding Finding, RigFaultException? Fault = null);

    private sealed class UnusableCamera(RigFaultException why) : IDetector, IDevice
    {
        public double HalfWidth => 0;

        public Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation) => throw why;

        public Task<SpotReading> ReadAsync(CancellationToken cancellation) => throw why;
    }
}
