using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Rigs.Files;

namespace LensScanner.Simulation.Tests.RigFiles;

/// <summary>Derives the rig file's JSON schema from the settings types: keys, limits, defaults, and their summaries as descriptions.</summary>
internal sealed class SchemaWriter
{
    private readonly JsonObject _definitions = [];
    private readonly Dictionary<string, string> _summaries = new[] { typeof(RigSettings), typeof(BenchTruth) }
        .SelectMany(type => XDocument.Load(Path.ChangeExtension(type.Assembly.Location, ".xml")).Descendants("summary"))
        .DistinctBy(summary => (string)summary.Parent!.Attribute("name")!)
        .ToDictionary(
            summary => ((string)summary.Parent!.Attribute("name")!)[2..],
            summary => string.Join(' ', summary.Value.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries)));

    public static string Write() => new SchemaWriter().Root().ToJsonString(
        new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }) + "\n";

    private static JsonArray Words(IEnumerable<string> words) => [.. words.Select(word => JsonValue.Create(word))];

    private JsonObject Root()
    {
        var root = Section(typeof(RigSettings));
        root["properties"]!["$schema"] = new JsonObject { ["type"] = "string" };
        root["properties"]!["simulation"] = Reference(typeof(BenchTruth));
        root["properties"]!["version"]!["const"] = 1;
        root.Insert(0, "$schema", "https://json-schema.org/draft/2020-12/schema");
        root.Insert(1, "title", "LensScanner rig file");

        // Visual Studio Code's own words, without which it underlines every comment.
        (root["allowComments"], root["allowTrailingCommas"], root["$defs"]) = (true, true, _definitions);
        return root;
    }

    private JsonObject Reference(Type type)
    {
        _definitions[type.Name] ??= Section(type);
        return new() { ["$ref"] = $"#/$defs/{type.Name}" };
    }

    private JsonObject Section(Type type)
    {
        var (blank, properties, required) = (Activator.CreateInstance(type)!, new JsonObject(), new List<string>());
        foreach (var property in SettingsBinder.KeysOf(type))
        {
            var key = SettingsBinder.KeyName(property.Name);
            var schema = properties[key] = blank is DeviceSettings device && key == "driver"
                ? new() { ["enum"] = Words(Devices.Rigs.Drivers.For(device)) }
                : Value(property.PropertyType, property);
            Describe(schema, $"{property.DeclaringType!.FullName}.{property.Name}");
            if (property.IsDefined(typeof(RequiredMemberAttribute)))
            {
                required.Add(key);
            }
            else if (property.GetValue(blank) is ValueType usual)
            {
                schema["default"] = usual is Enum ? SettingsBinder.KeyName($"{usual}") : JsonSerializer.SerializeToNode<object>(usual);
            }
        }

        var section = new JsonObject { ["type"] = "object", ["additionalProperties"] = false };
        Describe(section, type.FullName!);
        if (required.Count > 0)
        {
            section["required"] = Words(required);
        }

        section["properties"] = properties;
        return section;
    }

    private JsonObject Value(Type type, PropertyInfo property) => (Nullable.GetUnderlyingType(type) ?? type) switch
    {
        _ when property.Name == nameof(AxisSettings.Sign) => new() { ["enum"] = new JsonArray(1, -1) },
        _ when property.Name == nameof(DeviceSettings.Address) =>
            Limited(new() { ["type"] = Words(["integer", "string"]), ["pattern"] = "^0[xX][0-9A-Fa-f]+$" }, property),
        var plain when plain == typeof(double) => Limited(new() { ["type"] = "number" }, property),
        var plain when plain == typeof(int) => Limited(new() { ["type"] = "integer" }, property),
        var plain when plain == typeof(bool) => new() { ["type"] = "boolean" },
        var plain when plain == typeof(string) =>
            new() { ["type"] = property.IsDefined(typeof(MayBeNumberAttribute)) ? Words(["string", "integer"]) : "string" },
        { IsEnum: true } choice => new() { ["enum"] = Words(Enum.GetNames(choice).Select(SettingsBinder.KeyName)) },
        { IsGenericType: true } list => new() { ["type"] = "array", ["items"] = Value(list.GenericTypeArguments[0], property) },
        var section => Reference(section),
    };

    private static JsonObject Limited(JsonObject schema, PropertyInfo property)
    {
        switch (property.GetCustomAttribute<LimitAttribute>())
        {
            case NotNegativeAttribute:
                schema["minimum"] = 0;
                break;
            case PositiveAttribute:
                schema["exclusiveMinimum"] = 0;
                break;
            case BetweenAttribute range:
                (schema["minimum"], schema["maximum"]) = (range.Least, range.Most);
                break;
        }

        return schema;
    }

    private void Describe(JsonNode schema, string member)
    {
        if (_summaries.TryGetValue(member, out var summary))
        {
            schema["description"] = summary;
        }
    }
}
