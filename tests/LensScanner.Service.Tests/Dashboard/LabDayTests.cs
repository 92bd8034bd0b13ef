using System.Text;
using LensScanner.Simulation;
using Microsoft.Playwright;
using static LensScanner.Service.Tests.Dashboard.PageAudit;
using static Microsoft.Playwright.Assertions;

namespace LensScanner.Service.Tests.Dashboard;

/// <summary>The day of docs/lab-day.md.</summary>
public sealed class LabDayTests(Chromium browser) : IClassFixture<Chromium>
{
    private const int OutOfTolerance = 3;
    private const int Empty = 6;

    private static readonly int[] Places = [.. Enumerable.Range(1, 9)];

    private static readonly LensTruth[] Reference = [new() { Radius = 50, Aperture = 30 }];

    private static readonly LensTruth[] Tray =
    [
        .. Places.Where(place => place != Empty).Select(place => new LensTruth
        {
            Radius = place == OutOfTolerance ? 60.6 : 60 + (0.01 * place),
            Aperture = 20,
            Centre = PlaceOf(place) + 0.2,
            Thickness = 4,

            // N-BK7 at 650 nm, from Schott's data sheet.
            Index = 1.5145,
            Finish = Finish.Bare,
        }),
    ];

    [Fact]
    public async Task A_day_goes_from_a_calibration_through_a_tray_and_its_certificates_to_a_failed_check()
    {
        await using var service = await new TestService { RigFileText = Bench(screenAt: 100.01), Mounted = Reference, RecoveryTimeout = TimeSpan.Zero }.StartAsync();
        var page = await browser.OpenAsync(service);
        await page.GetByLabel("Operator").FillAsync("bench 2");

        await CalibrateAsync(page);
        await CheckAsync(page, expected: ["pass"]);
        await LookAtAsync(page, "rig");

        service.Mounted = Tray;
        await RunTrayAsync(page);
        await ExportAsync(page);
        await CertifyAndCorrectAsync(page);

        await service.StopAsync();
        service.RigFileText = Bench(screenAt: 100.5);
        service.Mounted = Reference;
        await service.StartAsync(samePort: true);
        await CheckAsync(page, expected: ["fail", "pass"]);
        await Expect(page.Locator("#hold")).ToContainTextAsync("The rig failed its check");
        await LookAtAsync(page, "check-failed");
        await LookAtPopupAsync(page, "Print", "control-chart", "DISAGREES");

        var waiting = await service.SubmitAsync();
        await AcceptOneAsync(page);
        Assert.Equal("queued", await service.ValueAsync(waiting));

        await OpenAsync(page, "Flow");
        await LookAtAsync(page, "no-sensors");
        await browser.CloseAsync(page);
    }

    private static int PlaceOf(int place) => 25 * (place - 5);

    private static string Bench(double screenAt) => FormattableString.Invariant($$"""
        {
          "screen": { "distance": 100, "u": 0.02 },
          "stage": { "driver": "grbl", "port": "simulated", "axis": "X", "min": -115, "max": 115, "u": 0.001, "uScale": 2e-5 },
          "carriage": { "driver": "grbl", "port": "simulated", "axis": "Y", "min": -200, "max": 200, "u": 0.001, "uScale": 2e-5 },
          "beam": { "wavelength": 650 },
          "laser": { "driver": "grbl", "port": "simulated" },
          "detector": { "driver": "conex-psd", "port": "simulated", "u": 0.01 },
          "scan": { "from": -12, "to": 12, "points": 24, "settle": 0 },
          "simulation": { "screen": { "distance": {{screenAt}} } }
        }
        """);

    private static async Task CalibrateAsync(IPage page)
    {
        await page.GetByRole(AriaRole.Link, new() { Name = "not calibrated" }).ClickAsync();
        var form = page.Locator("#calibrate-form");
        await form.Locator("[name=reference]").FillAsync("S50");
        await form.Locator("[name=radius]").FillAsync("50");
        await form.Locator("[name=uRadius]").FillAsync("0.001");
        await form.Locator("[name=backFace]").SelectOptionAsync("dead");
        await form.Locator("[name=expires]").FillAsync("2099-06-30");
        await form.GetByRole(AriaRole.Button).ClickAsync();
        await Expect(page.Locator("#calibration")).ToHaveAttributeAsync("data-state", "current");
        await Expect(page.Locator("#calibrations tbody tr")).ToContainTextAsync("2099-06-30");
    }

    /// <param name="expected">The result of every check so far, the newest first.</param>
    private static async Task CheckAsync(IPage page, string[] expected)
    {
        await OpenAsync(page, "Rig");
        await page.Locator("#check-form").GetByRole(AriaRole.Button).ClickAsync();
        await Expect(page.Locator("#checks .tag:not([data-state=simulated])")).ToHaveTextAsync(expected);
    }

