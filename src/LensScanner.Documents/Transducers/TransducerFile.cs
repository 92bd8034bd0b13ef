using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using LensScanner.Documents.Tables;
using LensScanner.Metrology;
using LensScanner.Metrology.Calibration;

namespace LensScanner.Documents.Transducers;

/// <summary>A transducer's model as JSON. The keys are the names in <see cref="Characteristic"/>, so renaming one needs a new version.</summary>
internal static partial class TransducerFile
{
    private const string Format = "lensscanner-transducer";
    private const int Version = 1;
    private const int MaxBytes = 64 << 20;

    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        PropertyNameCaseInsensitive = true,
        IgnoreReadOnlyProperties = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        AllowDuplicateProperties = false,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false) },
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
        WriteIndented = true,
        NewLine = "\n",
    };

    public static string ToJson(Transducer transducer) => ListOfNumbers().Replace(
        JsonSerializer.Serialize(new Contents(Format, Version, transducer.Characteristics), Options),
        list => $"[{string.Join(", ", list.Groups[1].Value.Split(',', StringSplitOptions.TrimEntries))}]") + "\n";

    public static Transducer Load(string path)
    {
        var source = InputFile.NameOf(path);
        return Parse(TextDecoding.ToUtf8(InputFile.Read(path, MaxBytes), source, "a transducer model"), source);
    }

    /// <param name="source">What messages call the text.</param>
    public static Transducer Parse(ReadOnlyMemory<byte> utf8, string source)
    {
        CheckHeading(utf8, source);
        Contents contents;
        try
        {
            contents = JsonSerializer.Deserialize<Contents>(utf8.Span, Options)!;
        }
        catch (JsonException error)
        {
            throw new BadInputException(
                $"{source}, line {error.LineNumber + 1}: the model is damaged: a key at {error.Path} is missing, unknown, repeated or of the wrong kind.", error);
        }

        if (contents.Characteristics.Select(ModelRules.Problem).FirstOrDefault(problem => problem is not null) is { } cause)
        {
            throw new BadInputException($"{source}: the model is damaged: {cause}.");
        }

        try
        {
            return new Transducer(contents.Characteristics);
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"{source}: {error.Message}", error);
        }
    }

    /// <summary>Before the keys, because a newer file is likely to have keys that we do not know.</summary>
    private static void CheckHeading(ReadOnlyMemory<byte> utf8, string source)
    {
        Heading? heading;
        try
        {
            heading = JsonSerializer.Deserialize<Heading>(utf8.Span, Options);
        }
        catch (JsonException error)
        {
            throw new BadInputException($"{source}, line {error.LineNumber + 1}: this is not the JSON of a transducer model.", error);
        }

        if (heading is not { Format: Format, Version: >= 1 })
        {
            throw new BadInputException($"{source} is not a transducer model; make one with 'transducer fit --save'.");
        }

        if (heading.Version > Version)
        {
            throw new BadInputException($"{source} is a model of version {heading.Version}, and this LensScanner reads up to {Version}; update it.");
        }
    }

    [GeneratedRegex(@"\[\n([-+0-9.Ee,\s]+)\]")]
    private static partial Regex ListOfNumbers();

    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
    private sealed record Heading(string? Format = null, int Version = 0);

    private sealed record Contents(string Format, int Version, IReadOnlyList<Characteristic> Characteristics);
}
