using LensScanner.Metrology;
using LensScanner.Metrology.Calibration;

namespace LensScanner.Acquisition.Flow;

/// <summary>A model of the captured points, to be looked at before it is put to use. It is either a fit or an adjustment.</summary>
internal sealed record CaptureFit(Characteristic Characteristic, Samples Samples, IReadOnlyList<Warning> Warnings)
{
    public CharacteristicFit? Fit { get; init; }

    public UnitAdjustment? Adjustment { get; init; }

    /// <summary>The captured points, in the order of <see cref="Samples"/>.</summary>
    public IReadOnlyList<CapturedPoint> Points { get; init; } = [];

    /// <inheritdoc cref="FlowModel.Conditions"/>
    public IReadOnlyList<InputScale> Conditions { get; init; } = [];

    /// <summary>The place of a point that the others contradict.</summary>
    public int? Suspect { get; init; }

    public FlowModelSource Source => Fit is null ? FlowModelSource.Adjusted : FlowModelSource.Fitted;

    /// <summary>Reference less model at each point, in m³/s.</summary>
    public List<FlowResidual> Residuals()
    {
        var toUnit = UnitConversion.Between(Characteristic.Output.Unit, FlowModel.Unit)!.Value.Factor;
        return [.. Points.Select((point, place) =>
        {
            var model = Characteristic.QuantityAt(Samples.Point(place));
            return new FlowResidual(point.Id!.Value, point.Reference, point.Reference - (toUnit * model.Value), toUnit * model.ExpandedUncertainty, place == Suspect);
        })];
    }
}
