using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Unicode;
using LensScanner.Metrology;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Documents.Json;

/// <summary>The pieces that every command's and route's JSON is made of. Scripts rely on these keys.</summary>
internal static class ResultJson
{
    private static readonly JsonWriterOptions Readable = new() { Indented = true, Encoder = JavaScriptEncoder.Create(UnicodeRanges.All) };

    /// <summary>JSON has no infinity or NaN, so they become null.</summary>
    public static JsonNode? Number(double? value) => value is { } number && double.IsFinite(number) ? JsonValue.Create(number) : null;

    public static JsonArray ToJsonArray(this IEnumerable<JsonNode?> items) => [.. items];

    /// <summary>Puts the keys of another object into this one, in place of any that it has.</summary>
    public static JsonObject With(this JsonObject json, JsonObject more)
    {
        foreach (var (key, value) in more)
        {
            json[key] = value?.DeepClone();
        }

        return json;
    }

    public static JsonObject ToJson(this Quantity quantity) => new()
    {
        ["value"] = Number(quantity.Value),
        ["u"] = Number(quantity.StandardUncertainty),
        ["U"] = Number(quantity.ExpandedUncertainty),
        ["k"] = Number(quantity.CoverageFactor),
        ["unit"] = quantity.Unit,
    };

    public static JsonArray ToJson(this IEnumerable<Warning> warnings) =>
        warnings.Select(warning => new JsonObject { ["code"] = warning.Code, ["message"] = warning.Message }).ToJsonArray();

    public static JsonObject ToNode<T>(this T answer) => JsonNode.Parse(AnswerJson.WriteCompact(answer))!.AsObject();

    public static string ToIndentedText(this JsonNode node)
    {
        var buffer = new System.Buffers.ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer, Readable))
        {
            node.WriteTo(writer);
        }

        return System.Text.Encoding.UTF8.GetString(buffer.WrittenSpan);
    }
}
