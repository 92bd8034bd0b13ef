using LensScanner.Devices.Rigs;

namespace LensScanner.Cli.Rigs;

/// <summary>The rig files of config/, to start from.</summary>
internal static class RigTemplates
{
    public const string DefaultName = "simulated";
    public const string SchemaFile = "rig.schema.json";

    public static IReadOnlyList<string> Names { get; } =
        [DefaultName, "simulated-camera", "grbl-camera", "grbl-conex-psd", "grbl-analog-psd", "zaber-conex-psd", "thorlabs-newport"];

    public static RigFile Default => RigFile.Parse(Text(DefaultName), $"config/{DefaultName}.json");

    public static string Schema => BuiltIn($"config/{SchemaFile}");

    public static string Text(string name) => BuiltIn($"config/{name}.json");

    /// <summary>The program carries these files, so that it needs no checkout.</summary>
    private static string BuiltIn(string name)
    {
        using var reader = new StreamReader(typeof(RigTemplates).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
