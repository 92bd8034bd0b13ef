using System.Text;
using LensScanner.Acquisition.Flow;
using LensScanner.Devices.Sensors;
using LensScanner.Documents.Transducers;
using LensScanner.Simulation.Flow;
using Microsoft.Playwright;
using Serilog.Core;
using static Microsoft.Playwright.Assertions;

namespace LensScanner.Service.Tests.Dashboard;

public sealed class FlowPageTests(Chromium browser) : IClassFixture<Chromium>
{
    private const double PresentFlow = 0.4;
    private const int MistypedPoint = 5;

    private static readonly double[] Flows = [0.1, 0.15, 0.2, 0.28, 0.36, 0.45, 0.55, 0.65, 0.75];

    private static readonly SensorSettings[] Sensors =
    [
        new()
        {
            Driver = SensorDriver.Sdp810,
            Port = "simulated",
            Period = 0.5,
            Timeout = 600,
            Ambient = false,
            Readings = [new() { Name = "dP", Of = Channel.DifferentialPressure, U = 0.05 }],
        },
    ];

    [Fact]
    public async Task A_mistyped_point_is_removed_and_the_model_of_the_others_gives_the_flow()
    {
        await using var service = new TestService();
        StorePoints(service.Folder);
        await using var meter = NewMeter(service.Folder);
        await meter.StartAsync(TestContext.Current.CancellationToken);
        service.Meter = meter;
        var page = await browser.OpenAsync(await service.StartAsync());
        await page.GetByRole(AriaRole.Navigation).GetByRole(AriaRole.Link, new() { Name = "Flow" }).ClickAsync();
        var suspects = page.Locator("#captures tr:has(.tag[data-state=fault])");

        await page.GetByRole(AriaRole.Button, new() { Name = "Fit a new model" }).ClickAsync();
        await Expect(suspects).ToHaveCountAsync(1);
        await PageAudit.LookAtAsync(page, "flow-suspect");

        var remove = suspects.GetByRole(AriaRole.Button, new() { Name = $"Remove point {MistypedPoint}" });
        await remove.ClickAsync();
        await remove.ClickAsync();
        await Expect(page.Locator("#captures tbody tr")).ToHaveCountAsync(Flows.Length - 1);

        await page.GetByRole(AriaRole.Button, new() { Name = "Fit a new model" }).ClickAsync();
        await page.GetByRole(AriaRole.Button, new() { Name = "Put this model to use" }).ClickAsync();
        await Expect(page.Locator("#flow-model")).ToContainTextAsync("Fitted to 8 points");
        await TestService.UntilAsync(() => meter.Latest?.Flow.Rate is not null);
        Assert.Equal(PresentFlow, meter.Latest!.Flow.Rate!.Value.Value, 0.01);
        await PageAudit.LookAtAsync(page, "flow");
        await browser.CloseAsync(page);
    }

    private static FlowMeter NewMeter(string folder)
    {
        var bench = new FlowBench(new FlowTruth { Rate = PresentFlow, Temperature = 23, Pressure = 96.6 }, TimeProvider.System, seed: 1);
        var format = new ModelFormat(TransducerFile.ToJson, text => TransducerFile.Parse(Encoding.UTF8.GetBytes(text), "The model"));
        return new(new SensorPoller(Sensors, bench.Connect, TimeProvider.System, Logger.None), null, new(), folder, Logger.None, format);
    }

    /// <summary>At 96.6 kPa, where the SDP810 needs no compensation, with a reference that scatters by 0.1 %.</summary>
    private static void StorePoints(string folder)
    {
        var random = new Random(1);
        using var store = new FlowStore(folder, simulated: true);
        foreach (var (place, flow) in Flows.Index())
        {
            var reference = flow * (place + 1 == MistypedPoint ? 1.1 : 1) * MathNet.Numerics.Distributions.Normal.Sample(random, 1, 0.001);
            store.Add(new CapturedPoint(default, Math.Round(reference, 4), [new("dP [Pa]", FlowBench.PressureDrop(flow, 296.15, 96.6), 0, 1)], []));
        }
    }
}
