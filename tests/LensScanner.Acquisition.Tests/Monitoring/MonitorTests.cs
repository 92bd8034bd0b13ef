using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Scanning;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation;
using LensScanner.Simulation.Faults;

namespace LensScanner.Acquisition.Tests.Monitoring;

public sealed class MonitorTests
{
    private static readonly MonitorPlan Plan = new() { Seconds = 6, Rate = 20 };

    private static readonly Dictionary<string, LensTruth> Lenses = new()
    {
        ["steps, then oscillates"] = new() { Steps = [new() { At = 2, Radius = 42 }], Oscillation = new() { Amplitude = 2, Period = 0.5, From = 4 } },
        ["steps while it is aligned"] = new() { Steps = [new() { At = 0.25, Radius = 47 }, new() { At = 4, Radius = 40 }] },
        ["oscillates fast throughout"] = new() { Oscillation = new() { Amplitude = 2, Period = 0.13 } },
        ["oscillates slowly throughout"] = new() { Oscillation = new() { Amplitude = 4, Period = 20 } },
        ["passes through flat"] = new() { Radius = 0, Oscillation = new() { Curvature = 0.002, Period = 1.1 } },
        ["is flat, then concave"] = new() { Radius = 0, Steps = [new() { At = 3, Radius = -200 }] },
        ["is an eye model"] = new() { Radius = 7.8, Aperture = 11, Steps = [new() { At = 3, Radius = 7.5 }] },
    };

    public static TheoryData<string> LensNames => [.. Lenses.Keys];

    [Theory]
    [MemberData(nameof(LensNames))]
    public async Task UCoversTheTruthOfALensThat(string name)
    {
        var (covered, methods) = (new List<double>(), new List<AlignmentMethod>());

        // The stage's one error is nearly all of the eye model's U, so each recording counts as one trial, and it needs more of them.
        for (var seed = 1; seed <= (name == "is an eye model" ? 100 : 30); seed++)
        {
            using var bench = new MonitorBench(Lenses[name], seed);
            var recording = await bench.RecordAsync(Plan);
            Assert.True(recording.State == RunState.Completed, $"seed {seed}: {recording.Reason}");
            var readings = bench.Readings(recording);
            Assert.InRange(readings.Count, 80, 125);
            covered.Add(readings.Average(reading => reading.Value.Curvature.Covers(reading.Truth) ? 1 : 0));
            Assert.DoesNotContain(recording.Remarks, remark => remark.Code == "drift");
            methods.Add(recording.Alignment!.Method);
        }

        TestContext.Current.TestOutputHelper!.WriteLine($"{covered.Average():P1} of the readings cover the truth");
        Assert.InRange(covered.Average(), 0.92, 1);
        Assert.Equal(name.Contains("throughout", StringComparison.Ordinal) || name == "passes through flat", methods.Contains(AlignmentMethod.StillPoint));
    }

    [Fact]
    public async Task TheRandomPartIsTheScatterOfASteadyLens()
    {
        using var bench = new MonitorBench(new LensTruth());
        var readings = bench.Readings(await bench.RecordAsync(new() { Seconds = 20, Rate = 100 })).ConvertAll(reading => reading.Value);
        var scatter = MathNet.Numerics.Statistics.Statistics.StandardDeviation(readings.Select(value => value.Curvature.Value));

        Assert.InRange(scatter / readings[0].URandom, 0.93, 1.05);

        // By hand, ∂b/∂R ≈ 2·h·d/R² = 0.48 at h = 6, and the detector's u is 0.01.
        Assert.InRange(readings[0].URandomOfRadius, 0.017, 0.024);
        Assert.InRange(readings[0].Radius!.Value.StandardUncertainty / readings[0].URandomOfRadius, 1.05, 1.5);
    }

    [Fact]
    public async Task ABlockedBeamIsAGapAndABeamThatStaysLostEndsItSafely()
    {
        using var bench = new MonitorBench(new LensTruth(), change: truth => truth with
        {
            Faults = [new() { Kind = FaultKind.Dark, At = 200, Times = 3 }, new() { Kind = FaultKind.Dark, At = 300, Times = 100_000 }],
        });
        var recording = await bench.RecordAsync(Plan with { Seconds = 60 });
        var gaps = bench.Store.AllSamples(recording.Id).Select(sample => sample.Gap).OfType<Gap>().ToList();

        Assert.Equal(RunState.Failed, recording.State);
        Assert.Contains("no beam", recording.Reason, StringComparison.Ordinal);
        Assert.Equal([Gap.Dark, Gap.Dark, Gap.Searching], gaps.Take(3));
        Assert.All(bench.Readings(recording), reading => Assert.InRange(reading.Value.Radius!.Value.Value, 49.85, 50.15));
        Assert.False(bench.Rig.Bench.IsLaserOn);
    }

