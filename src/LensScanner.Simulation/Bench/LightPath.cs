using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Optics;

namespace LensScanner.Simulation.Bench;

/// <summary>The way of the light on a bench: from the laser to a lens, and back to a screen. Use it only while holding the bench's lock.</summary>
internal sealed class LightPath(VirtualBench bench)
{
    private const int AngleStream = 100;

    /// <summary>In nm: a red diode, for a rig file that names no wavelength.</summary>
    private const double UsualWavelength = 635;

    private readonly Random _angleRandom = Noise.From(bench.Seed, AngleStream);
    private readonly ThermalSettings _thermal = bench.Settings.Thermal ?? new() { U = 0 };
    private (int Move, double Angle) _angleNoise = (-1, 0);

    // Tracing is slow, and a detector is read many times while nothing moves.
    private (Beam Beam, Lens Lens, List<Reflection> Reflections)? _lastTraced;

    private BenchTruth Truth => bench.Truth;

    /// <param name="seconds">Since the bench was set up.</param>
    public List<Spot> SpotsOn(VirtualScreen screen, IReadOnlyList<LensTruth> lenses, double seconds)
    {
        var aboveStandard = (Truth.Temperature ?? _thermal.Temperature) + Truth.Warming * seconds - 20;
        var benchSize = 1 + aboveStandard * (Truth.BenchExpansion ?? _thermal.BenchExpansion);
        var lensSize = 1 + aboveStandard * (Truth.LensExpansion ?? _thermal.LensExpansion);
        var stage = benchSize * PositionOf(Role.Stage);
        var carriesBeam = bench.Settings.Stage.Carries == StageLoad.Beam;
        var beam = BeamAt(carriesBeam ? stage : 0);
        foreach (var truth in lenses)
        {
            var radius = truth.RadiusAt(seconds);
            var distance = (Truth.Screen.Distance ?? bench.Settings.Screen.Distance) + truth.Recess;
            var seated = bench.Settings.Seat is { } seat ? lensSize * Seating.VertexBehind(seat, Truth.SeatRadius, truth, radius) : 0;
            var place = benchSize * new Vector(truth.Centre + Truth.Drift * seconds, truth.CentreY, distance);
            var lens = new Lens(truth, place + new Vector(carriesBeam ? 0 : -stage, 0, seated), lensSize, radius);
            if (Reflections(beam, lens) is [_, ..] reflections)
            {
                var turn = Turn(seconds);
                return [.. reflections.Select(reflection => Land(reflection, turn, screen, benchSize)).OfType<Spot>()];
            }
        }

        return [];
    }

    private Beam BeamAt(double x)
    {
        var wavelength = 1e-6 * (bench.Settings.Beam.Wavelength ?? UsualWavelength);
        var divergence = Truth.Beam.Divergence ?? 4 * wavelength / (Math.PI * Truth.Beam.Waist);
        return new Beam(x, Truth.Beam.Waist, divergence, Truth.Beam.Polarisation);
    }

    private List<Reflection> Reflections(Beam beam, Lens lens)
    {
        if (_lastTraced is not { } last || last.Beam != beam || last.Lens != lens)
        {
            _lastTraced = last = (beam, lens, beam.ReflectionsFrom(lens));
        }

        return last.Reflections;
    }

    /// <summary>All that turns the returning beams, as angles toward greater b and across the scan.</summary>
    private (double Along, double Across) Turn(double seconds)
    {
        var stage = bench.SlideFor(Role.Stage);
        if (_angleNoise.Move != stage.Moves)
        {
            _angleNoise = (stage.Moves, _angleRandom.Gaussian(Truth.AngleNoise ?? bench.Settings.Beam.UAngle ?? 0));
        }

        var (along, across) = stage.Guideway.Turn(stage.TruePosition);
        return (along + Truth.AngleDrift * seconds - _angleNoise.Angle, across);
    }

    private Spot? Land(Reflection reflection, (double Along, double Across) turn, VirtualScreen screen, double benchSize)
    {
        var isFar = screen.Role == Role.FarDetector;
        var carriage = bench.FindSlide(isFar ? Role.FarCarriage : Role.Carriage);
        var carriageAt = carriage?.TruePosition ?? 0;
        var separation = isFar ? Truth.Screen.Separation ?? bench.Settings.Screen.Separation ?? 0 : 0;
        var setBack = PositionOf(Role.ScreenAxis) + separation + (carriage?.Guideway.Wander(carriageAt) ?? 0);
        var origin = new Vector(0, 0, -benchSize * setBack);
        var along = new Vector(1, 0, 0).TurnedAboutY(-Truth.Screen.Tilt);
        var normal = new Vector(0, 0, 1).TurnedAboutY(-Truth.Screen.Tilt);
        var hits = new List<(double X, double Y)>();
        foreach (var ray in reflection.Sides.Prepend(reflection.Axis))
        {
            // The returning beam runs against z, so a turn toward greater b is a negative one.
            var turned = ray with { Direction = ray.Direction.TurnedAboutY(-turn.Along).TurnedAboutX(-turn.Across) };
            var reach = (origin - turned.Origin).Dot(normal) / turned.Direction.Dot(normal);
            if (!(reach > 0) || double.IsInfinity(reach))
            {
                return null;
            }

            var hit = 1 / benchSize * (turned.At(reach) - origin);
            hits.Add((hit.Dot(along), hit.Y));
        }

        var centre = hits[0];
        var diameterX = 2 * double.Hypot(hits[1].X - centre.X, hits[2].X - centre.X) / Beam.SideScale;
        var diameterY = 2 * double.Hypot(hits[3].Y - centre.Y, hits[4].Y - centre.Y) / Beam.SideScale;
        var scale = 1 + screen.Truth.ScaleError;
        var x = (centre.X - carriageAt) / scale + screen.Truth.Zero;
        return new Spot(x, centre.Y / scale, Truth.SpotDiameter ?? diameterX, reflection.Power, reflection.IsFromBack)
        {
            DiameterY = Truth.SpotDiameter ?? diameterY,
        };
    }

    private double PositionOf(Role role) => bench.FindSlide(role)?.TruePosition ?? 0;
}
