using System.Text.Json.Serialization.Metadata;
using LensScanner.Service.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;

namespace LensScanner.Service.Api;

/// <summary>The OpenAPI document, which is generated from the routes and from the records that they take and give.</summary>
internal static class ApiDescription
{
    public static string Version => typeof(ApiDescription).Assembly.GetName().Version!.ToString(3);

    public static IServiceCollection AddApiDescription(this IServiceCollection services) => services
        .ConfigureHttpJsonOptions(json => AnswerJson.Configure(json.SerializerOptions))
        .AddOpenApi(options =>
        {
            // A request's keys stand with its route, where a reader looks for them.
            options.CreateSchemaReferenceId = type => IsRequest(type) ? null : OpenApiOptions.CreateDefaultSchemaReferenceId(type);
            options.AddDocumentTransformer(DescribeServiceAsync).AddOperationTransformer(AddProblemAsync).AddSchemaTransformer(CompleteSchemaAsync);
        });

    /// <param name="name">What a generated client calls the operation.</param>
    public static RouteHandlerBuilder Describe(this RouteHandlerBuilder route, string name, string summary) => route.WithName(name).WithSummary(summary);

    /// <summary>For an answer that is not JSON.</summary>
    public static RouteHandlerBuilder ProducesFile(this RouteHandlerBuilder route, string contentType) => route.Produces<string>(contentType: contentType);

    /// <summary>Lists the keys of a <see cref="ScanSelection"/> with the route.</summary>
    public static RouteHandlerBuilder TakesSelection(this RouteHandlerBuilder route) => route.AddOpenApiOperationTransformer((operation, _, _) =>
    {
        operation.Parameters ??= [];
        foreach (var (name, description) in ScanSelection.Keys)
        {
            var text = new OpenApiSchema { Type = JsonSchemaType.String };
            operation.Parameters.Add(new OpenApiParameter { Name = name, In = ParameterLocation.Query, Description = description, Schema = text });
        }

        return Task.CompletedTask;
    });

    private static bool IsRequest(JsonTypeInfo type) => type.Type.IsAssignableTo(typeof(IRequest));

    private static Task DescribeServiceAsync(OpenApiDocument document, OpenApiDocumentTransformerContext context, CancellationToken cancellation)
    {
        document.Info = new() { Title = "LensScanner", Version = Version, Description = "Lengths are mm and times s. A quantity is {value, u, U, k, unit}." };
        document.AddComponent("token", new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });
        document.Security = [[], new() { [new OpenApiSecuritySchemeReference("token", document)] = [] }];
        return Task.CompletedTask;
    }

    private static async Task AddProblemAsync(OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken cancellation)
    {
        context.Document!.AddComponent(nameof(ProblemDetails), await context.GetOrCreateSchemaAsync(typeof(ProblemDetails), null, cancellation));
        var problem = new OpenApiMediaType { Schema = new OpenApiSchemaReference(nameof(ProblemDetails), context.Document) };
        operation.Responses!["default"] = new OpenApiResponse
        {
            Description = "What went wrong.",
            Content = new Dictionary<string, OpenApiMediaType> { [Problems.ContentType] = problem },
        };
    }

    /// <summary>Adds what the generator cannot see: the type behind the converter of numbers, and which keys an answer always has.</summary>
    private static Task CompleteSchemaAsync(OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken cancellation)
    {
        var type = context.JsonTypeInfo;

        // The generator marks a key that refers to a shared schema as nullable only if its property can be set.
        if (context.JsonPropertyInfo is { Set: null, IsGetNullable: true } && schema.Metadata is { } notes && notes.TryGetValue("x-schema-id", out var id) && id is not (null or ""))
        {
            notes["x-is-nullable-property"] = true;
        }

        if (type.Type == typeof(double))
        {
            schema.Type = JsonSchemaType.Number;
        }
        else if (type.Type == typeof(double?))
        {
            schema.Type = JsonSchemaType.Number | JsonSchemaType.Null;
        }
        else if (schema.Enum is { Count: > 0 } words)
        {
            // A key that may be null says so itself, and the choices are shared by all keys of their type.
            schema.Type = JsonSchemaType.String;
            schema.Enum = [.. words.Where(word => word is not null)];
        }
        else if (IsRequest(type))
        {
            schema.AdditionalPropertiesAllowed = false;
        }
        else if (type.Kind == JsonTypeInfoKind.Object && schema.Properties is { } keys)
        {
            schema.Required = type.Properties.Where(key => key.ShouldSerialize is null && keys.ContainsKey(key.Name)).Select(key => key.Name).ToHashSet();
        }

        return Task.CompletedTask;
    }
}
