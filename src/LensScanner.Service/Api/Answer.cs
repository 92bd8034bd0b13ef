using System.Text.Json.Nodes;
using LensScanner.Documents.Json;
using Microsoft.AspNetCore.Http;

namespace LensScanner.Service.Api;

internal static class Answer
{
    public const string JsonType = "application/json; charset=utf-8";

    public static IResult Json(JsonNode json, int status = StatusCodes.Status200OK) =>
        Results.Text(json.ToIndentedText() + "\n", JsonType, statusCode: status);

    /// <summary>Without the spaces, for what is long and read only by programs.</summary>
    public static IResult CompactJson(JsonNode json) => Results.Text(json.ToJsonString(), JsonType);

    public static IResult Created(HttpRequest request, string path, JsonObject json)
    {
        request.HttpContext.Response.Headers.Location = $"{path}/{json["id"]}";
        return Json(json, StatusCodes.Status201Created);
    }

    /// <summary>A report or a certificate, which carries its own styles and may run no script.</summary>
    public static IResult Page(HttpResponse response, string html)
    {
        response.Headers.ContentSecurityPolicy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; frame-ancestors 'none'";
        return Results.Text(html, "text/html; charset=utf-8");
    }
}
