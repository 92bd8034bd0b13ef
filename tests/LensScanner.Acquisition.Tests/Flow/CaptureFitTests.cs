using LensScanner.Acquisition.Flow;
using LensScanner.Devices.Sensors;
using LensScanner.Metrology;
using LensScanner.Metrology.Calibration;
using LensScanner.Simulation.Flow;
using Serilog.Core;

namespace LensScanner.Acquisition.Tests.Flow;

public sealed class CaptureFitTests : IDisposable
{
    /// <summary>The reference meter says that this unit passes 4 % more than its type.</summary>
    private const double Gain = 1.04;

    private static readonly double[] Flows = [0.1, 0.15, 0.2, 0.28, 0.36, 0.45, 0.55, 0.65, 0.75];

    private readonly FlowRig _rig = new();
    private readonly List<Transducer> _files = [];

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData(true, 4)]
    [InlineData(false, 4)]
    [InlineData(true, 8)]
    public async Task A_mistyped_reference_is_pointed_out_and_without_it_the_others_fit(bool isAdjusted, int bad)
    {
        StorePoints(bad);
        await using var meter = NewMeter(FlowRig.Transducer);
        var request = new FlowFitRequest { Method = isAdjusted ? FlowFitMethod.Adjust : FlowFitMethod.Fit };

        var suspect = Assert.Single(new CaptureFitter(meter).Run(request).Residuals(), residual => residual.Suspect);
        Assert.Equal(bad + 1, suspect.Point);
        Assert.True(meter.RemoveCapture(suspect.Point));
        Assert.False(meter.RemoveCapture(suspect.Point));

        var residuals = new CaptureFitter(meter).Run(request).Residuals();
        Assert.Equal(Flows.Length - 1, residuals.Count);
        Assert.All(residuals, residual => Assert.True(!residual.Suspect && Math.Abs(residual.Residual!.Value / residual.Reference) < 0.004, $"{residual}"));
    }

    [Fact]
    public async Task A_first_model_gives_the_flow_at_once_and_only_at_the_temperature_of_its_points()
    {
        StorePoints();
        _rig.Bench.Truth = _rig.Bench.Truth with { Temperature = 23, Pressure = 101 };
        await using var meter = NewMeter(null);
        await _rig.RunAsync(meter.StartAsync(CancellationToken.None));
        Assert.Equal(FlowState.Missing, meter.Latest!.Flow.State);

        Use(meter, FlowFitMethod.Fit);
        await _rig.UntilAsync(() => meter.Latest.Flow.State == FlowState.Good);
        Assert.Equal(Gain * 0.4, meter.Latest.Flow.Rate!.Value.Value, 0.003);

        _rig.Bench.Truth = _rig.Bench.Truth with { Temperature = 28 };
        await _rig.UntilAsync(() => meter.Latest.Flow.State == FlowState.Extrapolated);
        Assert.StartsWith("the model holds for T", meter.Latest.Flow.Problem, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_model_in_use_outlasts_a_restart_but_not_a_change_of_the_rig_file()
    {
        StorePoints();
        await using (var meter = NewMeter(FlowRig.Transducer))
        {
            Use(meter, FlowFitMethod.Adjust);
        }

        await using (var meter = NewMeter(FlowRig.Transducer))
        {
            await _rig.RunAsync(meter.StartAsync(CancellationToken.None));
            Assert.Equal(Gain * 0.4, meter.Latest!.Flow.Rate!.Value.Value, 0.003);
        }

        var signal = FlowRig.Sensors[0];
        await using (var meter = NewMeter(FlowRig.Transducer, [signal with { Readings = [signal.Readings[0] with { Gain = 1.1 }] }, .. FlowRig.Sensors[1..]]))
        {
            Assert.Equal(FlowModelSource.RigFile, meter.Models.ToAnswer().Source);
            Assert.Equal("model-lapsed", Assert.Single(meter.Models.Warnings).Code);
        }

        await using (var meter = NewMeter(FlowRig.Transducer))
        {
            meter.Models.Revert(_rig.Clock.GetUtcNow());
        }

        await using var reverted = NewMeter(FlowRig.Transducer);
        Assert.Same(reverted.Models.OfRigFile, reverted.Models.Current);
    }

    [Fact]
    public async Task Without_points_or_a_type_there_is_a_plain_refusal()
    {
        await using (var empty = NewMeter(null))
        {
            Assert.Equal("No points have been captured.", Assert.Throws<BadInputException>(() => Use(empty, FlowFitMethod.Fit)).Message);
        }

        StorePoints();
        await using var meter = NewMeter(null);
        Assert.StartsWith("There is no model to adjust", Assert.Throws<BadInputException>(() => Use(meter, FlowFitMethod.Adjust)).Message, StringComparison.Ordinal);
    }

    private void Use(FlowMeter meter, FlowFitMethod method)
    {
        var fit = new CaptureFitter(meter).Run(new() { Method = method });
        meter.Models.Use(new(fit.Characteristic), fit.Conditions, fit.Source, "", _rig.Clock.GetUtcNow());
    }

    private FlowMeter NewMeter(Transducer? model, SensorSettings[]? sensors = null)
    {
        sensors ??= FlowRig.Sensors;
        var format = new ModelFormat(Save, name => _files[name.Length]);
        var poller = new SensorPoller(sensors, _rig.Bench.Connect, _rig.Clock, Logger.None);
        return new(poller, model is null ? null : new(model, sensors, cutoff: 0.5), new(), _rig.Folder.Root, Logger.None, format);

        string Save(Transducer transducer)
        {
            _files.Add(transducer);
            return new string('x', _files.Count - 1);
        }
    }

    /// <summary>At 23 °C and 101 kPa, with a reference that scatters by 0.1 %.</summary>
    /// <param name="bad">The place of a reference that is typed 10 % too high.</param>
    private void StorePoints(int bad = -1)
    {
        var random = new Random(1);
        using var store = new FlowStore(_rig.Folder.Root, simulated: true);
        foreach (var (place, flow) in Flows.Index())
        {
            var reference = Gain * flow * (place == bad ? 1.1 : 1) * MathNet.Numerics.Distributions.Normal.Sample(random, 1, 0.001);
            CapturedReading[] readings = [new("dP [Pa]", FlowBench.PressureDrop(flow, 296.15, 101), 0, 1), new("T [°C]", 23, 0, 1), new("P [kPa]", 101, 0, 1)];
            store.Add(new CapturedPoint(default, reference, readings, []));
        }
    }
}
