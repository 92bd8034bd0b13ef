using System.CommandLine;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Scans;
using LensScanner.Metrology;

namespace LensScanner.Cli.Scanning;

/// <summary>The commands that add to a run's record.</summary>
internal static class NoteCommands
{
    private static readonly Argument<string> Text = new("TEXT") { Description = "The note." };

    public static Option<string> Reason { get; } = CommonOptions.Text("--reason", "TEXT", "The reason, which is stored permanently.");

    public static Command Note() => new Command("note", "Add a note to a run.") { RunsCommand.Id, Text, OperatorOption.Option, CommonOptions.Data }
        .Runs(context => Add(context, NoteKind.Note, new() { Text = context.Get(Text), Operator = OperatorOption.Read(context) }));

    public static Command Void() => WithReason("void", "Void a run. It is kept, but gets no verdict and no certificate.", NoteKind.Void);

    public static Command Accept() => WithReason("accept", "Accept a run despite its warnings, so that it gets a pass or fail.", NoteKind.Accept);

    public static NoteRequest ReadReason(CommandContext context) =>
        new() { Text = context.Get(Reason) ?? throw new BadInputException("Give a reason with --reason."), Operator = OperatorOption.Read(context) };

    private static Command WithReason(string name, string description, NoteKind kind) =>
        new Command(name, description) { RunsCommand.Id, Reason, OperatorOption.Option, CommonOptions.Data }.Runs(context => Add(context, kind, ReadReason(context)));

    private static void Add(CommandContext context, NoteKind kind, NoteRequest note)
    {
        using var store = RunsCommand.OpenForRun(context);
        var run = new RunCatalogue(store, EngineStatus.Unknown).Annotate(context.Get(RunsCommand.Id), kind, note, context.Terminal.Clock.GetUtcNow());
        context.Show(() => run, screen => screen.Table(new[] { run }.ToTable()));
    }
}
