using LensScanner.Acquisition.Cameras;
using LensScanner.Acquisition.Scanning;
using LensScanner.Acquisition.Tests.Scanning.Studies;
using LensScanner.Devices;
using LensScanner.Devices.Cameras;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Cameras;
using Beam = LensScanner.Simulation.Bench.Spot;

namespace LensScanner.Acquisition.Tests.Cameras;

/// <summary>The detector on the simulator's pictures of spots whose places, sizes and light are given.</summary>
public class CameraDetectorTests
{
    private const double Mirror = 25;
    private const double Coated = 0.05;

    private static readonly DetectorSettings Settings = new() { Driver = "camera", Port = "simulated" };

    [Theory]
    [InlineData(1, 0.9, 0.92, 1.1)]
    [InlineData(1, 0.8, 0.92, 4)]
    [InlineData(1, 12, 0.92, 0.8)]
    [InlineData(1, 0.8, Coated, 0.8)]
    [InlineData(1, 0.8, Coated, 3)]
    [InlineData(Coated, 0.8, Coated / 2, 2)]
    public async Task Both_spots_are_measured_with_their_total_light_whatever_their_peaks(double light, double size, double otherLight, double otherSize)
    {
        var (detector, _) = Looking([new(31, 1, size, light, false), new(-20, 1, otherSize, otherLight, true)]);

        var spots = (await detector.ReadAllAsync(default)).Spots!;

        Assert.Equal(2, spots.Count);
        Assert.All(spots, spot => Assert.Equal((SpotState.Good, SpotOverlap.Clear), (spot.State, spot.Overlap)));
        Assert.Equal(31, spots[0].X, 0.01);
        Assert.Equal(-20, spots[1].X, 0.01);
        Assert.Equal(1, spots[1].Light / spots[0].Light / (otherLight / light), 0.04);

        // The simulated lens blurs a spot by 0.6 mm.
        Assert.Equal(1, spots[1].DiameterX / double.Hypot(otherSize, 0.6), 0.05);
    }

    [Fact]
    public async Task The_exposure_follows_the_light_and_the_light_is_the_same_in_any_exposure()
    {
        var (detector, camera) = Looking([]);
        var perUnit = new List<double>();
        foreach (var (light, size) in new[] { (1, 1), (Mirror, 1), (Coated, 2.5), (Mirror, 0.5), (1, 8.0) })
        {
            camera.Spots = [new(-60 + (30 * perUnit.Count), 0, size, light, false)];

            var reading = await detector.ReadAsync(default);

            Assert.Equal(SpotState.Good, reading.State);
            perUnit.Add(Assert.Single(reading.Spots!).Light / light);
        }

        Assert.InRange(perUnit.Max() / perUnit.Min(), 1, 1.05);
    }

    [Fact]
    public async Task A_steady_spot_costs_one_picture_and_a_fixed_exposure_is_kept()
    {
        var (detector, camera) = Looking([new(5, 0, 1, Mirror, false)]);
        var (held, _) = Looking(camera.Spots, Settings with { Exposure = 0.005 });
        await detector.ReadAsync(default);
        var pictures = camera.Pictures;

        await detector.ReadAsync(default);

        Assert.Equal(pictures + 1, camera.Pictures);
        Assert.Equal(SpotState.Saturated, (await held.ReadAsync(default)).State);
    }

