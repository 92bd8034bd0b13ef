using System.CommandLine;
using LensScanner.Cli.Shell;
using LensScanner.Metrology;

namespace LensScanner.Cli.Rigs;

internal static class InitCommand
{
    private const string DefaultFile = "rig.json";

    private static readonly Option<string> Rig = CommonOptions.Text("--rig", "FILE", $"The rig file to write. Default: {DefaultFile}");
    private static readonly Option<string> Like = CommonOptions.Text(
        "--like", "NAME", $"The bench to start from: {string.Join(", ", RigTemplates.Names)}. Default: {RigTemplates.DefaultName}");

    private static readonly Option<bool> Force = new("--force") { Description = "Overwrite files that are already there." };

    public static Command Create() =>
        new Command("init", "Write a commented rig file, and its JSON schema for editors.") { Rig, Like, Force }.Runs(Run);

    private static void Run(CommandContext context)
    {
        var like = context.Get(Like)?.ToLowerInvariant() ?? RigTemplates.DefaultName;
        if (!RigTemplates.Names.Contains(like))
        {
            throw new BadInputException($"{Like.Name} is '{context.Get(Like)}', but must be one of {string.Join(", ", RigTemplates.Names)}.");
        }

        var rig = context.Get(Rig) ?? DefaultFile;
        var schema = Path.Combine(Path.GetDirectoryName(rig) ?? "", RigTemplates.SchemaFile);
        var objection = Path.GetFileName(rig).Equals(RigTemplates.SchemaFile, StringComparison.OrdinalIgnoreCase)
                ? $"{rig} is the schema's name; give the rig file another."
            : Directory.Exists(rig) ? $"{rig} is a folder; name a file, such as {Path.Combine(rig, DefaultFile)}."
            : context.Get(Force) ? null
            : File.Exists(rig) ? $"{rig} already exists; name another file with {Rig.Name}, or overwrite it with {Force.Name}."

            // Rig files in one folder share their schema.
            : File.Exists(schema) && File.ReadAllText(schema) != RigTemplates.Schema
                ? $"{schema} already exists, and is not this version's; overwrite it with {Force.Name}."
            : null;
        if (objection is not null)
        {
            throw new BadInputException(objection);
        }

        var schemaPath = CommandContext.Save(schema, RigTemplates.Schema);
        var rigPath = CommandContext.Save(rig, WithSchema(RigTemplates.Text(like)));
        context.Show(
            () => new InitAnswer(rigPath, schemaPath, like),
            screen => screen.Facts([("Rig file", rigPath), ("Schema", schemaPath)]).Line().Line(
                like.StartsWith(RigTemplates.DefaultName, StringComparison.Ordinal)
                    ? $"It is a simulated rig: try `lensscanner scan --rig {rig}`. For a real one, see {Like.Name} in `lensscanner init --help`."
                    : $"Set its ports, travel and uncertainties, then run `lensscanner doctor --rig {rig}`."));
    }

    /// <summary>Each template opens its object on a line of its own, after its heading comment.</summary>
    private static string WithSchema(string template) =>
        template.ReplaceLineEndings("\n").Replace("\n{\n", $"\n{{\n  \"$schema\": \"{RigTemplates.SchemaFile}\",\n", StringComparison.Ordinal);
}
