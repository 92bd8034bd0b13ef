using System.Text.Json;
using System.Text.Json.Nodes;

namespace LensScanner.Cli.Tests.Compatibility;

/// <summary>The keys of some JSON answers, each with its path and the kind of its value, to be held against those of a release.</summary>
internal sealed class AnswerKeys
{
    /// <summary>Names a folder to write the keys to, when a release is to be frozen.</summary>
    private const string FreezeVariable = "LENSSCANNER_FREEZE";

    private const string Null = "null";

    private readonly SortedDictionary<string, SortedSet<string>> _answers = new(StringComparer.Ordinal);

    /// <summary>Several answers may go under one name, to show its keys in every state.</summary>
    public JsonNode Add(string name, JsonNode answer)
    {
        _answers.TryAdd(name, new(StringComparer.Ordinal));
        _answers[name].UnionWith(KeysOf(answer, ""));
        return answer;
    }

    /// <summary>A key that was only ever null may have a value now. Any other must have a value of the same kind.</summary>
    public void AssertNoneIsLost(string fileName)
    {
        if (Environment.GetEnvironmentVariable(FreezeVariable) is { } folder)
        {
            File.WriteAllLines(Path.Combine(folder, fileName), _answers.Select(answer => $"{answer.Key}\t{string.Join(' ', answer.Value)}"));
        }

        var released = Directory.GetFiles(Checkout.PathOf("tests/LensScanner.EndToEnd.Tests/Released"), fileName, SearchOption.AllDirectories);
        Assert.NotEmpty(released);
        var lost =
            from line in released.SelectMany(File.ReadLines)
            let name = line.Split('\t')[0]
            from key in line.Split('\t')[1].Split(' ', StringSplitOptions.RemoveEmptyEntries)
            where !Has(name, key)
            select $"{name}: {key}";
        Assert.Equal("", string.Join('\n', lost));
    }

    private static IEnumerable<string> KeysOf(JsonNode? node, string path) => node switch
    {
        null => [$"{path}={Null}"],
        JsonObject keys => keys.SelectMany(pair => KeysOf(pair.Value, $"{path}.{pair.Key}")),
        JsonArray items => items.SelectMany(item => KeysOf(item, $"{path}[]")).Append($"{path}=list"),
        _ => [$"{path}={KindOf(node)}"],
    };

    private static string KindOf(JsonNode value) => value.GetValueKind() switch
    {
        JsonValueKind.Number => "number",
        JsonValueKind.String => "text",
        _ => "flag",
    };

    private bool Has(string name, string key)
    {
        var keys = _answers.GetValueOrDefault(name) ?? [];
        var parts = key.Split('=');
        return keys.Contains(key)
            || (parts[1] == Null && keys.Any(one => one.StartsWith($"{parts[0]}=", StringComparison.Ordinal) || one.StartsWith($"{parts[0]}.", StringComparison.Ordinal)));
    }
}
