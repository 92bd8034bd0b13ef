using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using LensScanner.Devices.Rigs.Files;
using LensScanner.Metrology;
using Microsoft.AspNetCore.Http;

namespace LensScanner.Service.Api;

internal static class RequestBody
{
    public const int MaxBytes = 16 * 1024;

    /// <summary>Reads JSON as strictly as a rig file, so that a mistyped key is named and never passed over.</summary>
    public static async Task<T> ReadAsync<T>(this HttpRequest request)
    {
        using var bytes = new MemoryStream();
        await request.Body.CopyToAsync(bytes, request.HttpContext.RequestAborted);
        var body = bytes.ToArray();
        var text = Utf8.IsValid(body) ? Encoding.UTF8.GetString(body) : throw new BadInputException("The request is not UTF-8 text.");
        return !string.IsNullOrWhiteSpace(text.TrimStart('\uFEFF')) && RigNode.Parse(text, "The request") is { Kind: JsonTokenType.StartObject } root
            ? SettingsBinder.Bind<T>(root)
            : throw new BadInputException("The request must be a JSON object; {} takes every default.");
    }

    /// <summary>A query's <c>limit</c>.</summary>
    public static int Limit(int? limit, int usual, int most) => limit is null ? usual
        : limit >= 1 && limit <= most ? limit.Value
        : throw new BadInputException(Invariant($"\"limit\" must be from 1 to {most}."));
}
