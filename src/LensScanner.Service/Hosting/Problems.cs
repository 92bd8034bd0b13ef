using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using LensScanner.Acquisition.Jobs;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Documents.Json;
using LensScanner.Metrology;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Serilog;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace LensScanner.Service.Hosting;

/// <summary>Turns whatever goes wrong into RFC 9457 problem details, whose <c>detail</c> is one sentence for a person.</summary>
internal sealed partial class Problems(ILogger log)
{
    public const string ContentType = "application/problem+json";

    public static Task WriteAsync(HttpContext context, int status, string detail)
    {
        (context.Response.StatusCode, context.Response.ContentType) = (status, ContentType);
        context.Response.Headers.Remove("Content-Disposition");
        var title = ReasonPhrases.GetReasonPhrase(status);
        var problem = new JsonObject { ["type"] = "about:blank", ["title"] = title, ["status"] = status, ["detail"] = detail };
        return context.Response.WriteAsync(problem.ToIndentedText() + "\n");
    }

    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
            if (context.Response is { HasStarted: false, StatusCode: Status404NotFound or Status405MethodNotAllowed } response)
            {
                await WriteAsync(
                    context, response.StatusCode, $"There is no route {context.Request.Method} {context.Request.Path}; /openapi.json lists them.");
            }
        }
        catch (Exception error) when (error is OperationCanceledException or IOException && context.RequestAborted.IsCancellationRequested)
        {
            // The client has gone.
        }
        catch (Exception error) when (!context.Response.HasStarted)
        {
            var (status, detail) = Describe(error);
            if (status == Status500InternalServerError)
            {
                log.Error(error, "{Method} {Path} met an unforeseen error", context.Request.Method, context.Request.Path.Value);
            }

            await WriteAsync(context, status, detail);
        }
    }

    private static (int Status, string Detail) Describe(Exception error) => error switch
    {
        BadInputException or RigFileException => (Status400BadRequest, error.Message),
        BadHttpRequestException when UnboundParameter().Match(error.Message) is { Success: true } match =>
            (Status400BadRequest, $"\"{match.Groups[2]}\" must be {InWords(match.Groups[1].Value)}."),
        BadHttpRequestException bad => (bad.StatusCode, bad.Message),
        NotFoundException => (Status404NotFound, error.Message),
        ConflictException => (Status409Conflict, error.Message),
        RigFaultException => (Status502BadGateway, error.Message),
        StorageException => (Status507InsufficientStorage, error.Message),
        OperationCanceledException => (Status503ServiceUnavailable, "The service is stopping."),
        _ => (Status500InternalServerError, "The service met an unforeseen error, which its log has in full."),
    };

    private static string InWords(string type) => type switch
    {
        "bool" => "true or false",
        nameof(DateTimeOffset) => "a time such as 2026-03-31T18:00:00Z",
        _ => "a whole number",
    };

    [GeneratedRegex("^Failed to bind parameter \"(?:Nullable<)?(\\w+)>? (\\w+)\"")]
    private static partial Regex UnboundParameter();
}
