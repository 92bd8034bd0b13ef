using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using LensScanner.Devices.Rigs.Files;
using LensScanner.Documents.Tables;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;

namespace LensScanner.Cli.Lenses;

/// <summary>Reads the lab's details and its tolerances, as strictly as a rig file.</summary>
internal static class LabFiles
{
    public const string DefaultLabFile = "config/lab.json";

    private const int MaxBytes = 1 << 20;
    private const int NewestVersion = 1;

    /// <param name="path">Null for <see cref="DefaultLabFile"/>, or for a lab with nothing stated if there is no such file.</param>
    public static Laboratory ReadLaboratory(string? path)
    {
        if (path is null && !File.Exists(DefaultLabFile))
        {
            return new();
        }

        var root = Read(path ?? DefaultLabFile);
        var stated = root.Children.Select(child => child is { Kind: JsonTokenType.String } && string.IsNullOrWhiteSpace(child.Text)
            ? child with { Kind = JsonTokenType.Null }
            : child);
        var lab = SettingsBinder.Bind<Laboratory>(root with { Children = [.. stated] }, alsoKnown: "version");
        return lab.Country is null || (lab.Country.Length == 2 && lab.Country.All(char.IsAsciiLetter))
            ? lab with { Country = lab.Country?.ToUpperInvariant() }
            : throw root.Error("country", "must be a two-letter code of ISO 3166-1, such as \"PL\"");
    }

    public static ToleranceScheme ReadTolerances(string path)
    {
        var root = Read(path);
        var file = SettingsBinder.Bind<ToleranceFile>(root, alsoKnown: "version");
        return new(new DecisionRule(file.GuardBand)) { Name = file.Name, Lenses = Bands("lenses", file.Lenses), Prisms = Bands("prisms", file.Prisms) };

        ToleranceBand[] Bands(string key, IReadOnlyList<Band> bands) => bands.DistinctBy(band => band.UpTo).Count() == bands.Count
            ? [.. bands.Select(band => new ToleranceBand(band.UpTo, band.Tolerance))]
            : throw root.Error(key, "has two tolerances with the same \"upTo\"");
    }

    private static RigNode Read(string path)
    {
        // A guess at a code page could misspell the lab's name on a certificate, which is never written again. UTF-16 has zero bytes.
        Memory<byte> bytes = InputFile.Read(path, MaxBytes);
        if (!Utf8.IsValid(bytes.Span) && !bytes.Span.Contains((byte)0))
        {
            throw new BadInputException($"{path} uses an unrecognised code page, so its names could be misspelt; save it as UTF-8.");
        }

        var text = Encoding.UTF8.GetString(TextDecoding.ToUtf8(bytes, path, "a JSON file").Span);
        if (string.IsNullOrWhiteSpace(text) || RigNode.Parse(text, path) is not { Kind: JsonTokenType.StartObject } root)
        {
            throw new BadInputException($"{path} must hold one section in {{ }}.");
        }

        return root["version"] is { } node && SettingsBinder.Bind<int>(node) is var version and (< 1 or > NewestVersion)
            ? throw node.Error(Invariant($"is {version}, and this LensScanner reads only version {NewestVersion}"))
            : root.Without("version", "$schema");
    }

    private sealed record ToleranceFile
    {
        public required string Name { get; init; }

        [Between(0, 10)]
        public double GuardBand { get; init; } = 1;

        public IReadOnlyList<Band> Lenses { get; init; } = [];

        public IReadOnlyList<Band> Prisms { get; init; } = [];
    }

    private sealed record Band
    {
        [NotNegative]
        public required double UpTo { get; init; }

        [Positive]
        public required double Tolerance { get; init; }
    }
}
