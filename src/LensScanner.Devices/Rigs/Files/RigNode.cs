using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace LensScanner.Devices.Rigs.Files;

/// <summary>A value in a rig file that remembers where it stood, so that a complaint can name the place.</summary>
/// <param name="Path">Such as <c>stage.min</c>. Empty for the whole file.</param>
/// <param name="Text">Of a string, number or truth value.</param>
internal sealed record RigNode(
    string Source, int Line, string Path, string Key, JsonTokenType Kind, string Text, IReadOnlyList<RigNode> Children)
{
    public RigNode? this[string key] => Children.FirstOrDefault(child => child.Key.Equals(key, StringComparison.OrdinalIgnoreCase));

    public RigNode Without(params string[] keys) =>
        this with { Children = [.. Children.Where(child => !keys.Contains(child.Key, StringComparer.OrdinalIgnoreCase))] };

    public RigNode Only(params string[] keys) => this with { Children = [.. Children.Except(Without(keys).Children)] };

    public JsonNode? ToJson() => Kind switch
    {
        JsonTokenType.StartObject => new JsonObject(Children.Select(child => KeyValuePair.Create(child.Key, child.ToJson()))),
        JsonTokenType.StartArray => new JsonArray([.. Children.Select(child => child.ToJson())]),
        JsonTokenType.String => Text,
        _ => JsonNode.Parse(Text),
    };

    /// <param name="cause">The rest of a sentence whose subject is this value.</param>
    public RigFileException Error(string cause) =>
        new($"{Source}, line {Line}: {(Path.Length == 0 ? "the rig file" : Quote(Path))} {cause}{(cause[^1] is '.' or '?' ? "" : ".")}");

    /// <summary>A complaint about a key below this one, such as <c>stage.min</c>, whether or not the file has it.</summary>
    public RigFileException Error(string path, string cause)
    {
        var node = this;
        foreach (var key in path.Split('.'))
        {
            node = node[key] ?? node with { Path = Join(node.Path, key), Children = [] };
        }

        return node.Error(cause);
    }

    /// <summary>The user's text, fit to stand in a sentence.</summary>
    public static string Quote(string text) =>
        $"\"{string.Concat(text.Take(60).Select(letter => char.IsControl(letter) ? ' ' : letter))}{(text.Length > 60 ? "…" : "")}\"";

    public static RigNode Parse(string text, string source)
    {
        var bytes = Encoding.UTF8.GetBytes(text.TrimStart('\uFEFF').ReplaceLineEndings("\n"));
        var reader =
            new Utf8JsonReader(bytes, new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true, MaxDepth = 16 });
        var (line, counted) = (1, 0);
        try
        {
            reader.Read();
            var root = Read(ref reader, "", "");
            reader.Read();
            return root;
        }
        catch (JsonException error)
        {
            throw new RigFileException($"{source}, line {error.LineNumber + 1}: {DescribeSyntax(error, bytes)}.", error);
        }
        catch (InvalidOperationException error)
        {
            throw new RigFileException($"{source}, line {line}: the text has a \\u escape that is not a character.", error);
        }

        RigNode Read(ref Utf8JsonReader json, string path, string key)
        {
            line += bytes.AsSpan(counted..(int)json.TokenStartIndex).Count((byte)'\n');
            counted = (int)json.TokenStartIndex;
            var children = new List<RigNode>();
            var value = json.TokenType == JsonTokenType.String ? json.GetString()! : Encoding.UTF8.GetString(json.ValueSpan);
            var node = new RigNode(source, line, path, key, json.TokenType, value, children);
            while (node.Kind == JsonTokenType.StartArray && json.Read() && json.TokenType != JsonTokenType.EndArray)
            {
                children.Add(Read(ref json, $"{path}[{children.Count}]", ""));
            }

            var lines = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
            while (node.Kind == JsonTokenType.StartObject && json.Read() && json.TokenType != JsonTokenType.EndObject)
            {
                var name = json.GetString()!.Trim();
                json.Read();
                var child = Read(ref json, Join(path, name), name);
                children.Add(lines.TryAdd(name, child.Line) ? child : throw child.Error($"is given twice, first on line {lines[name]}"));
            }

            return node;
        }
    }

    private static string Join(string path, string key) => path.Length == 0 ? key : $"{path}.{key}";

    private static string DescribeSyntax(JsonException error, byte[] bytes)
    {
        var line = bytes.AsSpan();
        for (var skipped = 0; skipped < error.LineNumber; skipped++)
        {
            line = line[(line.IndexOf((byte)'\n') + 1)..];
        }

        var column = (int)Math.Min(error.BytePositionInLine ?? 0, line.Length);
        var rest = Encoding.UTF8.GetString(line[column..]).Split('\n')[0];
        var before = column > 0 ? (char)line[column - 1] : ' ';
        var advice = rest.FirstOrDefault() switch
        {
            _ when before == '\\' => "write each backslash twice, and save the file as UTF-8",
            '“' or '”' or '„' or '\'' => "use straight double quotes",
            '−' or '–' => "use a plain hyphen as the minus sign",
            '\u00A0' => "replace the non-breaking space with a plain one",
            >= '0' and <= '9' when before == ',' => "write numbers with a decimal point",
            '`' => "remove the line of backticks",
            '#' => "begin a comment with //",
            _ => "look for a missing comma, quote or bracket here or just before",
        };
        return $"this is not valid JSON at {(rest.Length == 0 ? "the end of the line" : Quote(rest.TrimEnd()))}; {advice}";
    }
}
