using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using System.Text.Unicode;

namespace LensScanner.Contracts;

/// <summary>How answers are written, the same for <c>--json</c>, HTTP and a certificate's record. Each property's name is a promise to scripts.</summary>
internal static class AnswerJson
{
    public static JsonSerializerOptions Indented { get; } = Configure(new JsonSerializerOptions());

    /// <summary>On one line, for events and for what is long and read only by programs.</summary>
    public static JsonSerializerOptions Compact { get; } = new(Indented) { WriteIndented = false };

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.CamelCase;

        // A quantity has both u and U.
        options.PropertyNameCaseInsensitive = false;
        options.NumberHandling = JsonNumberHandling.Strict;
        options.WriteIndented = true;
        options.Encoder = JavaScriptEncoder.Create(UnicodeRanges.All);
        options.Converters.Add(new FiniteNumberConverter());
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower));
        options.TypeInfoResolverChain.Insert(0, AnswerTypes.Default);
        return options;
    }

    /// <summary>Does beforehand the slow part of the first <see cref="Write"/> of a type. Only options that are read-only keep that work.</summary>
    public static void Prepare<T>()
    {
        Indented.MakeReadOnly();
        TypeOf<T>(Indented);
    }

    public static string Write<T>(T answer) => JsonSerializer.Serialize(answer, TypeOf<T>(Indented));

    public static string WriteCompact<T>(T answer) => JsonSerializer.Serialize(answer, TypeOf<T>(Compact));

    public static T Read<T>(string json) => JsonSerializer.Deserialize(json, TypeOf<T>(Indented))!;

    /// <summary>A choice as JSON has it, such as "out-of-range". Text, CSV and the stores use the same word.</summary>
    public static string Word(this Enum choice) => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());

    private static JsonTypeInfo<T> TypeOf<T>(JsonSerializerOptions options) => (JsonTypeInfo<T>)options.GetTypeInfo(typeof(T));

    /// <summary>JSON has no infinity or NaN, so they become null.</summary>
    private sealed class FiniteNumberConverter : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options)
        {
            if (double.IsFinite(value))
            {
                writer.WriteNumberValue(value);
            }
            else
            {
                writer.WriteNullValue();
            }
        }
    }
}
