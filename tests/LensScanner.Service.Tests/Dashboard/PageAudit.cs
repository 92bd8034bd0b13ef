using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace LensScanner.Service.Tests.Dashboard;

/// <summary>What every page must pass. With LENSSCANNER_PICTURES set to a folder, a picture of each is left there.</summary>
internal static class PageAudit
{
    /// <summary>Asserts that axe-core finds nothing serious, and that the page names no command-line flag.</summary>
    public static async Task LookAtAsync(IPage page, string name)
    {
        await TakePictureAsync(page, name);
        var findings = (await page.RunAxe()).Violations.Where(violation => violation.Impact is "serious" or "critical");
        var places = findings.SelectMany(violation => violation.Nodes, (violation, node) => $"{name}: {violation.Id} at {node.Target}").ToList();
        Assert.True(places.Count == 0, string.Join('\n', places));
        Assert.DoesNotMatch(@"\s--[a-z]", await page.Locator("body").TextContentAsync() ?? "");
    }

    public static async Task TakePictureAsync(IPage page, string name)
    {
        if (Environment.GetEnvironmentVariable("LENSSCANNER_PICTURES") is { Length: > 0 } folder)
        {
            // The header is drawn where the page is scrolled to.
            await page.EvaluateAsync("scrollTo(0, 0)");
            await page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"day-{name}.png"), FullPage = true });
        }
    }
}
