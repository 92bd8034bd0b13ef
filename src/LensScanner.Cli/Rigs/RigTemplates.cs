using LensScanner.Cli.Scanning;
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

    public static string Schema => RigSession.BuiltIn($"config/{SchemaFile}");

    public static string Text(string name) => RigSession.BuiltIn($"config/{name}.json");
}
