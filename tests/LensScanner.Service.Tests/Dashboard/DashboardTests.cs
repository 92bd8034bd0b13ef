using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using LensScanner.Metrology.Uncertainty;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace LensScanner.Service.Tests.Dashboard;

public sealed class DashboardTests(Chromium browser) : IClassFixture<Chromium>
{
    [Fact]
    public async Task A_scan_is_started_by_keyboard_and_its_result_and_name_are_shown_as_they_are()
    {
        const string Name = "<img src=x> & <b>lens</b>";
        await using var service = await new TestService().StartAsync();
        var page = await browser.OpenAsync(service);
        await Expect(page.Locator("#simulated")).ToBeVisibleAsync();

        await page.Locator("#scan-form [name=lens]").FocusAsync();
        await TypeAsync(page, Name, "-10", "99\n");
        await Expect(page.Locator("#scan-form .error")).ToContainTextAsync("outside the stage's travel");
        await page.Locator("#scan-form [name=to]").FillAsync("10");
        await TypeAsync(page, "", "21", "", "50", "0.2\n");

        await Expect(page.Locator("#verdict")).ToHaveTextAsync("pass");
        var radius = (await service.GetAsync("/api/scans"))["scans"]![0]!["radius"]!;
        var expected = Rounding.Pair((double)radius["value"]!, (double)radius["U"]!);
        Assert.Equal(expected, $"{await page.Locator("#radius-value").TextContentAsync()} {await page.Locator("#radius-u").TextContentAsync()}");
        await Expect(page.Locator("#job-lens")).ToHaveTextAsync(Name);
        await Expect(page.Locator("#scan-plots .plot:not([data-empty]) canvas")).ToHaveCountAsync(5);
        await PageAudit.LookAtAsync(page, "scan");

        await page.GetByRole(AriaRole.Link, new() { Name = "History" }).PressAsync("Enter");
        await page.Locator("#history-lens").SelectOptionAsync(Name);
        await Expect(page.Locator("#history-scans tbody tr")).ToContainTextAsync(expected);
        await Expect(page.Locator("#plot-history:not([data-empty])")).ToBeVisibleAsync();
        await Expect(page.Locator("main img[src=x]")).ToHaveCountAsync(0);
        await PageAudit.LookAtAsync(page, "lens-history");
        await browser.CloseAsync(page);
    }

    [Fact]
    public async Task On_a_tablet_stop_stays_in_view_and_the_page_says_how_to_go_on()
    {
        await using var service = await new TestService().StartAsync();
        var scan = await service.SubmitAndHoldAsync();
        var page = await browser.OpenAsync(service, asTablet: true);
        await Expect(page.Locator("#facts")).ToContainTextAsync("6 / 21");
        await Expect(page.GetByRole(AriaRole.Button, new() { Name = "Jog up" })).ToBeDisabledAsync();
        Assert.True(await page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));

        await page.Locator("#devices").ScrollIntoViewIfNeededAsync();
        await Expect(page.Locator("#stop")).ToBeInViewportAsync(new() { Ratio = 1 });
        await page.Locator("#stop").TapAsync();
        await Expect(page.Locator("#job-state")).ToHaveTextAsync("paused");
        Assert.False(service.Rig.Bench.IsLaserOn);

        service.Rig.LiftBarrier();
        await page.GetByRole(AriaRole.Button, new() { Name = "Resume the rig" }).TapAsync();
        await service.AssertWholeAsync(scan);
        await PageAudit.LookAtAsync(page, "tablet");
        await browser.CloseAsync(page);
    }

    [Fact]
    public async Task The_page_says_when_the_connection_drops_and_catches_up_when_it_is_back()
    {
        await using var service = await new TestService().StartAsync();
        await service.SubmitAndHoldAsync();
        var page = await browser.OpenAsync(service);
        await Expect(page.Locator("#facts")).ToContainTextAsync("6 / 21");

        await service.StopAsync();
        await Expect(page.Locator("#offline")).ToBeVisibleAsync();
        await page.Keyboard.PressAsync("Escape");
        await Expect(page.Locator("#message")).ToContainTextAsync("The stop was not confirmed");
        await service.StartAsync(samePort: true);

        await Expect(page.Locator("#job-state")).ToHaveTextAsync("completed");
        await Expect(page.Locator("#facts")).ToContainTextAsync("21 / 21");
        await Expect(page.Locator("#offline")).ToBeHiddenAsync();
        await browser.CloseAsync(page);
    }

