using System.Text.Json;
using System.Text.Json.Serialization;
using LensScanner.Acquisition.Scanning;
using LensScanner.Metrology;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Acquisition.Storage;

/// <summary>The columns of the run, job and recording stores that hold JSON.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    UseStringEnumConverter = true,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals)]
[JsonSerializable(typeof(ScanPlan))]
[JsonSerializable(typeof(RawPoint))]
[JsonSerializable(typeof(IReadOnlyList<Warning>))]
[JsonSerializable(typeof(RigCalibration))]
[JsonSerializable(typeof(RunSummary))]
[JsonSerializable(typeof(RunNote))]
internal sealed partial class StoredJson : JsonSerializerContext
{
    /// <summary>The same format, for jobs and recordings. Unlike generated code, reflection keeps an init property's default when its key is absent.</summary>
    public static JsonSerializerOptions ByReflection { get; } = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter() },
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    public static string Write<T>(T value) => JsonSerializer.Serialize(value, typeof(T), Default);

    public static T Read<T>(string json) => (T)JsonSerializer.Deserialize(json, typeof(T), Default)!;
}
