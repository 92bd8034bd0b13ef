using LensScanner.Devices;

namespace LensScanner.Acquisition.Scanning;

/// <summary>Takes one point: moves the stage, measures the spot on each screen, and makes sure that nothing shifted meanwhile.</summary>
internal sealed class PointTaker
{
    private readonly RigContext _context;
    private readonly SpotReader _near;
    private readonly SpotReader? _far;

    public PointTaker(RigContext context)
    {
        var (rig, settings) = (context.Rig, context.Rig.Settings);
        _context = context;
        _near = new SpotReader(context, rig.Detector, settings.Detector, rig.Carriage, settings.Carriage);
        _far = rig.FarDetector is { } far ? new SpotReader(context, far, settings.FarDetector!, rig.FarCarriage, settings.FarCarriage)
            : rig.ScreenAxis is null ? null
            : _near;
    }

    /// <param name="expected">Where the spot should be on each screen.</param>
    /// <param name="search">Whether to look for a spot that is not there.</param>
    public async Task<(ScanPoint Point, RawPoint Raw)> TakeAsync(int index, double target, double[]? expected, bool search, CancellationToken cancellation)
    {
        var rig = _context.Rig;
        var h = await rig.Stage.MoveToAsync(target, cancellation);
        double? nearAt = rig.ScreenAxis is null ? null : await rig.ScreenAxis.MoveToAsync(0, cancellation);
        var near = await _near.MeasureAsync(expected?[0], search, cancellation);
        await ConfirmAsync(rig.Carriage, cancellation);
        double? shift = null;
        (SpotPosition Spot, RawSpot Raw)? far = null;
        if (_far is not null)
        {
            shift = _far == _near ? await rig.ScreenAxis!.MoveToAsync(BenchOf.Separation(rig.Settings), cancellation) - nearAt : null;
            far = await _far.MeasureAsync(expected?[1], search, cancellation);
            await ConfirmAsync(_far == _near ? rig.Carriage : rig.FarCarriage, cancellation);
        }

        await ConfirmAsync(rig.ScreenAxis, cancellation);
        await ConfirmAsync(rig.Stage, cancellation);

        // An error in the screen's own position moves a spot by tan 2α times as much.
        var fromScreen = shift is { } s ? rig.Settings.ScreenAxis!.U * Math.Abs(far!.Value.Spot.B - near.Spot.B) / s ?? 0 : 0;
        SpotPosition Widened(SpotPosition spot) => spot with { U = spot.U is { } u ? double.Hypot(u, fromScreen) : null };
        return (
            new ScanPoint(index, _context.Clock.GetUtcNow(), h, Widened(near.Spot), far is { } second ? Widened(second.Spot) : null, near.Raw.Y.Average(), shift),
            new RawPoint(near.Raw, far?.Raw, _context.Ambient?.Readings));
    }

    /// <summary>An axis throws if it is no longer where it was left, as after its controller has restarted.</summary>
    private static Task ConfirmAsync(IAxis? axis, CancellationToken cancellation) => axis?.ReadPositionAsync(cancellation) ?? Task.CompletedTask;
}
