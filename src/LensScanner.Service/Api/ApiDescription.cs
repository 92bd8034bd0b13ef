using System.Text.Json;
using System.Text.Json.Serialization;
using LensScanner.Service.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;

namespace LensScanner.Service.Api;

/// <summary>The OpenAPI document, which is made from the routes themselves.</summary>
internal static class ApiDescription
{
    public static string Version => typeof(ApiDescription).Assembly.GetName().Version!.ToString(3);

    public static IServiceCollection AddApiDescription(this IServiceCollection services) => services
        .ConfigureHttpJsonOptions(json =>
        {
            json.SerializerOptions.NumberHandling = JsonNumberHandling.Strict;
            json.SerializerOptions.UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow;
            json.SerializerOptions.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.CamelCase));
        })
        .AddOpenApi(options => options.AddDocumentTransformer((document, _, _) =>
        {
            document.Info = new() { Title = "LensScanner", Version = Version };
            document.Info.Description = "Lengths are mm and times s. A quantity is {value, u, U, k, unit}.";
            document.AddComponent("token", new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
            document.Security = [[], new() { [new OpenApiSecuritySchemeReference("token", document)] = [] }];
            new ResultSchemas(document).AddToDocument();
            return Task.CompletedTask;
        }));

    /// <summary>Follows <c>Describe</c>, and names the answer's schema among the <see cref="ResultSchemas"/>.</summary>
    public static RouteHandlerBuilder Answers(this RouteHandlerBuilder route, string schema) =>
        route.AddOpenApiOperationTransformer((operation, context, _) =>
        {
            var done = operation.Responses!.Single(response => response.Key != "default").Value;
            done.Content!["application/json"].Schema = new OpenApiSchemaReference(schema, context.Document);
            return Task.CompletedTask;
        });

    public static RouteHandlerBuilder Describe(
        this RouteHandlerBuilder route, string summary, int status = StatusCodes.Status200OK, string? type = null) => route
        .WithSummary(summary)
        .AddOpenApiOperationTransformer(async (operation, context, cancellation) => operation.Responses = new()
        {
            [Invariant($"{status}")] = Response("Done.", type ?? "application/json", new OpenApiSchema()),
            ["default"] = Response(
                "What went wrong.", Problems.ContentType, await context.GetOrCreateSchemaAsync(typeof(ProblemDetails), null, cancellation)),
        });

    /// <summary>The body is described and not bound, as <see cref="RequestBody"/> words its refusals for people.</summary>
    public static RouteHandlerBuilder Describe<TBody>(this RouteHandlerBuilder route, string summary, int status = StatusCodes.Status200OK) => route
        .Describe(summary, status)
        .AddOpenApiOperationTransformer(async (operation, context, cancellation) => operation.RequestBody = new OpenApiRequestBody
        {
            Required = true,
            Content = Content("application/json", await context.GetOrCreateSchemaAsync(typeof(TBody), null, cancellation)),
        });

    private static OpenApiResponse Response(string description, string type, OpenApiSchema schema) =>
        new() { Description = description, Content = Content(type, schema) };

    private static Dictionary<string, OpenApiMediaType> Content(string type, OpenApiSchema schema) => new() { [type] = new() { Schema = schema } };
}
