using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace LensScanner.Devices.Rigs.Files;

/// <summary>
/// Fills a settings record from a part of a rig file, strictly. Each public settable property is a key, <c>required</c> ones must
/// be given, and a <see cref="LimitAttribute"/> bounds a number. JsonSerializer is not used because its errors name .NET types.
/// </summary>
internal static class SettingsBinder
{
    /// <summary>Far beyond any bench, and small enough that no product of settings overflows.</summary>
    private const double LargestNumber = 1e12;

    public static T Bind<T>(RigNode node) => (T)Bind(node, typeof(T), null);

    /// <param name="alsoKnown">A key that the caller reads itself, to be offered when another is mistyped.</param>
    public static T Bind<T>(RigNode node, string alsoKnown) => (T)Record(node, typeof(T), alsoKnown);

    public static IEnumerable<PropertyInfo> KeysOf(Type record) => record.GetProperties().Where(property => property.CanWrite);

    public static string KeyName(string memberName) => JsonNamingPolicy.CamelCase.ConvertName(memberName);

    private static string KeyOf(PropertyInfo property) => property.GetCustomAttribute<JsonPropertyNameAttribute>()?.Name ?? KeyName(property.Name);

    private static object Bind(RigNode node, Type type, PropertyInfo? property) => (Nullable.GetUnderlyingType(type) ?? type) switch
    {
        var plain when plain == typeof(double) => Number(node, property),
        var plain when plain == typeof(int) => WholeNumber(node, property),
        var plain when plain == typeof(bool) =>
            node.Kind is JsonTokenType.True or JsonTokenType.False ? node.Kind == JsonTokenType.True : throw Expected(node, "true or false"),
        var plain when plain == typeof(string) => Text(node, property),
        { IsEnum: true } choice => Choice(node, choice),
        { IsGenericType: true } list => List(node, list.GenericTypeArguments[0], property),
        var record => Record(node, record),
    };

    private static object Record(RigNode node, Type type, params string[] alsoKnown)
    {
        if (node.Kind != JsonTokenType.StartObject)
        {
            throw Expected(node, "a section in { }");
        }

        var properties = KeysOf(type).ToDictionary(KeyOf, StringComparer.OrdinalIgnoreCase);
        var record = Activator.CreateInstance(type)!;
        foreach (var child in node.Children)
        {
            var property = properties.GetValueOrDefault(child.Key)
                ?? throw child.Error($"is not a known key; {Spelling.Hint(child.Key, [.. properties.Keys, .. alsoKnown])}");
            if (child.Kind != JsonTokenType.Null || IsRequired(property))
            {
                property.SetValue(record, Bind(child, property.PropertyType, property));
            }
        }

        var missing = properties.FirstOrDefault(pair => IsRequired(pair.Value) && node[pair.Key] is null).Key;
        return missing is null ? record : throw node.Error(missing, "is missing");
    }

    private static Array List(RigNode node, Type itemType, PropertyInfo? property)
    {
        var items = node.Kind == JsonTokenType.StartArray
            ? Array.CreateInstance(itemType, node.Children.Count)
            : throw Expected(node, "a list in [ ]");
        for (var i = 0; i < items.Length; i++)
        {
            items.SetValue(Bind(node.Children[i], itemType, property), i);
        }

        return items;
    }

    private static double Number(RigNode node, PropertyInfo? property)
    {
        var value = node.Kind == JsonTokenType.Number
            ? double.Parse(node.Text, CultureInfo.InvariantCulture)
            : throw Expected(node, "a number");
        var objection = Math.Abs(value) > LargestNumber ? "is too large" : property?.GetCustomAttribute<LimitAttribute>()?.Objection(value);
        return objection is null ? value : throw node.Error($"{objection} (it is {value.ToString(CultureInfo.InvariantCulture)})");
    }

    private static int WholeNumber(RigNode node, PropertyInfo? property)
    {
        // Data sheets give I²C addresses in hexadecimal, which JSON has no number for.
        if (node.Text.StartsWith("0x", StringComparison.OrdinalIgnoreCase)
            && ushort.TryParse(node.Text.AsSpan(2), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var hexadecimal))
        {
            node = node with { Kind = JsonTokenType.Number, Text = hexadecimal.ToString(CultureInfo.InvariantCulture) };
        }

        var value = Number(node, property);
        return !double.IsInteger(value) ? throw Expected(node, "a whole number")
            : Math.Abs(value) > int.MaxValue ? throw node.Error("is too large")
            : (int)value;
    }

    private static string Text(RigNode node, PropertyInfo? property) =>
        node.Kind == JsonTokenType.String || (node.Kind == JsonTokenType.Number && property?.IsDefined(typeof(MayBeNumberAttribute)) == true)
            ? node.Text.Trim()
            : throw Expected(node, "text in quotes");

    private static object Choice(RigNode node, Type type)
    {
        var (word, names) = (Text(node, null), Enum.GetNames(type).Select(KeyName).ToList());
        return names.Contains(word, StringComparer.OrdinalIgnoreCase)
            ? Enum.Parse(type, word, ignoreCase: true)
            : throw node.Error($"cannot be {RigNode.Quote(word)}; {Spelling.Hint(word, names)}");
    }

    private static bool IsRequired(PropertyInfo property) => property.IsDefined(typeof(RequiredMemberAttribute));

    private static RigFileException Expected(RigNode node, string wanted) => node.Error($"must be {wanted}, not " + node.Kind switch
    {
        JsonTokenType.StartObject => "a section",
        JsonTokenType.StartArray => "a list",
        JsonTokenType.String => $"the text {RigNode.Quote(node.Text)}",
        _ => RigNode.Quote(node.Text).Trim('"'),
    });
}
