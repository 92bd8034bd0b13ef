using System.Reflection;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using LensScanner.Devices.Rigs.Files;
using LensScanner.Metrology;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Metadata;

namespace LensScanner.Service.Api;

/// <summary>A request's JSON, read as strictly as a rig file, so that a mistyped key is named and never passed over.</summary>
internal sealed class RequestBody<T>(T value) : IBindableFromHttpContext<RequestBody<T>>, IEndpointParameterMetadataProvider
    where T : IRequest
{
    public T Value => value;

    static async ValueTask<RequestBody<T>?> IBindableFromHttpContext<RequestBody<T>>.BindAsync(HttpContext context, ParameterInfo parameter)
    {
        using var bytes = new MemoryStream();
        await context.Request.Body.CopyToAsync(bytes, context.RequestAborted);
        var body = bytes.ToArray();
        var text = Utf8.IsValid(body) ? Encoding.UTF8.GetString(body) : throw new BadInputException("The request is not UTF-8 text.");
        return !string.IsNullOrWhiteSpace(text.TrimStart('\uFEFF')) && RigNode.Parse(text, "The request") is { Kind: JsonTokenType.StartObject } root
            ? new(SettingsBinder.Bind<T>(root))
            : throw new BadInputException("The request must be a JSON object; {} takes every default.");
    }

    /// <summary>Any type of content is taken for JSON, as <c>curl -d</c> calls it a form.</summary>
    static void IEndpointParameterMetadataProvider.PopulateMetadata(ParameterInfo parameter, EndpointBuilder builder) =>
        builder.Metadata.Add(new AcceptsMetadata(["application/json", "*/*"], typeof(T)));
}
