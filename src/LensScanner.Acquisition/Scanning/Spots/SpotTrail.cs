using LensScanner.Devices.Rigs;

namespace LensScanner.Acquisition.Scanning.Spots;

/// <summary>
/// Where one reflection has been seen on one screen, and from that where it will be. It works in the sine of half the beam's deflection,
/// which is proportional to h on a sphere and nearly so for any other face, so a straight line between sightings predicts well.
/// </summary>
/// <param name="distance">From the screen to the lens.</param>
internal sealed class SpotTrail(StageLoad load, double distance)
{
    /// <summary>In mm. Sightings are kept one to a bin of this width, so that their number is bounded by the travel.</summary>
    private const double Bin = 0.02;

    /// <summary>In mm. A slope is taken over this much to each side, so that the noise of close sightings does not spoil it.</summary>
    private const double SlopeBase = 0.25;

    /// <summary>A sighting this much brighter than the next is a glint or a stale frame. Beside it, the lens would seem to have ended.</summary>
    private const double MostLightRatio = 1.5;

    private readonly SortedList<long, Sighting> _sightings = [];

    public bool IsEmpty => _sightings.Count == 0;

    public double Low => _sightings.GetValueAtIndex(0).H;

    public double High => _sightings.GetValueAtIndex(_sightings.Count - 1).H;

    public ReadingNoise Noise { get; } = new();

    public void Add(double h, SpotEstimate spot) => _sightings[(long)Math.Round(h / Bin)] = new(h, Math.Sin(Deflection(h, spot.B) / 2), spot);

    public void ScaleLight(double factor)
    {
        for (var i = 0; i < _sightings.Count; i++)
        {
            var sighting = _sightings.GetValueAtIndex(i);
            _sightings.SetValueAtIndex(i, sighting with { Spot = sighting.Spot with { Light = factor * sighting.Spot.Light } });
        }
    }

    /// <summary>Its b is infinite where the beam would not return.</summary>
    public SpotEstimate Expect(double h)
    {
        var (nearest, other) = ChordFor(h);
        if (Math.Abs(other.H - nearest.H) < Bin / 2)
        {
            return nearest.Spot;
        }

        if (nearest.Spot.Light > MostLightRatio * other.Spot.Light)
        {
            nearest = nearest with { Spot = nearest.Spot with { Light = other.Spot.Light } };
        }

        var sine = nearest.Sine + ((other.Sine - nearest.Sine) * (h - nearest.H) / (other.H - nearest.H));
        if (Math.Abs(sine) >= Math.Sqrt(0.5))
        {
            return nearest.Spot with { B = Math.CopySign(double.PositiveInfinity, sine) };
        }

        var b = BeamAt(h) + (distance * Math.Tan(2 * Math.Asin(sine)));
        return nearest.Spot with { B = b, Sigma = nearest.Spot.Sigma * Stretch(h, b) / Stretch(nearest.H, nearest.Spot.B) };
    }

    /// <summary>The offset of the sighting that is nearest to h.</summary>
    public double NearestTo(double h) => _sightings.GetValueAtIndex(IndexNearest(h)).H;

    /// <summary>db/dh.</summary>
    public double SlopeAt(double h) => (Expect(h + SlopeBase).B - Expect(h - SlopeBase).B) / (2 * SlopeBase);

    /// <summary>How many times wider than at the lens a bundle of parallel rays is on the screen.</summary>
    public double MagnificationAt(double h) => SlopeAt(h) + 1 - BeamAt(1);

    /// <summary>How far from the outgoing beam the spot should be.</summary>
    public double OffBeam(double h) => Math.Abs(Expect(h).B - BeamAt(h));

    /// <summary>The angle between the returning beam and the outgoing one.</summary>
    public double Deflection(double h, double b) => Math.Atan((b - BeamAt(h)) / distance);

    /// <summary>How many times longer than on the axis a spot is, as its beam meets the lens and the screen at a slant.</summary>
    public double Stretch(double h, double b)
    {
        var deflection = Deflection(h, b);
        return 1 / (Math.Pow(Math.Cos(deflection), 2) * Math.Cos(deflection / 2));
    }

    /// <summary>Where the beam returns on itself. Null for a face so flat that the detector's unknown zero would decide that.</summary>
    public double? Axis()
    {
        // The spot then moves 1 mm from the beam for each mm of h.
        var leastRate = 1 / (2 * distance);
        var first = _sightings.GetValueAtIndex(0);
        var last = _sightings.GetValueAtIndex(_sightings.Count - 1);
        var rate = (last.Sine - first.Sine) / (last.H - first.H);
        var nearest = _sightings.Values.MinBy(sighting => Math.Abs(sighting.Sine));
        return Math.Abs(rate) >= leastRate ? nearest.H - (nearest.Sine / rate) : null;
    }

    private double BeamAt(double h) => load == StageLoad.Beam ? h : 0;

    /// <summary>The nearest sighting, and the one beyond h; or, outside the trail, one at least as far behind as h is ahead.</summary>
    private (Sighting Nearest, Sighting Other) ChordFor(double h)
    {
        var index = IndexNearest(h);
        var nearest = _sightings.GetValueAtIndex(index);
        var toward = h >= nearest.H ? 1 : -1;
        if (h >= Low && h < High)
        {
            return (nearest, _sightings.GetValueAtIndex(index + toward));
        }

        var reach = Math.Max(Math.Abs(h - nearest.H), SlopeBase);
        var behind = IndexNearest(nearest.H - (toward * reach));
        if (Math.Abs(_sightings.GetValueAtIndex(behind).H - nearest.H) < reach / 2)
        {
            behind = Math.Clamp(behind - toward, 0, _sightings.Count - 1);
        }

        return (nearest, _sightings.GetValueAtIndex(behind));
    }

    private int IndexNearest(double h)
    {
        var low = 0;
        var high = _sightings.Count - 1;
        while (high - low > 1)
        {
            var middle = (low + high) / 2;
            if (_sightings.GetValueAtIndex(middle).H <= h)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return h - _sightings.GetValueAtIndex(low).H <= _sightings.GetValueAtIndex(high).H - h ? low : high;
    }

    private readonly record struct Sighting(double H, double Sine, SpotEstimate Spot);
}