    [Fact]
    public async Task Two_spots_that_draw_together_are_measured_each_or_called_a_blend_and_never_one_between()
    {
        var (detector, camera) = Looking([]);
        var overlaps = new List<SpotOverlap>();

        // The spots' standard deviations are 0.4 and 0.47 mm.
        for (var gap = 4.0; gap > 0.8; gap -= 0.1)
        {
            camera.Spots = [new(10, 0, 1.5, 1, false), new(10 + gap, 0, 1.8, 0.92, true)];
            var spots = (await detector.ReadAllAsync(default)).Spots!;

            overlaps.Add(spots[0].Overlap);
            Assert.Equal(spots[0].Overlap == SpotOverlap.Unresolved ? 1 : 2, spots.Count);
            Assert.All(
                spots.Where(spot => spot.IsMeasurable),
                spot => Assert.InRange(Math.Min(Math.Abs(spot.X - 10), Math.Abs(spot.X - 10 - gap)), 0, 0.002 + (4 * double.Hypot(spot.U, spot.UFixed))));
        }

        Assert.Equal([SpotOverlap.Clear, SpotOverlap.Modelled, SpotOverlap.Unresolved], overlaps.Distinct());
        await Assert.ThrowsAsync<SpotLostException>(() => detector.ReadAsync(default));
    }

    [Fact]
    public async Task A_lone_spot_has_no_companion_and_a_dark_screen_has_no_spot()
    {
        var (detector, camera) = Looking([new(40, 3, 1, 1, false)], speckle: 0.2);
        Assert.Single((await detector.ReadAllAsync(default)).Spots!);

        camera.Spots = [];
        var dark = await detector.ReadAllAsync(default);

        Assert.Equal((SpotState.Dark, 0), (dark.State, dark.Spots!.Count));
    }

    [Fact]
    public async Task A_wide_spot_is_not_moved_by_the_cameras_perspective()
    {
        var (detector, camera) = Looking([]);
        foreach (var x in new[] { -70, 0, 70 })
        {
            camera.Spots = [new(x, 0, 30, Mirror, false)];

            var reading = await detector.ReadAsync(default);

            Assert.Equal(x, reading.X, 0.012);
            Assert.Equal(0, reading.Y, 0.012);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public async Task Speckle_moves_a_spot_alike_in_every_picture_and_by_as_much_as_is_stated(double size)
    {
        const int Places = 100;
        var (detector, camera) = Looking([], speckle: 0.2);
        double errors = 0, stated = 0, changes = 0;
        for (var i = 0; i < Places; i++)
        {
            var x = -40 + (7.13 * (i % 10));
            camera.Spots = [new(x, -20 + (4.31 * (i / 10)), size, 1, false)];
            var spot = (await detector.ReadAsync(default)).Spots![0];
            errors += Math.Pow(spot.X - x, 2);
            stated += spot.UFixed * spot.UFixed;
            changes += i % 10 == 0 ? 10 * Math.Pow((await detector.ReadAsync(default)).X - spot.X, 2) : 0;
        }

        Assert.InRange(Math.Sqrt(stated / errors), 0.8, 1.25);
        Assert.InRange(Math.Sqrt(changes / errors), 0, 0.5);
    }

    private static (CameraDetector Detector, SceneCamera Camera) Looking(IReadOnlyList<Beam> spots, DetectorSettings? settings = null, double speckle = 0)
    {
        var sensor = new CameraSensor(VirtualCamera.OpticsFor(100), new Random(3)) { Speckle = speckle > 0 ? new(speckle, new Random(4)) : null };
        var camera = new SceneCamera(sensor) { Spots = spots };
        return (new(camera, InstantCamera.CalibrationFor(100), settings ?? Settings), camera);
    }

    private sealed class SceneCamera(CameraSensor sensor) : ICamera
    {
        public required IReadOnlyList<Beam> Spots { get; set; }

        public int Pictures { get; private set; }

        public ExposureRange? Exposures { get; } = new(1e-4, 1, 1e-4);

        public Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation) => Task.FromResult(new DeviceIdentity("simulated"));

        public Task<VideoFrame> CaptureAsync(double? exposure, CancellationToken cancellation)
        {
            Pictures++;
            var pixels = sensor.Expose(Spots, level: 0.7 * exposure!.Value / 0.005, strayLight: (int)(30 * exposure));
            return Task.FromResult(InstantCamera.FrameOf(pixels, new ushort[pixels.Length]));
        }

        public void Dispose()
        {
        }
    }
}
