using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;

namespace LensScanner.Service.Tests.Api;

public sealed class ResultSchemaTests
{
    [Fact]
    public async Task The_main_answers_are_as_the_OpenAPI_document_says_with_no_key_left_out()
    {
        await using var service = await new TestService().StartAsync();
        var document = await service.GetAsync("/openapi.json");
        var (begun, waiting) = (await service.SubmitAndHoldAsync(), await service.SubmitAsync("""{ "nominal": 50, "tolerance": 0.1 }"""));
        await CheckAllAsync(begun);

        Check("post", "/api/rig/stop", await service.PostAsync("/api/rig/stop"));
        Check("post", "/api/scans", await service.PostAsync("/api/scans"));
        await CheckAllAsync(waiting);

        service.Rig.LiftBarrier();
        await service.PostAsync("/api/rig/resume");
        await service.WaitForAsync(waiting);
        await CheckAllAsync(waiting);

        async Task CheckAllAsync(string scan)
        {
            foreach (var route in new[] { "/api/scans", "/api/scans/{id}", "/api/scans/{id}/points", "/api/rig", "/api/queue", "/api/sensors" })
            {
                Check("get", route, await service.GetAsync(route.Replace("/api/scans/{id}", scan, StringComparison.Ordinal)));
            }
        }

        void Check(string method, string route, JsonNode answer)
        {
            var done = document["paths"]![route]![method]!["responses"]!.AsObject().Single(response => response.Key != "default").Value!;
            var schema = new JsonObject
            {
                ["$ref"] = (string)done["content"]!["application/json"]!["schema"]!["$ref"]!,
                ["$defs"] = document["components"]!["schemas"]!.DeepClone(),
            };
            var strict = schema.ToJsonString().Replace("#/components/schemas/", "#/$defs/", StringComparison.Ordinal)
                .Replace("\"properties\":", "\"additionalProperties\":false,\"properties\":", StringComparison.Ordinal);
            Assert.True(JsonSchema.FromText(strict).Evaluate(JsonSerializer.SerializeToElement(answer)).IsValid, $"{route}: {answer.ToJsonString()}");
        }
    }
}