    [Fact]
    public async Task With_a_token_the_page_asks_for_it_and_then_aligns_and_records()
    {
        await using var service = await new TestService { Token = "a-token-for-the-tests" }.StartAsync();
        var page = await browser.OpenAsync(service);
        await page.Locator("[name=token]").FillAsync("the-wrong-token");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("#sign-in .error")).ToHaveTextAsync("That is not the token.");
        await page.Locator("[name=token]").FillAsync(service.Token!);
        await page.Keyboard.PressAsync("Enter");

        await page.GetByRole(AriaRole.Button, new() { Name = "Laser on" }).ClickAsync();
        await Expect(page.Locator("#spot-state")).ToHaveTextAsync("good");
        await page.GetByRole(AriaRole.Button, new() { Name = "Jog up" }).ClickAsync();
        await Expect(page.Locator("#devices")).ToContainTextAsync("1.000 mm");

        await page.GetByLabel("R(t)", new() { Exact = true }).CheckAsync();
        await page.Locator("#monitor-form [name=rate]").FillAsync("50");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("#monitor-plots .plot:not([data-empty])")).ToHaveCountAsync(2);
        await Expect(page.Locator("#radius-value")).ToHaveTextAsync(new Regex(@"^(49\.9|50\.0)"));
        await page.GetByRole(AriaRole.Button, new() { Name = "Finish" }).ClickAsync();
        await Expect(page.Locator("#job-state")).ToHaveTextAsync("completed");
        await Expect(page.Locator("#facts")).ToContainTextAsync(new Regex(@"Random u\(R\), mm\s*0\.0"));

        var download = await page.RunAndWaitForDownloadAsync(() => page.GetByRole(AriaRole.Link, new() { Name = "CSV" }).ClickAsync());
        Assert.StartsWith("t [s]", await File.ReadAllTextAsync(await download.PathAsync()));
        await PageAudit.LookAtAsync(page, "recording");
        await browser.CloseAsync(page);
    }

    [Fact]
    public async Task The_guided_job_leads_through_a_reload_to_a_certificate()
    {
        await using var service = await new TestService().StartAsync();
        var page = await browser.OpenAsync(service);
        await page.GetByLabel("Certify").CheckAsync();
        await page.GetByRole(AriaRole.Button, new() { Name = "Scan the front" }).ClickAsync();
        await Expect(page.Locator("#certify-turn")).ToBeVisibleAsync();

        await page.ReloadAsync();
        await page.GetByRole(AriaRole.Button, new() { Name = "scan the back" }).ClickAsync();
        await page.Locator("[name=thickness]").FillAsync("6");
        await page.Locator("[name=index]").FillAsync("1.5");
        await page.Locator("[name=uIndex]").FillAsync("0.0001");
        await page.Locator("[name=uThickness]").FillAsync("0.01");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("#assessment")).ToContainTextAsync("15.4");
        Assert.Empty((await service.GetAsync("/api/certificates"))["certificates"]!.AsArray());
        await page.GetByRole(AriaRole.Button, new() { Name = "Issue the certificate" }).ClickAsync();

        var certificate = await page.RunAndWaitForPopupAsync(() => page.GetByRole(AriaRole.Link, new() { Name = "Open" }).ClickAsync());
        await Expect(certificate.Locator("body")).ToContainTextAsync("15.4");
        await PageAudit.LookAtAsync(page, "guided");
        await browser.CloseAsync(page);
    }

    [Fact]
    public async Task The_page_rounds_as_the_reports_do()
    {
        await using var service = await new TestService().StartAsync();
        var page = await browser.OpenAsync(service);
        var pairs = await page.EvaluateAsync<string>("""
            import('./js/format.js').then(({ pair }) => JSON.stringify(
              [[50.21649, 0.0703], [1.2345, 0.0996], [-1234.5, 123], [-0.0001, 0.2]].map(([value, U]) => pair({ value, U }))))
            """);

        Assert.Equal(["50.216 ± 0.070", "1.23 ± 0.10", "−1230 ± 120", "0.00 ± 0.20"], JsonNode.Parse(pairs)!.AsArray().GetValues<string>());
        await browser.CloseAsync(page);
    }

    /// <summary>Types into one field after another, with Tab between them.</summary>
    private static async Task TypeAsync(IPage page, params string[] fields)
    {
        foreach (var (index, text) in fields.Index())
        {
            await (index > 0 ? page.Keyboard.PressAsync("Tab") : Task.CompletedTask);
            await page.Keyboard.TypeAsync(text);
        }
    }
}
