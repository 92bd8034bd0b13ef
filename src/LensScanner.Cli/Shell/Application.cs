using System.CommandLine;
using System.CommandLine.Help;
using LensScanner.Acquisition.Engine;
using LensScanner.Cli.Cameras;
using LensScanner.Cli.Fitting;
using LensScanner.Cli.Lenses;
using LensScanner.Cli.Monitoring;
using LensScanner.Cli.Rigs;
using LensScanner.Cli.Scanning;
using LensScanner.Cli.Serving;
using LensScanner.Cli.Transducers;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;

namespace LensScanner.Cli.Shell;

/// <summary>Parses a command line, runs its command, and turns what went wrong into one sentence and an exit status.</summary>
internal static class Application
{
    public static async Task<int> RunAsync(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        var parsed = Parse(arguments);
        using var context = new CommandContext(parsed, terminal, arguments.Contains(CommonOptions.Json.Name), cancellation);
        if (parsed.Errors.Count > 0 && parsed.Action is not HelpAction)
        {
            var problem = parsed.UnmatchedTokens is [var unknown, ..] ? $"'{unknown}' is not a command, option or argument here." : parsed.Errors[0].Message;
            return (int)Fail(context, ExitStatus.BadInput, $"{problem} See --help.");
        }

        if (parsed.Action is not CommandAction action)
        {
            return parsed.Invoke(new InvocationConfiguration { Output = terminal.Out, Error = terminal.Error });
        }

        return (int)await RunGuardedAsync(action, context);
    }

    public static ParseResult Parse(string[] arguments)
    {
        var root = new RootCommand("Measures the curvature of lenses by laser reflection, with an uncertainty you can sign.")
        {
            CommonOptions.Json,
            CommonOptions.Verbose,
        };

        // Making every command would take a fifth of a short one's time.
        var named = Commands().FirstOrDefault(command => command.Name == arguments.FirstOrDefault());
        Array.ForEach<Command>(named is null ? [.. Commands()] : [named], root.Add);

        // An argument that begins with @ is a name like any other, and not a file of further arguments.
        return root.Parse(arguments is [] ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
    }

    private static IEnumerable<Command> Commands() => new Func<Command[]>[]
    {
        () => [ScanCommand.Create(), FitCommand.Create(), LineCommand.Create()],
        () => [RunsCommand.Create(), MonitorCommand.Create(), RigCommand.Create(), BackupCommand.Create()],
        ServingCommands.All,
        RigCommands.All,
        CameraCommands.All,
        LensCommands.All,
        TransducerCommands.All,
    }.SelectMany(make => make()).Select(WithTrace);

    private static Command WithTrace(Command command)
    {
        if (command.Options.Contains(CommonOptions.Rig))
        {
            command.Add(CommonOptions.Trace);
        }

        foreach (var part in command.Subcommands)
        {
            WithTrace(part);
        }

        return command;
    }

    private static async Task<ExitStatus> RunGuardedAsync(CommandAction action, CommandContext context)
    {
        try
        {
            return await action.RunAsync(context);
        }
        catch (OperationCanceledException) when (context.Cancellation.IsCancellationRequested)
        {
            return Fail(context, ExitStatus.Interrupted, "Interrupted.");
        }
        catch (Exception error) when (StatusOf(error) is { } status)
        {
            return Fail(context, status, error.Message);
        }
    }

    private static ExitStatus? StatusOf(Exception error) => error switch
    {
        RigFaultException => ExitStatus.RigFault,
        BadInputException or RigFileException or ConflictException or NotFoundException or IOException or UnauthorizedAccessException => ExitStatus.BadInput,
        _ => null,
    };

    private static ExitStatus Fail(CommandContext context, ExitStatus status, string message)
    {
        context.Terminal.Error.WriteLine($"error: {Screen.Printable(message)}");
        if (context.WantsJson && !context.HasWrittenJson)
        {
            context.WriteJson(new ErrorAnswer(message));
        }

        return status;
    }
}