    [Theory]
    [InlineData(25)]
    [InlineData(-40)]
    public async Task ASpotThatJumpsFarIsFoundAgain(double radius)
    {
        using var bench = new MonitorBench(new LensTruth { Steps = [new() { At = 2, Radius = radius }] });
        var summary = new RecordingSummary(bench.Store, await bench.RecordAsync(Plan), mostPoints: 1000);

        Assert.Equal(radius, summary.Last!.Value.Value!.Radius!.Value.Value, 0.5);
        Assert.InRange(summary.Gaps.Values.Sum(gap => gap.Seconds), 1, 2.5);
    }

    [Fact]
    public async Task ALensThatCreepsSidewaysIsPointedOut()
    {
        using var bench = new MonitorBench(new LensTruth(), change: truth => truth with { Drift = 0.001 });
        var recording = await bench.RecordAsync(Plan with { Seconds = 30 });

        Assert.Contains(recording.Remarks, remark => remark.Code == "drift");
    }

    [Fact]
    public async Task AStoredScanAlignsALensUntilTheLensIsMoved()
    {
        using var bench = new MonitorBench(new LensTruth { Steps = [new() { At = 3, Radius = 45 }] });
        var scan = await OneJob.ScanAsync(bench.Context, bench.Runs, ScanPlan.For(MonitorBench.Settings));
        var recording = await bench.RecordAsync(Plan with { AlignWith = scan.Run.Id });
        Assert.Equal(AlignmentMethod.StoredRun, recording.Alignment!.Method);
        Assert.InRange(bench.Readings(recording).Average(reading => reading.Value.Curvature.Covers(reading.Truth) ? 1 : 0), 0.85, 1);

        bench.Rig.Bench.Mount(bench.Rig.Bench.Truth.Lens with { Centre = bench.Rig.Bench.Truth.Lens.Centre + 0.05 });
        var refused = await bench.RecordAsync(Plan with { AlignWith = scan.Run.Id });
        Assert.Contains("the lens has been moved", refused.Reason, StringComparison.Ordinal);
        Assert.Equal(0, refused.SampleCount);
    }

    [Fact]
    public async Task SamplesAreStoredBeforeTheyAreShownAndAPausedRecordingGoesOnAfterAGap()
    {
        using var bench = new MonitorBench(new LensTruth());
        var heard = new List<Sample>();
        var id = "";
        using var engine = new RigEngine(bench.Context, bench.Jobs, new(JobOrigin.Terminal));
        engine.Progressed += OnProgress;
        await engine.RunOneAsync(() => engine.SubmitAsync(new() { Monitor = new() { Seconds = 300, Rate = 50 } }, job => id = job.Id), default);
        engine.Progressed -= OnProgress;
        var paused = bench.Store.Get(id);
        Assert.Equal(RunState.Paused, paused.State);
        Assert.Equal(bench.Store.AllSamples(id), heard);

        await engine.RunOneAsync(() => engine.ReopenAsync(id), default);
        var finished = bench.Store.Get(id);
        var summary = new RecordingSummary(bench.Store, finished, mostPoints: 500);
        Assert.Equal((RunState.Completed, paused.Started), (finished.State, finished.Started));
        Assert.Equal(Gap.Interrupted, bench.Store.Samples(id, paused.SampleCount - 1, 1)[0].Gap);
        Assert.Equal(finished.SampleCount - 1, summary.Readings);
        Assert.InRange(summary.Trace.Count, 200, 500);
        Assert.Contains(summary.Greatest!.Value, summary.Trace);

        void OnProgress(ScanEvent news)
        {
            if (news is SamplesStored stored)
            {
                Assert.Equal(stored.Samples[^1], bench.Store.Last(id));
                heard.AddRange(stored.Samples);
                _ = engine.ApplyAsync(id, JobCommand.Pause);
            }
        }
    }

    [Fact]
    public async Task AConicOnAStageThatCarriesTheLensIsFollowed()
    {
        var lens = new LensTruth { Radius = 20, Conic = -0.8, Steps = [new() { At = 3, Radius = 22 }] };
        using var bench = new MonitorBench(lens, rig: rig => rig with { Stage = rig.Stage with { Carries = StageLoad.Lens } });
        var readings = bench.Readings(await bench.RecordAsync(Plan with { Conic = -0.8 }));

        Assert.InRange(readings.Average(reading => reading.Value.Curvature.Covers(reading.Truth) ? 1 : 0), 0.85, 1);
    }
}
