using System.Text.RegularExpressions;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Storage;
using LensScanner.Acquisition.Tests.Scanning.Studies;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology;
using LensScanner.Simulation;

namespace LensScanner.Acquisition.Tests.Scanning;

public sealed class ScanProcedureTests : IDisposable
{
    private static readonly ScanPlan Plan = new() { From = -12, To = 12, Points = 24 };
    private static readonly RigSettings Settings = BenchCase.OneScreen with { Laser = new() { Driver = Drivers.Grbl, Port = DeviceSettings.SimulatedPort } };

    private readonly ScratchFolder _folder = new();
    private readonly RunStore _store;
    private readonly List<ScanEvent> _events = [];
    private InstantRig _rig = new(Settings, new(), seed: 1);

    public ScanProcedureTests() => _store = new RunStore(_folder.Root);

    public void Dispose()
    {
        _store.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task A_point_is_stored_before_it_is_told_and_the_stored_run_gives_the_live_result()
    {
        var counts = new List<int>();
        var live = await ScanAsync(Plan with { Points = 300 }, _ => counts.Add(_store.List(1)[0].PointCount));
        Assert.Equal(Enumerable.Range(1, 300), counts);
        using var reopened = new RunStore(_folder.Root);
        Assert.Equal(live.Result!.Radius, FittedRun.Of(reopened, reopened.Get(live.Run.Id)).Result!.Radius);
        var running = _events.OfType<PointStored>().Last().Radius!.Value;
        Assert.Equal(live.Result.Radius.Value, running.Value, 0.01 * running.StandardUncertainty);
        Assert.False(_rig.Bench.IsLaserOn);
    }

    [Fact]
    public async Task A_long_scan_is_fitted_on_a_sample_only_while_it_runs()
    {
        _store.Database.Execute("PRAGMA synchronous = OFF");
        var run = (await ScanAsync(Plan with { Points = 5000 })).Run;
        var sampled = FittedRun.ForDisplay(_store, run with { State = RunState.Running });
        Assert.Equal((5000, 2500), (sampled.Run.PointCount, sampled.Points.Count));
        Assert.Equal(50, sampled.Result!.Radius.Value, sampled.Result.Radius.ExpandedUncertainty);
        Assert.Equal(5000, FittedRun.ForDisplay(_store, run).Points.Count);
    }

    [Fact]
    public async Task A_plan_outside_the_travel_is_refused_before_anything_moves()
    {
        var error = await Assert.ThrowsAsync<BadInputException>(() => ScanAsync(Plan with { To = 31 }));
        Assert.Contains("outside the stage's travel", error.Message, StringComparison.Ordinal);
        Assert.Equal(0, _rig.Bench.SlideFor(Role.Stage).Moves);
        Assert.Empty(_store.List(1));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.003)]
    public async Task A_stopped_scan_keeps_its_points_and_goes_on_with_each_once(double? target)
    {
        using var stop = new CancellationTokenSource();
        var plan = Plan with { TargetU = target, Points = 40 };
        var stopped = await ScanAsync(plan, count => (count == 9 ? stop : null)?.Cancel(), stop.Token);
        Assert.Equal(RunState.Cancelled, stopped.Run.State);
        Assert.InRange(stopped.Points.Count, 9, 10);
        Assert.False(_rig.Bench.IsLaserOn);

        _rig = new InstantRig(Settings, new(), seed: 2);
        var resumed = await OneJob.ResumeAsync(Context(), _store, stopped.Run.Id);
        Assert.Equal(RunState.Completed, resumed.Run.State);
        Assert.Equal(Enumerable.Range(0, target is null ? 40 : resumed.Points.Count), resumed.Points.Select(point => point.Index));
        Assert.Equal(stopped.Points, resumed.Points.Take(stopped.Points.Count));
        Assert.Equal(50, resumed.Result!.Radius.Value, 3 * resumed.Result.Radius.StandardUncertainty);
    }

