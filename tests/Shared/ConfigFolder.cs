namespace LensScanner.Testing;

internal static class ConfigFolder
{
    /// <summary>The files of config/ that describe no rig. Every other one must.</summary>
    private static readonly string[] Others = ["lab.json", "rig.schema.json", "tolerances.example.json"];

    public static IEnumerable<string> RigFiles =>
        Directory.GetFiles(Checkout.PathOf("config")).Select(path => Path.GetFileName(path)).Except(Others).Order(StringComparer.Ordinal);
}
