using LensScanner.Documents.Images;
using LensScanner.Metrology.Imaging;
using LensScanner.Simulation.Cameras;
using Beam = LensScanner.Simulation.Bench.Spot;

namespace LensScanner.Benchmarks;

internal sealed class SpotStudy : IStudy
{
    // laserbeamsize 2.1 on a 1280 × 960 frame, on two cores. It is a stated figure, and is not run here.
    private const double BaselineMilliseconds = 330;

    public string Name => "spot";

    public string Description => "Finding the spot in simulated 1280 × 960 frames, and in the real ones of LENSSCANNER_REFERENCE.";

    public Task<bool> RunAsync(int? count)
    {
        var sensor = new CameraSensor(new(1280, 960, 120), new Random(1));
        (string Name, Beam[] Spots)[] scenes =
        [
            ("small spot", [new(3, 2, 1, 1, false)]),
            ("small spot, ghost at 4σ", [new(3, 2, 1, 1, false), new(4.2, 2, 1, 0.3, true)]),
            ("medium spot", [new(3, 2, 20, 1, false)]),
            ("large spot", [new(3, 2, 70, 1, false)]),
        ];
        var allRight = true;
        Console.WriteLine($"| frame | diameter, px | ms | against {BaselineMilliseconds} ms |\n|---|---|---|---|");
        foreach (var (name, spots) in scenes)
        {
            var frame = new Frame(1280, 960, Array.ConvertAll(sensor.Expose(spots, 0.7 * spots[0].Diameter * spots[0].Diameter), pixel => (ushort)pixel), 255);
            var (spot, truth) = (SpotFinder.Find(frame)!, sensor.Optics.ImageOf(3, 2));

            // Perspective makes the picture of a large spot slightly lopsided.
            var error = double.Hypot(spot.X.Value - truth.Column, spot.Y.Value - truth.Row) / spot.DiameterX;
            allRight &= error < 0.01;
            Time($"simulated: {name}", frame);
        }

        if (Environment.GetEnvironmentVariable("LENSSCANNER_REFERENCE") is { } reference)
        {
            Array.ForEach(["t-hene.pgm", "k-200mm.png"], file => Time(file, ImageFile.Read(Path.Combine(reference, "spots", file))));
        }

        return Task.FromResult(allRight);
    }

    private static void Time(string name, Frame frame)
    {
        var time = Timing.Milliseconds(() => SpotFinder.Find(frame));
        Console.WriteLine($"| {name} | {SpotFinder.Find(frame)!.DiameterX:F0} | {time:F2} | {BaselineMilliseconds / time:F0}× |");
    }
}
