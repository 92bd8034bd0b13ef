using LensScanner.Acquisition.Certifying;
using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Devices.Rigs;
using LensScanner.Documents.Certificates;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;
using LensScanner.Simulation;
using MathNet.Numerics.Distributions;

namespace LensScanner.Service.Tests.Certificates;

public sealed class CertificateDeskTests : IDisposable
{
    private const int Benches = 40;

    // The distance is known so poorly that what two scans share decides the uncertainty.
    private static readonly RigSettings Settings = RigFile.Parse(
        """
        { "screen": { "distance": 100, "u": 0.3 }, "scan": { "points": 6, "readings": 1, "settle": 0 },
          "stage": { "driver": "grbl", "port": "simulated", "axis": "X", "min": -15, "max": 15, "u": 0.001, "uScale": 0 },
          "carriage": { "driver": "grbl", "port": "simulated", "axis": "Y", "min": -90, "max": 90, "u": 0.001, "uScale": 0 },
          "detector": { "driver": "conex-psd", "port": "simulated", "u": 0.01 } }
        """,
        "test rig").Settings;

    private static readonly LensDescription ExactGlass = new() { Thickness = Given.Of(4, 0), Material = new(1.5, null, 0) };
    private static readonly ToleranceScheme NoTolerances = new(new DecisionRule());

    private readonly ScratchFolder _data = new();
    private readonly RunStore _store;
    private readonly CertificateDesk _desk;

    public CertificateDeskTests() => (_store, _desk) = (new(_data.Root), new(_data.Root, TimeProvider.System, CertificateDocuments.Render));

    public void Dispose()
    {
        _store.Dispose();
        _data.Dispose();
    }

    // The true powers are 500·(1.5/(1.5·R1 − 2) − 1/R2), by hand.
    [Theory]
    [InlineData(60, 80, true, 2.272727, -0.9)]
    [InlineData(60, -80, true, 14.772727, 0.3)]
    [InlineData(60, -80, false, 14.772727, 0.3)]
    public async Task Over_many_benches_the_errors_match_the_uncertainty_with_its_correlation(
        double front, double back, bool calibrated, double truth, double leastShare)
    {
        var (random, errors) = (new Random(1), new List<double>());
        for (var seed = 0; seed < Benches; seed++)
        {
            await using var rig = new InstantRig(Settings, new() { Screen = new() { Distance = Normal.Sample(random, 100, 0.3) } }, seed);
            if (calibrated)
            {
                var sphere = await ScanAsync(rig, new() { Radius = Normal.Sample(random, 50, 0.1) }, uncalibrated: true);
                _store.Add(RigCalibrationRun.Conclude(_store, sphere, new(50, 0.1, "sphere"), DateTimeOffset.UnixEpoch).Stored);
            }

            var lens = await AssessAsync(rig, new() { Radius = front, Back = new() { Radius = back } });
            var power = lens.Findings[0];
            errors.Add((power.Result.Value - truth) / power.Result.StandardUncertainty);
            var share = power.Budget.Single(line => line.Name == "correlations").Variance / Math.Pow(power.Result.StandardUncertainty, 2);

            // One scan in a hundred fails its χ² test by chance. What that adds to its u is its own, which lowers the share.
            var isWidened = lens.Warnings.Any(warning => warning.Code == "widened");
            Assert.True(share / leastShare > (isWidened ? 0 : 1), $"Correlations give {share} of the variance.");
        }

        // The root mean square of 40 normal deviates scatters by 0.11.
        Assert.InRange(Math.Sqrt(errors.Average(error => error * error)), 0.72, 1.28);
    }

    [Fact]
    public async Task A_flat_back_is_an_ordinary_face_and_has_a_certificate_of_its_own()
    {
        await using var rig = new InstantRig(Settings, new(), seed: 1);
        var lens = await AssessAsync(rig, new() { Radius = 60 });
        Assert.True(lens.Findings[0].Result.Covers(8.522727));

        var flat = _desk.Scan(lens.Scans.Last().Id).Assess(1000, 10, NoTolerances.Rule);
        var record = _desk.Issue([flat], NoTolerances, new(), new()).Record;
        Assert.Equal("1/mm", record.Surfaces![0].Curvature!.Unit);
        Assert.Equal(Verdict.Fail, record.Verdict);
    }

    [Fact]
    public async Task Scatter_beyond_what_the_rig_file_states_widens_the_certified_uncertainty()
    {
        await using var rig = new InstantRig(Settings, new() { Detector = new() { Noise = 0.1 } }, seed: 1);
        var scan = await ScanAsync(rig, new() { Radius = 60 });
        var finding = _desk.Scan(scan.Run.Id).Assess(60, 0.1, NoTolerances.Rule).Findings[0];
        Assert.Equal(scan.Result!.ScaledRadius!.Value.StandardUncertainty, finding.Result.StandardUncertainty, 1e-12);
        Assert.Equal("excess scatter", finding.Budget.MaxBy(line => line.Variance)!.Name);
        Assert.True(finding.IsWithheld);
    }

    [Fact]
    public async Task A_lens_that_was_not_turned_is_pointed_out_and_one_scan_cannot_serve_twice()
    {
        await using var rig = new InstantRig(Settings, new(), seed: 1);
        var (first, second) = ((await ScanAsync(rig, new())).Run.Id, (await ScanAsync(rig, new())).Run.Id);
        Assert.Contains(_desk.Assess(first, second, ExactGlass, NoTolerances).Warnings, warning => warning.Code == "same-face");
        Assert.Contains("given twice", Refusal(() => _desk.Assess(first, first, ExactGlass, NoTolerances)), StringComparison.Ordinal);
    }

    [Fact]
    public void Only_a_completed_scan_can_be_used()
    {
        var order = new JobOrder { Scan = ScanPlan.For(Settings) };
        var id = _store.Create(order.Scan, Settings, isSimulated: true, DateTimeOffset.UnixEpoch);
        new JobStore(_store).Add(new Job(id, order, JobOrigin.Queue, id, 1, default, RunState.Queued), owner: null);
        Assert.Contains("is queued", Refusal(() => _desk.Scan(id)), StringComparison.Ordinal);
        Assert.StartsWith("There is no run", Refusal(() => _desk.Scan("none")), StringComparison.Ordinal);
    }

    private static string Refusal(Func<object> action) => Assert.Throws<BadInputException>(action).Message;

    private async Task<Assessment> AssessAsync(InstantRig rig, LensTruth lens) =>
        _desk.Assess((await ScanAsync(rig, lens)).Run.Id, (await ScanAsync(rig, lens.TurnedRound())).Run.Id, ExactGlass, NoTolerances);

    private Task<FittedRun> ScanAsync(InstantRig rig, LensTruth lens, bool uncalibrated = false)
    {
        rig.Bench.Mount(lens);
        var context = new RigContext(rig, TimeProvider.System, Serilog.Core.Logger.None);
        return OneJob.ScanAsync(context, _store, ScanPlan.For(Settings) with { Uncalibrated = uncalibrated });
    }
}
