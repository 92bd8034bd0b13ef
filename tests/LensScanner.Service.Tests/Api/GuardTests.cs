using System.Net;
using LensScanner.Metrology;
using LensScanner.Service.Hosting;
using static LensScanner.Service.Tests.TestService;

namespace LensScanner.Service.Tests.Api;

/// <summary>Every request goes to the test's own service on loopback. The other addresses are only text.</summary>
public sealed class GuardTests
{
    private const string Token = "a-token-for-the-tests";

    [Theory]
    [InlineData("http://0.0.0.0:5080")]
    [InlineData("http://*:5080")]
    [InlineData("http://[::]:5080")]
    [InlineData("http://localhost.example:5080")]
    [InlineData("http://127.0.0.1:5080;http://192.0.2.1:5080")]
    public void An_address_that_is_not_loopback_needs_a_token(string urls)
    {
        Assert.Contains("token", Assert.Throws<BadInputException>(() => new Access(urls)).Message);
        Assert.Equal(Token, new Access(urls, Token).Token);
    }

    [Fact]
    public void A_weak_token_and_a_senseless_address_are_refused()
    {
        Assert.DoesNotContain("hunter2", Assert.Throws<BadInputException>(() => new Access(Access.DefaultUrl, "hunter2")).Message);
        Assert.Throws<BadInputException>(() => new Access(Access.DefaultUrl, hosts: ["rig.example"]));
        Assert.All(["5080", ";", "https://localhost:1", "http://localhost:1/path"], url => Assert.Throws<BadInputException>(() => new Access(url)));
        Assert.Equal(["http://[::1]:80", "http://127.0.0.1:0"], new Access("http://[::1]; http://localhost:0").Urls);
    }

    [Theory]
    [InlineData("Host", "other.example")]
    [InlineData("Host", "192.0.2.1")]
    [InlineData("Origin", "http://other.example")]
    [InlineData("Origin", "http://127.0.0.1:1")]
    [InlineData("Origin", "null")]
    [InlineData("Sec-Fetch-Site", "cross-site")]
    public async Task A_request_from_another_site_is_refused(string header, string value)
    {
        await using var service = await new TestService().StartAsync();

        await ProblemAsync(HttpStatusCode.Forbidden, SendAsync(service, HttpMethod.Post, "/api/scans", header, value));
        await ProblemAsync(HttpStatusCode.Forbidden, SendAsync(service, HttpMethod.Get, "/api/rig", header, value));

        Assert.Empty((await service.GetAsync("/api/scans"))["scans"]!.AsArray());
        Assert.Equal(HttpStatusCode.Created, (await SendAsync(service, HttpMethod.Post, "/api/scans", "Origin", service.Url)).StatusCode);
    }

    [Fact]
    public async Task With_a_token_only_the_pages_files_are_open_to_all()
    {
        await using var service = await new TestService { Token = Token }.StartAsync();

        foreach (var path in new[] { "/api/rig", "/API/rig/", "/health", "/metrics", "/openapi.json", "/nothing" })
        {
            await ProblemAsync(HttpStatusCode.Unauthorized, service.Client.GetAsync(path));
        }

        await ProblemAsync(HttpStatusCode.Unauthorized, SendAsync(service, HttpMethod.Post, "/api/scans", "Authorization", $"Bearer {Token}x"));
        using var page = await service.Client.GetAsync("/");
        Assert.Contains("script-src 'self'", page.EnsureSuccessStatusCode().Headers.GetValues("Content-Security-Policy").Single());

        using var session = await SendAsync(service, HttpMethod.Post, "/api/session", "Authorization", $"Bearer {Token}");
        var cookie = session.Headers.GetValues("Set-Cookie").Single();
        Assert.DoesNotContain(Token, cookie);
        Assert.Contains("samesite=strict; httponly", cookie);
        Assert.Equal(HttpStatusCode.OK, (await SendAsync(service, HttpMethod.Get, "/api/rig", "Cookie", cookie.Split(';')[0])).StatusCode);
        await ProblemAsync(HttpStatusCode.Unauthorized, SendAsync(service, HttpMethod.Get, "/api/rig", "Cookie", cookie.Split(';')[0] + "0"));
    }

    private static async Task<HttpResponseMessage> SendAsync(TestService service, HttpMethod method, string path, string header, string value)
    {
        using var request = new HttpRequestMessage(method, path) { Headers = { { header, value } }, Content = new StringContent("{}") };
        return await service.Client.SendAsync(request);
    }
}
