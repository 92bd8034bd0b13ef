using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;

namespace LensScanner.Service.Hosting;

/// <summary>Stands before every route. It keeps out other sites' pages in the operator's browser, and whoever lacks the token.</summary>
internal sealed class Guard(Access access)
{
    private const string Policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; connect-src 'self'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private const string Bearer = "Bearer ";

    // The cookie is not the token, as a browser sends it to every port of the host.
    private readonly string? _session = access.Token is null
        ? null
        : Convert.ToHexStringLower(HMACSHA256.HashData(Encoding.UTF8.GetBytes(access.Token), "LensScanner dashboard"u8));

    public Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        // They are set at the last moment, since an error's answer begins with no headers.
        context.Response.OnStarting(() => SetSecurityHeaders(context.Response.Headers));
        if (!IsOwnName(context))
        {
            return Problems.WriteAsync(context, StatusCodes.Status403Forbidden, "The Host is not a name of this service; `serve --allow-host` adds one.");
        }

        if (!IsOwnOrigin(context.Request))
        {
            return Problems.WriteAsync(context, StatusCodes.Status403Forbidden, "Requests from the pages of other sites are refused.");
        }

        if (context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is null && !HasToken(context))
        {
            context.Response.Headers.WWWAuthenticate = Bearer.Trim();
            return Problems.WriteAsync(context, StatusCodes.Status401Unauthorized, "This service needs its token, as \"Authorization: Bearer …\".");
        }

        return next(context);
    }

    /// <summary>Lets a browser that has shown the token follow plain links, to reports and exports, until it is closed.</summary>
    public void BeginSession(HttpContext context)
    {
        if (_session is not null)
        {
            var isSecure = context.Request.Headers.Origin.ToString().StartsWith("https:", StringComparison.Ordinal);
            context.Response.Cookies.Append(CookieName(context), _session, new() { HttpOnly = true, SameSite = SameSiteMode.Strict, Secure = isSecure });
        }
    }

    private static Task SetSecurityHeaders(IHeaderDictionary headers)
    {
        headers.TryAdd("Content-Security-Policy", Policy);
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "same-origin";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        return Task.CompletedTask;
    }

    private static string CookieName(HttpContext context) => Invariant($"lensscanner-{context.Connection.LocalPort}");

    /// <summary>Hashes are compared, so that the time tells nothing of the length either.</summary>
    private static bool Matches(string? given, string secret) =>
        CryptographicOperations.FixedTimeEquals(SHA256.HashData(Encoding.UTF8.GetBytes(given ?? "")), SHA256.HashData(Encoding.UTF8.GetBytes(secret)));

    /// <summary>A link from elsewhere may open a page. Nothing else may come from another origin, not even another port of this host.</summary>
    private static bool IsOwnOrigin(HttpRequest request) => request.Headers.Origin is { Count: > 0 } origin
        ? Uri.TryCreate(origin.ToString(), UriKind.Absolute, out var uri) && uri.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)
        : request.Headers["Sec-Fetch-Site"].ToString() is not ("cross-site" or "same-site")
            || (HttpMethods.IsGet(request.Method) && request.Headers["Sec-Fetch-Dest"] == "document");

    /// <summary>A foreign name that leads here is the mark of DNS rebinding.</summary>
    private bool IsOwnName(HttpContext context) => context.Request.Host.Host is var host
        && (Access.IsLoopback(host) || access.Hosts.Contains(host)
            || (IPAddress.TryParse(host, out var address) && address.MapToIPv6().Equals(context.Connection.LocalIpAddress?.MapToIPv6())));

    private bool HasToken(HttpContext context) => access.Token is not { } token
        || (context.Request.Headers.Authorization.ToString() is { Length: > 0 } header
            ? header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase) && Matches(header[Bearer.Length..].Trim(), token)
            : Matches(context.Request.Cookies[CookieName(context)], _session!));
}
