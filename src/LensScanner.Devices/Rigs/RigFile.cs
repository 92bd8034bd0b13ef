using System.Security.Cryptography;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Unicode;
using LensScanner.Devices.Rigs.Files;
using LensScanner.Devices.Sensors;

namespace LensScanner.Devices.Rigs;

/// <summary>A rig file that has been read and checked.</summary>
/// <param name="Simulation">The simulator's truth, unread, so that nothing that measures can see it.</param>
internal sealed record RigFile(string Source, RigSettings Settings, RigNode? Simulation)
{
    public const int MaxBytes = 1 << 20;
    private const int NewestVersion = 1;

    private static readonly JsonSerializerOptions Writing = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
        WriteIndented = true,
        NewLine = "\n",
    };

    public static RigFile Load(string path)
    {
        try
        {
            using var file = File.OpenRead(path);
            var bytes = new byte[MaxBytes + 1];
            var length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            var (text, isGuess) = length > MaxBytes ? throw TooLarge(path) : RigText.Decode(bytes.AsSpan(0, length));
            if (isGuess && !string.IsNullOrWhiteSpace(text))
            {
                RigText.CheckGuess(RigNode.Parse(text, path));
            }

            return Parse(text, path).WithCalibrationDigests();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = Directory.Exists(path) ? "this is a folder, not a rig file"
                : !File.Exists(path) ? "there is no such rig file"
                : $"the rig file cannot be read ({error.Message.TrimEnd('.')})";
            throw new RigFileException($"{path}: {cause}.", error);
        }
    }

    /// <param name="sourceName">What to call the text in a complaint.</param>
    public static RigFile Parse(string text, string sourceName)
    {
        if (text.Length > MaxBytes)
        {
            throw TooLarge(sourceName);
        }

        var root = string.IsNullOrWhiteSpace(text.TrimStart('\uFEFF'))
            ? throw new RigFileException($"{sourceName}: the rig file is empty.")
            : RigNode.Parse(text, sourceName);

        // Before the keys, because a newer file is likely to have keys that we do not know.
        if (root["version"] is { Kind: not JsonTokenType.Null } node
            && SettingsBinder.Bind<int>(node) is var version and (< 1 or > NewestVersion))
        {
            throw node.Error(version < 1
                ? "must be 1 or more"
                : $"is {version}, and this LensScanner reads up to {NewestVersion}; update it");
        }

        var settings = Normalise(SettingsBinder.Bind<RigSettings>(root.Without("$schema", "simulation"), alsoKnown: "simulation"));
        foreach (var (path, cause) in RigRules.Problems(settings).Concat(BenchRules.Problems(settings)))
        {
            throw root.Error(path, cause);
        }

        SensorRules.Check(settings.Sensors ?? [], settings.Flow ?? new(), root);
        return new(sourceName, settings, root["simulation"] is { Kind: not JsonTokenType.Null } simulation ? simulation : null);
    }

    /// <summary>The settings as the text of a rig file, with every default written out.</summary>
    public static string ToJson(RigSettings settings) => JsonSerializer.Serialize(settings, Writing);

    public string ToJsonWithSimulation()
    {
        var json = JsonSerializer.SerializeToNode(Settings, Writing)!;
        if (Simulation is not null)
        {
            json["simulation"] = Simulation.ToJson();
        }

        return json.ToJsonString(Writing);
    }

    /// <summary>Where a file that this one names is.</summary>
    public string PathOf(string named) => Path.Combine(Path.GetDirectoryName(Source) ?? "", named);

    public static RigSettings FromJson(string text) => Parse(text, "the stored rig settings").Settings;

    /// <summary>A camera calibrated anew is another detector, to which the rig's calibration does not apply.</summary>
    private RigFile WithCalibrationDigests() => this with
    {
        Settings = Settings.Devices.Aggregate(Settings, (rig, device) =>
        {
            if (device.Settings is not DetectorSettings { Calibration: { } name } camera || new FileInfo(PathOf(name)) is not { Exists: true, Length: <= MaxBytes } file)
            {
                return rig;
            }

            return rig.With(device.Role, camera with { CalibrationDigest = Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(file.FullName))) });
        }),
    };

    private static RigSettings Normalise(RigSettings settings) => settings.Devices.Aggregate(settings, (rig, device) =>
    {
        var named = device.Settings with { Driver = device.Settings.Driver.ToLowerInvariant() };
        return rig.With(device.Role, named is AxisSettings axis ? axis with { Axis = axis.Axis?.ToUpperInvariant() } : named);
    });

    private static RigFileException TooLarge(string source) => new($"{source}: a rig file cannot be larger than 1 MiB.");
}
