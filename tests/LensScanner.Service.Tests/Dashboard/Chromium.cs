using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace LensScanner.Service.Tests.Dashboard;

/// <summary>One browser for a class of tests: the one that LENSSCANNER_CHROMIUM names, or else the one on the PATH.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private const string Variable = "LENSSCANNER_CHROMIUM";

    private IPlaywright? _playwright;
    private IBrowser? _browser;

    /// <summary>Errors of the pages' scripts, and whatever their security policy refused.</summary>
    internal ConcurrentQueue<string> Errors { get; } = [];

    private static string? Program => Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } named ? named
        : (from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
           from name in new[] { "chromium", "chromium-browser", "google-chrome" }
           select Path.Combine(folder, name)).FirstOrDefault(File.Exists);

    public async ValueTask DisposeAsync()
    {
        await (_browser?.DisposeAsync() ?? ValueTask.CompletedTask);
        _playwright?.Dispose();
    }

    /// <summary>Skips the calling test where there is no browser.</summary>
    internal async Task<IPage> OpenAsync(TestService service, bool asTablet = false)
    {
        const float DeadlineMs = 120_000;
        Assert.SkipWhen(Program is null, $"Install Chromium, or set {Variable}, to run this test.");
        _playwright ??= await Playwright.CreateAsync();
        _browser ??= await _playwright.Chromium.LaunchAsync(new() { ExecutablePath = Program, Args = ["--disable-gpu"] });
        var page = await _browser.NewPageAsync(
            new() { ViewportSize = new() { Width = asTablet ? 768 : 1440, Height = asTablet ? 1024 : 900 }, HasTouch = asTablet });
        Errors.Clear();
        page.SetDefaultTimeout(DeadlineMs);
        Assertions.SetDefaultExpectTimeout(DeadlineMs);
        page.PageError += (_, error) => Errors.Enqueue(error);
        page.Console += (_, message) =>
        {
            if (message.Text.Contains("Content Security Policy", StringComparison.Ordinal))
            {
                Errors.Enqueue(message.Text);
            }
        };
        await page.GotoAsync(service.Url);
        return page;
    }

    internal async Task CloseAsync(IPage page)
    {
        await page.CloseAsync();
        Assert.Empty(Errors);
    }
}
