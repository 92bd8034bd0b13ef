using System.CommandLine;
using System.CommandLine.Invocation;

namespace LensScanner.Cli.Shell;

/// <summary>What a command does. <see cref="Application"/> runs it, with a context that System.CommandLine has no place for.</summary>
internal sealed class CommandAction(Func<CommandContext, Task<ExitStatus>> run) : AsynchronousCommandLineAction
{
    public Task<ExitStatus> RunAsync(CommandContext context) => run(context);

    public override Task<int> InvokeAsync(ParseResult parseResult, CancellationToken cancellationToken = default) =>
        throw new NotSupportedException("Commands are run through Application.");
}

internal static class CommandActions
{
    public static Command Runs(this Command command, Func<CommandContext, Task<ExitStatus>> run)
    {
        command.Action = new CommandAction(run);
        return command;
    }

    /// <summary>For a command that only computes. Ctrl-C need not wait for it, as it has nothing to wind down.</summary>
    public static Command Runs(this Command command, Action<CommandContext> run) => command.Runs(async context =>
    {
        await Task.Run(() => run(context)).WaitAsync(context.Cancellation);
        return ExitStatus.Done;
    });
}