    private static async Task RunTrayAsync(IPage page)
    {
        await OpenAsync(page, "Measure");
        await page.GetByLabel("Tray", new() { Exact = true }).CheckAsync();
        var rows = string.Concat(Places.Select(place => FormattableString.Invariant($"L{place},{PlaceOf(place)},60,0.2,4,N-BK7\n")));
        await QueueAsync($"lens,place,nominal,tolerance,t,glass\n{rows}L10,300,60,0.2,4,N-BK7\n");
        await Expect(page.Locator("#tray-form .error")).ToContainTextAsync("line 11");
        await QueueAsync($"lens,place,nominal,tolerance,t,glass\n{rows}");

        await Expect(page.Locator("#job-lens")).ToHaveTextAsync("L9");
        await Expect(page.Locator("#verdict")).ToHaveTextAsync("pass");
        await LookAtAsync(page, "tray");
        await page.GetByRole(AriaRole.Button, new() { Name = "Results of tray-12" }).ClickAsync();
        await Expect(page.Locator("#scans-note")).ToHaveTextAsync("1 to 9 of 9");
        await Expect(page.Locator("#history-scans .tag[data-state=pass]")).ToHaveCountAsync(7);
        await Expect(RowOf(page, OutOfTolerance).Locator(".tag[data-state=fail]")).ToBeVisibleAsync();
        await Expect(RowOf(page, Empty).Locator(".tag[data-state=failed]")).ToBeVisibleAsync();
        await LookAtAsync(page, "history");

        async Task QueueAsync(string table)
        {
            await page.Locator("#tray-form [name=table]").SetInputFilesAsync(new FilePayload { Name = "tray-12.csv", MimeType = "text/csv", Buffer = Encoding.UTF8.GetBytes(table) });
            await page.Locator("#tray-form .primary").ClickAsync();
        }
    }

    private static async Task ExportAsync(IPage page)
    {
        var download = await page.RunAndWaitForDownloadAsync(() => page.GetByRole(AriaRole.Link, new() { Name = "Results as CSV" }).ClickAsync());
        var table = (await File.ReadAllLinesAsync(await download.PathAsync())).Select(line => line.Split(',')).ToList();
        Assert.Equal(["verdict", "pass", "pass", "fail", "pass", "pass", "", "pass", "pass", "pass"], table.Select(row => row[Array.IndexOf(table[0], "verdict")]));
        Assert.All(table.Skip(1), row => Assert.Equal("bench 2", row[Array.IndexOf(table[0], "operator")]));
        await LookAtPopupAsync(page, "Results to print", "results", "7 pass, 1 fail, 1 not measured");
    }

    private static async Task CertifyAndCorrectAsync(IPage page)
    {
        var radius = await RowOf(page, 1).Locator("td.number").InnerTextAsync();
        var form = page.Locator("#certificate-form");
        await RowOf(page, 1).GetByRole(AriaRole.Button, new() { Name = "Certify" }).ClickAsync();
        await form.Locator("[name=customer]").FillAsync("Exmple Optics");
        await form.GetByRole(AriaRole.Button, new() { Name = "Issue the certificate" }).ClickAsync();

        await page.Locator("#history-certificates").GetByRole(AriaRole.Button, new() { Name = "Correct" }).ClickAsync();
        await form.Locator("[name=customer]").FillAsync("Example Optics");
        await form.Locator("[name=reason]").FillAsync("The customer's name was misspelt.");
        await form.GetByRole(AriaRole.Button, new() { Name = "Issue the correction" }).ClickAsync();
        await Expect(page.Locator("#history-certificates .tag[data-state=replaced]")).ToHaveCountAsync(1);
        await LookAtAsync(page, "certificates");
        await LookAtPopupAsync(page, "Open", "certificate", radius, "Example Optics", "misspelt");
    }

    private static async Task AcceptOneAsync(IPage page)
    {
        await OpenAsync(page, "History");
        await Expect(page.Locator("#history-scans .tag[data-state=undecided]")).ToHaveCountAsync(8);
        await Expect(page.Locator("#history-certificates")).ToContainTextAsync("Its scan is now in doubt");
        await RowOf(page, 9).GetByText("The rig may have been wrong").ClickAsync();
        await RowOf(page, 9).GetByRole(AriaRole.Button, new() { Name = "Note, accept or void" }).ClickAsync();
        await page.Locator("#record-form [name=text]").FillAsync("The screen was knocked after the tray had ended.");
        await LookAtAsync(page, "suspect");
        await page.GetByRole(AriaRole.Button, new() { Name = "Accept the result" }).ClickAsync();
        await Expect(RowOf(page, 9).Locator(".tag[data-state=pass]")).ToBeVisibleAsync();
    }

    private static ILocator RowOf(IPage page, int place) => page.Locator("#history-scans tbody tr").Nth(Places.Length - place);

    private static async Task OpenAsync(IPage page, string name)
    {
        await Expect(page.Locator("#offline")).ToBeHiddenAsync();
        await page.GetByRole(AriaRole.Navigation).GetByRole(AriaRole.Link, new() { Name = name }).ClickAsync();
    }

    private static async Task LookAtPopupAsync(IPage page, string link, string name, params string[] expected)
    {
        var popup = await page.RunAndWaitForPopupAsync(() => page.GetByRole(AriaRole.Link, new() { Name = link, Exact = true }).First.ClickAsync());
        foreach (var words in expected)
        {
            await Expect(popup.Locator("body")).ToContainTextAsync(words);
        }

        await TakePictureAsync(popup, name);
        await popup.CloseAsync();
    }
}
