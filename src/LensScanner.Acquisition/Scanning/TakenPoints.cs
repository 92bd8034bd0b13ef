using LensScanner.Devices.Rigs;
using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Acquisition.Scanning;

/// <summary>
/// A scan's points as its running fit needs them, in bounded memory. The first are kept as they are. Each later one is averaged with
/// those at all but the same offset, across which b is straight to a few nanometres. The store has them all, for the result.
/// </summary>
internal sealed class TakenPoints(RigSettings rig, ScanPlan plan)
{
    private const int KeptWhole = 2048;
    private const int Bins = 2048;

    private readonly List<ScanPoint> _means = [];
    private readonly List<int> _sizes = [];
    private readonly Dictionary<long, int> _placeOfBin = [];

    public int Count { get; private set; }

    public ScanPoint First => _means[0];

    public ScanPoint Last { get; private set; }

    /// <summary>The points, or the means that stand for them.</summary>
    public IReadOnlyList<ScanPoint> Condensed => _means;

    public void Add(ScanPoint point)
    {
        Count = Count + 1;
        Last = point;

        // A u(b) that is not stated comes from the scatter, which averaging would hide.
        if (Count > KeptWhole && point.Near.U > 0 && point.Far is null or { U: > 0 })
        {
            var bin = (long)Math.Floor(Bins * (point.H - plan.Low) / (plan.High - plan.Low));
            if (!_placeOfBin.TryAdd(bin, _means.Count))
            {
                Merge(_placeOfBin[bin], point);
                return;
            }
        }

        _means.Add(point);
        _sizes.Add(1);
    }

    public Readings ToReadings()
    {
        var readings = BenchOf.Readings(rig, _means);
        Series? OfMeans(double? u) => u is { } ofOne ? _sizes.Select(size => ofOne / Math.Sqrt(size)).ToArray() : default(Series?);
        return Count == _means.Count ? readings : readings with { UH = OfMeans(rig.Stage.U), UAngle = OfMeans(rig.Beam.UAngle) };
    }

    private void Merge(int place, ScanPoint point)
    {
        var mean = _means[place];
        var share = 1.0 / ++_sizes[place];
        _means[place] = mean with
        {
            H = double.Lerp(mean.H, point.H, share),
            Near = Merged(mean.Near, point.Near),
            Far = mean.Far is { } far ? Merged(far, point.Far!.Value) : null,
        };

        SpotPosition Merged(SpotPosition before, SpotPosition spot) =>
            new(double.Lerp(before.B, spot.B, share), double.Hypot((1 - share) * before.U!.Value, share * spot.U!.Value));
    }
}
