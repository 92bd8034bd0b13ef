using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Schema;

namespace LensScanner.Service.Tests.Api;

public sealed class OpenApiTests
{
    private const string Json = "application/json";

    [Fact]
    public async Task Every_operation_has_a_name_of_its_own_and_every_JSON_answer_a_schema()
    {
        await using var service = await new TestService().StartAsync();
        var document = await service.GetAsync("/openapi.json");
        var operations = document["paths"]!.AsObject().SelectMany(path => path.Value!.AsObject().Select(operation => operation.Value!)).ToList();

        Assert.Equal(operations.Count, operations.Select(operation => (string?)operation["operationId"]).OfType<string>().Distinct().Count());
        Assert.All(operations, operation =>
        {
            var content = Success(operation)["content"]?.AsObject();
            Assert.True(content is { Count: > 0 }, $"{operation["operationId"]} does not say what it answers with.");
            Assert.True(content[Json] is null || (content[Json]!["schema"]?["$ref"] ?? content[Json]!["schema"]?["items"]) is not null, $"{operation["operationId"]}");
        });
        Assert.Equal("number", (string?)document["components"]!["schemas"]!["PointAnswer"]!["properties"]!["h"]!["type"]);
    }

    [Fact]
    public async Task The_answers_are_as_the_document_says_with_no_key_left_out()
    {
        await using var service = await new TestService().StartAsync();
        var document = await service.GetAsync("/openapi.json");
        var begun = await service.SubmitAndHoldAsync();
        var waiting = await service.SubmitAsync("""{ "nominal": 50, "tolerance": 0.1 }""");
        await CheckScanAsync(begun);
        await PostAsync("/api/rig/stop");
        await PostAsync($"/api/scans/{(await PostAsync("/api/scans"))["id"]}/cancel");
        await CheckScanAsync(waiting);
        service.Rig.LiftBarrier();
        await PostAsync("/api/rig/resume");
        await service.WaitForAsync(waiting);
        await CheckScanAsync(waiting);

        var recording = $"/api/monitors/{(await PostAsync("/api/monitors", """{ "at": 3, "seconds": 0.1, "rate": 50 }"""))["id"]}";
        await service.WaitForAsync(recording);
        await GetAsync(recording, $"{recording}/state", $"{recording}/samples", "/api/monitors");
        await PostAsync("/api/rig/jog", """{ "to": 1 }""");

        const string Details = """{ "thickness": 6, "index": 1.5, "nominal": 15.4, "tolerance": 0.1 }""";
        var certification = $"/api/certifications/{(await PostAsync("/api/certifications"))["id"]}";
        await service.WaitForAsync(certification, "turn", "step");
        await PostAsync($"{certification}/back");
        await service.WaitForAsync(certification, "details", "step");
        await PostAsync($"{certification}/assess", Details);
        var number = (await PostAsync($"{certification}/issue", Details))["certificate"];
        await GetAsync("/api/certifications", "/api/certificates", $"/api/certificates/{number}", "/health");

        Task CheckScanAsync(string scan) => GetAsync("/api/scans", scan, $"{scan}/points", $"{scan}/plot", "/api/rig", "/api/queue", "/api/sensors");

        async Task GetAsync(params string[] paths)
        {
            foreach (var path in paths)
            {
                Check(document, "get", path, await service.GetAsync(path));
            }
        }

        async Task<JsonNode> PostAsync(string path, string body = "{}") => Check(document, "post", path, await service.PostAsync(path, body));
    }

    private static JsonNode Success(JsonNode operation) => operation["responses"]!.AsObject().Single(response => response.Key[0] == '2').Value!;

    private static JsonNode Check(JsonNode document, string method, string path, JsonNode answer)
    {
        var route = Regex.Replace(Regex.Replace(path, @"SIM-[\d-]+", "{number}"), @"m?\d{8}-\d+", "{id}");
        var schema = Success(document["paths"]![route]![method]!)["content"]![Json]!["schema"]!.DeepClone().AsObject();
        schema["$defs"] = document["components"]!["schemas"]!.DeepClone();
        var strict = schema.ToJsonString().Replace("#/components/schemas/", "#/$defs/", StringComparison.Ordinal)
            .Replace("\"properties\":", "\"additionalProperties\":false,\"properties\":", StringComparison.Ordinal);
        var result = JsonSchema.FromText(strict).Evaluate(JsonSerializer.SerializeToElement(answer), new() { OutputFormat = OutputFormat.List });
        var errors = (result.Details ?? []).SelectMany(detail => (detail.Errors ?? []).Select(error => $"{detail.InstanceLocation}: {error.Value}"));
        Assert.True(result.IsValid, $"{route}: {string.Join('\n', errors.Where(error => !error.Contains("should be \"null\"", StringComparison.Ordinal)))}");
        return answer;
    }
}
