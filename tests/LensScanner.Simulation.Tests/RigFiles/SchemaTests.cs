using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using LensScanner.Devices.Rigs;

namespace LensScanner.Simulation.Tests.RigFiles;

public sealed class SchemaTests
{
    private const string UpdateVariable = "LENSSCANNER_UPDATE_SCHEMA";

    private static readonly string SchemaPath = Checkout.PathOf("config/rig.schema.json");

    private static readonly Lazy<JsonSchema> Schema = new(() => JsonSchema.FromText(SchemaWriter.Write()));

    public static TheoryData<string> ShippedRigs => [.. ConfigFolder.RigFiles];

    [Fact]
    public void The_shipped_schema_is_that_of_the_settings_types()
    {
        if (Environment.GetEnvironmentVariable(UpdateVariable) is not null)
        {
            File.WriteAllText(SchemaPath, SchemaWriter.Write());
        }

        Assert.True(File.ReadAllText(SchemaPath) == SchemaWriter.Write(), $"The settings have changed: run this test with {UpdateVariable}=1.");
    }

    [Theory]
    [MemberData(nameof(ShippedRigs))]
    public void The_schema_accepts_each_shipped_rig_as_typed_and_as_stored(string name)
    {
        var path = Checkout.PathOf($"config/{name}");

        Assert.True(IsValid(File.ReadAllText(path)));
        Assert.True(IsValid(RigFile.Load(path).ToJsonWithSimulation()));
    }

    [Theory]
    [InlineData("\"distance\": 100,", "\"distnace\": 100,")]
    [InlineData("\"distance\": 100,", "\"distance\": 0,")]
    [InlineData("\"max\": 15,", "")]
    [InlineData("\"max\": 15,", "\"max\": 15, \"sign\": 2,")]
    [InlineData("conex-psd", "grbl")]
    [InlineData("\"radius\": 50", "\"radius\": \"50\"")]
    public void The_schema_and_the_reader_refuse_the_same_mistake(string original, string typed)
    {
        var text = File.ReadAllText(Checkout.PathOf("config/simulated.json")).Replace(original, typed, StringComparison.Ordinal);

        Assert.False(IsValid(text));
        Assert.Throws<RigFileException>(() => BenchTruth.From(RigFile.Parse(text, "rig.json")));
    }

    [Fact]
    public void The_manual_lists_every_key_and_every_fault()
    {
        string[] pages = ["rig-file", "simulator", "flow"];
        var manual = string.Concat(pages.Select(page => File.ReadAllText(Checkout.PathOf($"docs/{page}.md"))));
        var schema = JsonNode.Parse(SchemaWriter.Write())!;
        var keys = schema["$defs"]!.AsObject().Select(section => section.Value!).Append(schema)
            .SelectMany(section => section["properties"]!.AsObject().Select(property => property.Key));
        var faults = schema["$defs"]!["Fault"]!["properties"]!["kind"]!["enum"]!.AsArray().Select(kind => $"{kind}");

        Assert.DoesNotContain(keys.Concat(faults), key => !manual.Contains($"`{key}`", StringComparison.Ordinal)
            && !manual.Contains($"\"{key}\":", StringComparison.Ordinal));
    }

    private static bool IsValid(string text)
    {
        using var json = JsonDocument.Parse(text, new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true });
        return Schema.Value.Evaluate(json.RootElement).IsValid;
    }
}