    [Fact]
    public async Task A_scan_does_not_go_on_with_a_lens_that_has_moved()
    {
        using var stop = new CancellationTokenSource();
        var stopped = await ScanAsync(Plan, count => (count == 9 ? stop : null)?.Cancel(), stop.Token);
        _rig.Bench.Mount(new LensTruth { Centre = 0.05 });
        var resumed = await OneJob.ResumeAsync(Context(), _store, stopped.Run.Id);
        Assert.Equal((RunState.Failed, stopped.Points.Count), (resumed.Run.State, resumed.Points.Count));
        Assert.Contains("The spot has moved", resumed.Run.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_scan_waits_for_a_lost_beam()
    {
        var context = Context(Trouble(isTrouble => _rig.Bench.IsLaserOn = !isTrouble));
        var scan = await OneJob.ScanAsync(context, _store, Plan);
        Assert.Equal((RunState.Completed, 24), (scan.Run.State, scan.Points.Count));
        Assert.Contains("no beam", Assert.Single(_events.OfType<Suspended>()).Reason, StringComparison.Ordinal);
        Assert.Single(_events.OfType<Resumed>());
    }

    [Fact]
    public async Task A_scan_waits_for_the_room_and_stores_its_readings()
    {
        var room = new Room();
        var context = Context(Trouble(isTrouble => room.Objection = isTrouble ? "it is too warm" : null), room);
        var scan = await OneJob.ScanAsync(context, _store, Plan);
        Assert.Equal("Waiting, as it is too warm.", Assert.Single(_events.OfType<Suspended>()).Reason);
        Assert.Equal([("temperature [°C]", 21.0, 21.0)], _store.AmbientRanges(scan.Run.Id));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_laser_is_off_while_a_scan_waits_for_the_room(bool isBadFromTheStart)
    {
        var room = new Room { Objection = isBadFromTheStart ? "it is too warm" : null };
        var laserWhileWaiting = new List<bool>();
        var context = Context(
            Trouble(isTrouble =>
            {
                laserWhileWaiting.AddRange(isTrouble ? [] : [_rig.Bench.IsLaserOn]);
                room.Objection = isTrouble && !isBadFromTheStart ? "it is too warm" : null;
            }),
            room);
        var scan = await OneJob.ScanAsync(context, _store, Plan);
        Assert.Equal([false], laserWhileWaiting);
        Assert.Equal((RunState.Completed, 24), (scan.Run.State, scan.Points.Count));
    }

    [Fact]
    public async Task A_spot_beyond_the_carriage_ends_the_scan_with_advice()
    {
        _rig = new InstantRig(Settings with { Carriage = Settings.Carriage! with { Min = -40, Max = 40 } }, new(), seed: 1);
        var scan = await ScanAsync(Plan);
        Assert.Equal(RunState.Failed, scan.Run.State);
        Assert.Matches(@"beyond the detector's reach: scan from -7\.\d+ to 7\.\d+ mm", scan.Run.Reason);
        Assert.Contains(scan.Warnings, warning => warning.Code == "incomplete");
    }

    [Fact]
    public async Task A_target_that_fixed_errors_forbid_names_them()
    {
        _rig = new InstantRig(Settings with { Stage = Settings.Stage with { UScale = 1e-3 }, Carriage = Settings.Carriage! with { UScale = 1e-3 } }, new(), seed: 1);
        var scan = await ScanAsync(Plan with { TargetU = 0.001, Points = 200 });
        Assert.Contains("do not average out: stage scale", Assert.Single(scan.Warnings, warning => warning.Code == "target-missed").Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Later_scans_use_and_cite_a_calibration()
    {
        _rig = new InstantRig(CalibratedCase.Bench.Rig, new() { Screen = new() { Distance = 100.4 }, Lens = new() { Radius = 40 } }, seed: 1);
        var (stored, outcome) = RigCalibrationRun.Conclude(_store, await ScanAsync(Plan with { Points = 60 }), new(40, 0.001, "sphere 7"), DateTimeOffset.UnixEpoch);
        _store.Add(stored);
        Assert.Contains(outcome.Warnings, warning => warning.Code == "unnamed-rig");
        _rig.Bench.Mount(new LensTruth { Radius = 50, Recess = 2 });
        var scan = await ScanAsync(Plan with { VertexShift = 2, UVertexShift = 0.002 });
        Assert.Equal(stored.Id, scan.Run.CalibrationId);
        Assert.Contains(scan.Result!.Budget, line => line.Name == $"rig calibration {stored.Id}");
        Assert.Equal(50, scan.Result.Radius.Value, 0.01);
        Assert.Null((await ScanAsync(Plan with { Uncalibrated = true })).Run.CalibrationId);
    }

    [Fact]
    public async Task A_calibration_catches_the_wrong_counts_per_mm()
    {
        // A Thorlabs Z9 actuator driven with the Z8's figure.
        _rig = new InstantRig(CalibratedCase.Bench.Rig, new() { Stage = new() { ScaleError = (34304 / 34554.96) - 1 } }, seed: 1);
        var scan = await ScanAsync(Plan with { Points = 60 });
        var error = Assert.Throws<RigFaultException>(() => RigCalibrationRun.Conclude(_store, scan, new(50, 0.001, null), DateTimeOffset.UnixEpoch));
        var found = Regex.Match(error.Message, @"stage scale is off by (\S+) ± (\S+) %.* counts per mm").Groups;
        Assert.Equal(-0.726, Numbers.Parse(found[1].Value), 1.5 * Numbers.Parse(found[2].Value));
    }

    [Fact]
    public async Task A_scale_that_the_distance_can_absorb_is_pointed_out_and_a_flat_shows_it()
    {
        _rig = new InstantRig(CalibratedCase.Bench.Rig, new() { Carriage = new() { ScaleError = 0.003 } }, seed: 1);
        var (stored, outcome) = RigCalibrationRun.Conclude(_store, await ScanAsync(Plan with { Points = 60 }), new(50, 0.001, null), DateTimeOffset.UnixEpoch);
        _store.Add(stored);
        Assert.Contains(outcome.Warnings, warning => warning.Code == "weak-check" && warning.Message.Contains("detector scale", StringComparison.Ordinal));
        _rig.Bench.Mount(new LensTruth { Radius = 0 });
        Assert.False((await ScanAsync(Plan)).Result!.IsFlat);
    }

    [Fact]
    public void A_store_of_a_newer_version_is_refused()
    {
        _store.Database.Execute("PRAGMA user_version = 99");
        Assert.Contains("schema version 99", Assert.Throws<BadInputException>(() => new RunStore(_folder.Root)).Message, StringComparison.Ordinal);
    }

    /// <summary>Begins with the fifth point, and ends once the scan has noticed it.</summary>
    private static Action<ScanEvent> Trouble(Action<bool> set) => news => (news is PointStored { Count: 5 } or Suspended ? set : null)?.Invoke(news is PointStored);

    private RigContext Context(Action<ScanEvent>? listener = null, IAmbient? room = null) =>
        new(_rig, TimeProvider.System, Serilog.Core.Logger.None)
        {
            Ambient = room,
            ResumeDelay = TimeSpan.Zero,
            RecoveryTimeout = TimeSpan.FromMinutes(1),
            Listener = news =>
            {
                lock (_events)
                {
                    _events.Add(news);
                    listener?.Invoke(news);
                }
            },
        };

    private Task<FittedRun> ScanAsync(ScanPlan plan, Action<int>? stored = null, CancellationToken cancellation = default)
    {
        var context = Context(news => (news is PointStored ? stored : null)?.Invoke(((PointStored)news).Count));
        return OneJob.ScanAsync(context, _store, plan, cancellation);
    }

    private sealed class Room : IAmbient
    {
        public IReadOnlyDictionary<string, double> Readings => new Dictionary<string, double> { ["temperature [°C]"] = Objection is null ? 21 : 26 };

        public string? Objection { get; set; }
    }
}
