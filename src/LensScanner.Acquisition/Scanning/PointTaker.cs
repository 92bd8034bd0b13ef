using LensScanner.Acquisition.Scanning.Spots;
using LensScanner.Devices;
using LensScanner.Devices.Rigs;

namespace LensScanner.Acquisition.Scanning;

/// <summary>What each screen showed with the stage at one place.</summary>
/// <param name="H">Where the stage said it was.</param>
/// <param name="Screens">The near screen first.</param>
/// <param name="Shift">How far the screen axis said it moved between them.</param>
internal sealed record Visit<T>(double H, IReadOnlyList<T> Screens, double? Shift);

/// <summary>Visits one offset: moves the stage, does some work on each screen, and makes sure that nothing shifted meanwhile.</summary>
internal sealed class PointTaker
{
    private readonly RigContext _context;

    /// <param name="points">How many the scan will have.</param>
    public PointTaker(RigContext context, int points)
    {
        _context = context;
        var rig = context.Rig;
        var settings = rig.Settings;
        var near = new SpotReader(context, rig.Detector, settings.Detector, rig.Carriage, settings.Carriage);
        var far = rig.FarDetector is { } second ? new SpotReader(context, second, settings.FarDetector!, rig.FarCarriage, settings.FarCarriage) : near;
        var distance = settings.Screen.Distance;
        Screens = BenchOf.HasTwoScreens(settings) ? [Track(near, distance), Track(far, distance + BenchOf.Separation(settings))] : [Track(near, distance)];

        TrackedScreen Track(SpotReader reader, double fromLens) => new(reader, SeparatorFor(reader, points), settings.Stage.Carries, fromLens);
    }

    /// <summary>The near one first.</summary>
    public IReadOnlyList<TrackedScreen> Screens { get; }

    /// <param name="carriagePlace">Where the work on the near screen will first want its carriage.</param>
    /// <param name="work">Given a screen, and where the stage is.</param>
    public async Task<Visit<T>> VisitAsync<T>(double target, double carriagePlace, Func<TrackedScreen, double, Task<T>> work, CancellationToken cancellation)
    {
        var rig = _context.Rig;
        var h = await MoveAsync(target, carriagePlace, cancellation);
        double? nearAt = rig.ScreenAxis is null ? null : await rig.ScreenAxis.MoveToAsync(0, cancellation);
        double? shift = null;
        var results = new List<T>();
        foreach (var screen in Screens)
        {
            if (screen != Screens[0] && rig.FarDetector is null)
            {
                shift = await rig.ScreenAxis!.MoveToAsync(BenchOf.Separation(rig.Settings), cancellation) - nearAt;
            }

            results.Add(await work(screen, h));
            await ConfirmAsync(screen.Reader.Carriage, cancellation);
        }

        await ConfirmAsync(rig.ScreenAxis, cancellation);
        await ConfirmAsync(rig.Stage, cancellation);
        return new Visit<T>(h, results, shift);
    }

    /// <summary>A visit that measured the spots, as it is stored.</summary>
    public (ScanPoint Point, RawPoint Raw) PointOf(int index, Visit<MeasuredSpots> visit)
    {
        var near = visit.Screens[0];
        var far = visit.Screens.ElementAtOrDefault(1);

        // An error in the screen's own position moves a spot by tan 2α times as much.
        double FromScreen(MeasuredSpot? onNear, MeasuredSpot? onFar) =>
            _context.Rig.Settings.ScreenAxis?.U * Math.Abs(onFar?.Position.B - onNear?.Position.B ?? 0) / visit.Shift ?? 0;
        var ofMain = FromScreen(near.Main, far?.Main);
        var ofOther = FromScreen(near.Other, far?.Other);
        var point = new ScanPoint(
            index, _context.Clock.GetUtcNow(), visit.H, Widened(near.Main, ofMain)!.Value, OnFar(far?.Main, ofMain), near.Main.Position.Across ?? 0, visit.Shift)
        {
            Other = Widened(near.Other, ofOther),
            OtherFar = near.Other is null ? null : OnFar(far?.Other, ofOther),
            IsBlended = Screens[0].IsBlended,
        };
        return (point, new RawPoint(near.Main.Raw, far?.Main.Raw, _context.Ambient?.Readings) { Other = near.Other?.Raw, OtherFar = far?.Other?.Raw });
    }

    private static ISpotSeparator? SeparatorFor(SpotReader reader, int points)
    {
        if (reader.Settings.Driver == Drivers.Camera)
        {
            return new CameraSeparator(reader);
        }

        return reader.Carriage is null ? null : new PsdSeparator(reader, points);
    }

    private static SpotPosition? Widened(MeasuredSpot? spot, double by) =>
        spot is null ? null : spot.Position with { U = spot.Position.U is { } u ? double.Hypot(u, by) : null };

    private static SpotPosition? OnFar(MeasuredSpot? spot, double by) => Widened(spot, by) is { } position ? position with { Across = null, Light = null } : null;

    /// <summary>An axis throws if it is no longer where it was left, as after its controller has restarted.</summary>
    private static Task ConfirmAsync(IAxis? axis, CancellationToken cancellation) => axis?.ReadPositionAsync(cancellation) ?? Task.CompletedTask;

    private async Task<double> MoveAsync(double target, double carriagePlace, CancellationToken cancellation)
    {
        var rig = _context.Rig;
        if (rig.Carriage is null)
        {
            return await rig.Stage.MoveToAsync(target, cancellation);
        }

        var (stage, carriage) = await rig.MoveTogetherAsync(target, carriagePlace, cancellation);
        Screens[0].Reader.NoteArrival(carriagePlace, carriage);
        return stage;
    }
}
