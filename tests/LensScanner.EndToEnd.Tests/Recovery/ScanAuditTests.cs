using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Benchmarks.Soak;
using LensScanner.Simulation;
using Serilog.Core;

namespace LensScanner.EndToEnd.Tests.Recovery;

/// <summary>That the audit finds nothing is worth something only if it can find something.</summary>
public sealed class ScanAuditTests
{
    [Theory]
    [InlineData(0, 0, 8, "")]
    [InlineData(0.04, 0, 8, "WrongPoint")]
    [InlineData(0, 0.002, 8, "WrongPoint WrongResult")]
    [InlineData(0, 0, 9, "LostPoint")]
    public async Task It_finds_what_is_planted(double zero, double scaleError, int announced, string expected)
    {
        using var folder = new ScratchFolder();
        using var store = new RunStore(folder.Root);
        var truth = new BenchTruth { Detector = new() { Zero = zero }, Stage = new() { ScaleError = scaleError } };
        await using var rig = new InstantRig(AuditedRig.With("grbl", "grbl", "conex-psd", "grbl"), truth, seed: 1);
        var context = new RigContext(rig, TimeProvider.System, Logger.None);

        var scan = await OneJob.ScanAsync(context, store, ScanPlan.For(rig.Settings));

        Assert.Equal(expected, string.Join(' ', ScanAudit.Of(rig.Bench, scan, announced).Select(defect => defect.Kind).Distinct()));
        Assert.Empty(ScanAudit.SafetyDefects(rig.Bench, scan.Run));
        rig.Bench.IsLaserOn = true;
        Assert.Single(ScanAudit.SafetyDefects(rig.Bench, scan.Run));
    }
}
