using System.Text.RegularExpressions;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.DependencyInjection;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace LensScanner.Service.Hosting;

/// <summary>Whatever goes wrong is answered with RFC 9457 problem details, whose <c>detail</c> is one sentence for a person.</summary>
internal static partial class Problems
{
    public const string ContentType = "application/problem+json";

    public static IServiceCollection AddProblems(this IServiceCollection services) => services.AddProblemDetails().AddExceptionHandler<Handler>();

    public static IApplicationBuilder UseProblems(this IApplicationBuilder app) => app.UseExceptionHandler().UseStatusCodePages(page =>
    {
        var context = page.HttpContext;
        return context.Response.StatusCode is Status404NotFound or Status405MethodNotAllowed
            ? WriteAsync(context, context.Response.StatusCode, $"There is no route {context.Request.Method} {context.Request.Path}; /openapi.json lists them.")
            : Task.CompletedTask;
    });

    public static Task WriteAsync(HttpContext context, int status, string detail) =>
        TypedResults.Problem(detail, statusCode: status, title: ReasonPhrases.GetReasonPhrase(status), type: "about:blank").ExecuteAsync(context);

    private static (int Status, string Detail) Describe(Exception error) => error switch
    {
        BadInputException or RigFileException => (Status400BadRequest, error.Message),
        BadHttpRequestException bad => (bad.StatusCode, InPlainWords(bad.Message)),
        NotFoundException => (Status404NotFound, error.Message),
        ConflictException => (Status409Conflict, error.Message),
        RigFaultException => (Status502BadGateway, error.Message),
        StorageException => (Status507InsufficientStorage, error.Message),
        OperationCanceledException => (Status503ServiceUnavailable, "The service is stopping."),
        _ => (Status500InternalServerError, "The service had an unexpected error; see its log for details."),
    };

    /// <summary>The framework names a query's parameter by its .NET type, and tells which only in its message.</summary>
    private static string InPlainWords(string message) => UnboundParameter().Match(message) is not { Success: true } match
        ? message
        : $"\"{match.Groups[2]}\" must be " + match.Groups[1].Value switch
        {
            "bool" => "true or false.",
            nameof(DateTimeOffset) => "a time such as 2026-03-31T18:00:00Z.",
            _ => "a whole number.",
        };

    [GeneratedRegex("^Failed to bind parameter \"(?:Nullable<)?(\\w+)>? (\\w+)\"")]
    private static partial Regex UnboundParameter();

    private sealed class Handler(ServiceParts parts) : IExceptionHandler
    {
        public async ValueTask<bool> TryHandleAsync(HttpContext httpContext, Exception exception, CancellationToken cancellationToken)
        {
            var (status, detail) = Describe(exception);
            if (status == Status500InternalServerError)
            {
                parts.Log.Error(exception, "Unexpected error in {Method} {Path}", httpContext.Request.Method, httpContext.Request.Path.Value);
            }

            await WriteAsync(httpContext, status, detail);
            return true;
        }
    }
}
