using LensScanner.Acquisition.Engine;
using LensScanner.Acquisition.Flow;
using LensScanner.Acquisition.Monitoring;
using LensScanner.Acquisition.Scanning;
using LensScanner.Devices.Rigs;
using LensScanner.Metrology.Uncertainty;
using Prometheus;

namespace LensScanner.Service.Hosting;

/// <summary>The rig for Prometheus. A value that is not known is NaN, and never a stale number or a zero.</summary>
internal sealed class RigMetrics
{
    private readonly CollectorRegistry _registry = Metrics.NewCustomRegistry();
    private readonly MetricFactory _factory;
    private readonly Counter _points;
    private readonly Counter _samples;
    private readonly Counter _suspensions;
    private readonly Counter _jobs;
    private Quantity? _lastRadius;

    public RigMetrics(ServiceParts parts)
    {
        _registry.SetStaticLabels(new Dictionary<string, string> { ["rig"] = parts.Engine.Rig.Settings.Name ?? "unnamed" });
        _factory = Metrics.WithCustomRegistry(_registry);
        DotNetStats.Register(_registry);
        _points = _factory.CreateCounter("lensscanner_points_total", "Points stored.");
        _samples = _factory.CreateCounter("lensscanner_samples_total", "Samples of R(t) stored.");
        _suspensions = _factory.CreateCounter("lensscanner_suspensions_total", "Times that a job waited for the beam, a sensor or a device.");
        _jobs = _factory.CreateCounter("lensscanner_jobs_total", "Finished jobs, by final state.", ["state"]);
        foreach (var state in Enum.GetValues<RunState>().Where(state => state.HasEnded()))
        {
            _jobs.WithLabels(state.Word()).Publish();
        }

        AddGauges(parts.Engine);
        if (parts.Meter is { } meter)
        {
            AddGauges(meter);
        }

        parts.Engine.Progressed += Count;
        parts.Engine.Finished += Count;
    }

    public Task WriteAsync(Stream output, CancellationToken cancellation) => _registry.CollectAndExportAsTextAsync(output, cancellation);

    private void AddGauges(RigEngine engine)
    {
        var rig = engine.Rig;
        Gauge("simulated", "1 if the rig is simulated, so that nothing here was measured.", () => rig.IsSimulated ? 1 : 0);
        Gauge("queue_jobs", "Jobs that have not ended.", () => engine.Store.CountQueued());
        Gauge("job_progress_ratio", "How far the running job has come.", () => engine.Status.Run?.Progress);
        Gauge("laser_on", "1 while the laser is switched on.", () => rig[Role.Laser].Condition switch
        {
            DeviceCondition.On => 1,
            DeviceCondition.Off => 0,
            _ => null,
        });
        Pair("radius_mm", "R of the last completed scan", () => _lastRadius);
        Gauges("rig_state", "1 for the state that the rig is in.", ["state"], () => Enum.GetValues<RigState>().Select(state =>
            (new[] { state.Word() }, state == engine.Status.State ? 1.0 : 0)));
        Gauges("device_fault", "1 if the device failed when it was last used.", ["device"], () => rig.Settings.Devices.Select(device =>
            (new[] { device.Role.Key() }, rig[device.Role].Condition == DeviceCondition.Fault ? 1.0 : 0)));
    }

    private void AddGauges(FlowMeter meter)
    {
        Gauges("sensor_reading", "A sensor's reading, while it is good.", ["name", "unit"], () => meter.Readings.Select(reading =>
            (new[] { reading.Name, reading.Unit }, reading.IsGood ? reading.Value : double.NaN)));
        Gauge("flow_simulated", "1 if the flow comes from simulated sensors or a synthetic model.", () => meter.IsSimulated ? 1 : 0);
        Pair("flow_cubic_metres_per_second", "The air flow", () => meter.Readings.Any(reading => reading.Time is not null) ? meter.Latest?.Flow.Rate : null);
        Pair("volume_cubic_metres", "The volume since it was last reset", () => meter.Latest?.Totals.Volume);
    }

    private void Count(ScanEvent news)
    {
        _points.Inc(news is PointStored ? 1 : 0);
        _samples.Inc((news as SamplesStored)?.Samples.Count ?? 0);
        _suspensions.Inc(news is Suspended ? 1 : 0);
    }

    private void Count(FinishedJob finished)
    {
        if (finished.Job.State.HasEnded())
        {
            _jobs.WithLabels(finished.Job.State.Word()).Inc();
        }

        if (finished is { Job.State: RunState.Completed, Conclusion: ScanConclusion { Scan.Run.Radius: var radius } })
        {
            _lastRadius = radius;
        }
    }

    private void Pair(string name, string help, Func<Quantity?> quantity) => Gauges(name, $"{help}: its value and U.", ["part"], () =>
    {
        var now = quantity();
        return [(["value"], now?.Value ?? double.NaN), (["U"], now?.ExpandedUncertainty ?? double.NaN)];
    });

    private void Gauge(string name, string help, Func<double?> value) => Gauges(name, help, [], () => [([], value() ?? double.NaN)]);

    private void Gauges(string name, string help, string[] labels, Func<IEnumerable<(string[] Labels, double Value)>> values)
    {
        var gauge = _factory.CreateGauge($"lensscanner_{name}", help, labels);
        _registry.AddBeforeCollectCallback(() =>
        {
            foreach (var (of, value) in values())
            {
                (of.Length == 0 ? gauge : (IGauge)gauge.WithLabels(of)).Set(value);
            }
        });
    }
}
