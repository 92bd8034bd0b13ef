using LensScanner.Acquisition.Calibrating;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Documents.Scans;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;

namespace LensScanner.Service.Api;

/// <summary>Calibrations and checks. The job of either is a scan, and is followed as one.</summary>
internal sealed class CalibrationRoutes(RigEngine engine, StoreReader reader)
{
    public void Map(RouteGroupBuilder routes)
    {
        routes.MapPost("/calibrations", CalibrateAsync).Describe("queueCalibration", "Queue a calibration of the rig. Follow it as a scan.");
        routes.MapGet("/calibrations", ListAsync).Describe("listCalibrations", "The calibrations, each with its change since the one before.");
        routes.MapPost("/calibrations/{id}/withdraw", WithdrawAsync).Describe("withdrawCalibration", "Take a calibration out of use, and mark the scans that used it.");
        routes.MapPost("/calibrations/{id}/expiry", SetExpiryAsync).Describe("setCalibrationExpiry", "Set a calibration's expiry date.");
        routes.MapPost("/checks", CheckAsync).Describe("queueCheck", "Queue a check of the rig; with repeats and interval, on a schedule. Follow it as a scan.");
        routes.MapGet("/checks", async () => TypedResults.Ok(await ChartAsync())).Describe("listChecks", "The control chart's checks and limits.");
        routes.MapGet("/checks/report", async () => new HtmlPage((await ChartAsync()).ToHtml(engine.Clock.GetUtcNow())))
            .Describe("reportChecks", "The control chart, as a printable page.").ProducesPage();
    }

    private Task<Created<ScanSummary>> CalibrateAsync(RequestBody<CalibrationRequest> request) => SubmitAsync(request.Value.ToOrder(engine.Rig.Settings));

    private async Task<Created<ScanSummary>> CheckAsync(RequestBody<CheckRequest> request) => await SubmitAsync(await reader.ReadAsync(store =>
        request.Value.ToCheckOrder(engine.Rig.Settings, new CalibrationRegister(store.Runs, engine.Clock).CurrentOf(engine.Rig), store.Runs)));

    private async Task<Created<ScanSummary>> SubmitAsync(JobOrder order)
    {
        var job = await engine.SubmitAsync(order);
        return TypedResults.Created($"/api/scans/{job.Id}", await reader.ReadAsync(store => new RunCatalogue(store, engine.Status).Summary(job.Id)));
    }

    private Task<Ok<CalibrationList>> ListAsync() => WithRegisterAsync(register => register.List());

    private Task<Ok<CalibrationEntry>> WithdrawAsync(string id, RequestBody<NoteRequest> reason) => WithRegisterAsync(register => register.Withdraw(id, reason.Value));

    private Task<Ok<CalibrationEntry>> SetExpiryAsync(string id, RequestBody<ExpiryRequest> request) =>
        WithRegisterAsync(register => register.SetExpiry(id, request.Value.Expires));

    private Task<CheckList> ChartAsync() => reader.ReadAsync(store => new CheckStore(store.Runs).Chart(engine.Rig.IsSimulated));

    private async Task<Ok<T>> WithRegisterAsync<T>(Func<CalibrationRegister, T> use) =>
        TypedResults.Ok(await reader.ReadAsync(store => use(new(store.Runs, engine.Clock))));
}
