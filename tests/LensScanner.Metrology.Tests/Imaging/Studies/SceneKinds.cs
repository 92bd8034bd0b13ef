using LensScanner.Metrology.Imaging;

namespace LensScanner.Metrology.Tests.Imaging.Studies;

/// <summary>The kinds of picture that the spot finder is studied on. Each draws its sizes evenly from the ranges given.</summary>
internal static class SceneKinds
{
    private const double DimPeakOverNoise = 5;

    /// <summary>Wider than the frame.</summary>
    private const double Anywhere = 70;

    public static IReadOnlyDictionary<string, Func<HardScene, HardScene>> OneSpot { get; } = new Dictionary<string, Func<HardScene, HardScene>>
    {
        ["clean"] = scene => Beam(scene, 2, 12).Exposed(),
        ["fine speckle"] = scene => Beam(scene, 3, 12).Speckle(grain: 1, patterns: 8).Exposed(),
        ["full speckle"] = scene => Beam(scene, 6, 14).Speckle(scene.Between(1, 2.5), patterns: 1).Exposed(),
        ["coarse speckle"] = scene => Beam(scene, 8, 14).Speckle(scene.Between(2.5, 5), patterns: 2).Exposed(),
        ["fine fringes"] = scene => Beam(scene, 6, 12).Fringes(scene.Between(4, 1.2 * scene.Sigma), scene.Between(0.2, 1)).Exposed(),
        ["coarse fringes"] = scene => Beam(scene, 4, 12).Fringes(scene.Between(1.2, 3.5) * scene.Sigma, scene.Between(0.2, 1)).Exposed(),
        ["fringes and speckle"] = scene =>
            Beam(scene, 6, 12).Fringes(scene.Between(0.7, 2.5) * scene.Sigma, scene.Between(0.4, 1)).Speckle(scene.Between(1, 2), patterns: 6).Exposed(),
        ["hot clusters"] = scene => scene.Spot(scene.Between(3, 10), scene.Between(30, 150)).HotClusters(6, Anywhere).HotClusters(1, 2 * scene.Sigma),
        ["dim"] = scene => scene.Spot(scene.Between(2, 10), DimPeakOverNoise * HardScene.Noise).HotPixels(5),
        ["dim and small"] = scene => scene.Spot(2, DimPeakOverNoise * HardScene.Noise).HotPixels(5),
        ["colour mosaic"] = scene => Beam(scene, 2.5, 12).Exposed().Mosaic(),
    };

    /// <summary>Pictures at and past the limits of the finder.</summary>
    public static IReadOnlyDictionary<string, Func<HardScene, HardScene>> AtTheLimits { get; } = new Dictionary<string, Func<HardScene, HardScene>>
    {
        ["curved fringes"] = scene =>
            Beam(scene, 6, 12).Fringes(scene.Between(0.7, 2.5) * scene.Sigma, scene.Between(0.4, 1), scene.Between(2, 10) * scene.Sigma).Exposed(),
        ["one broad fringe"] = scene => Beam(scene, 4, 12).Fringes(scene.Between(3.5, 6) * scene.Sigma, scene.Between(0.2, 1)).Exposed(),
        ["two spots, full speckle"] = scene => Pair(scene).Speckle(scene.Between(1, 2), patterns: 1).Exposed(),
        ["two spots, fine speckle"] = scene => Pair(scene).Speckle(grain: 1, patterns: 8).Exposed(),
        ["two spots, fringes"] = scene => Pair(scene).Fringes(scene.Between(0.7, 2.5) * scene.Sigma, scene.Between(0.2, 1)).Exposed(),
    };

    public static IReadOnlyDictionary<string, Func<HardScene, HardScene>> Empty { get; } = new Dictionary<string, Func<HardScene, HardScene>>
    {
        ["noise"] = scene => scene,
        ["hot pixels"] = scene => scene.HotPixels(40),
        ["hot clusters"] = scene => scene.HotClusters(6, Anywhere),
        ["uneven room light"] = scene => scene.RoomLight(scene.Between(5, 80)),
    };

    /// <summary>Measures seeded scenes as the command <c>spot</c> does. Of two spots, the one nearer to the true centre is judged.</summary>
    public static SceneTally Measure(Func<HardScene, HardScene> kind, int count, int width = 160, int height = 128)
    {
        var tally = new SceneTally();
        for (var seed = 0; seed < count; seed++)
        {
            var scene = kind(new(seed, width, height));
            var frame = scene.Render();
            tally.Add(scene, ColourMosaic.FindSpots(frame) ?? SpotFinder.FindAll(frame));
        }

        return tally;
    }

    private static HardScene Beam(HardScene scene, double leastSigma, double mostSigma) => scene.Spot(scene.Between(leastSigma, mostSigma), peak: 1);

    // Bare glass returns 92 % as much light from its back face.
    private static HardScene Pair(HardScene scene) => Beam(scene, 5, 7).Spot(scene.Sigma, peak: 0.92, offset: scene.Between(3.5, 7));
}

/// <summary>What became of some scenes of one kind.</summary>
internal sealed class SceneTally
{
    private readonly List<(double Error, double Expanded)> _coordinates = [];

    public int Scenes { get; private set; }

    public int Found { get; private set; }

    /// <summary>The scenes whose spot had a warning, and so would not be measured in a scan.</summary>
    public int Warned { get; private set; }

    /// <summary>The scenes with more than one spot.</summary>
    public int Split { get; private set; }

    /// <summary>The scenes with no warning, and an error in x or y of more than 3 U.</summary>
    public int FarOff { get; private set; }

    /// <summary>The share of the x and y without a warning that lie within U of the truth.</summary>
    public double Covered => _coordinates.Count(one => Math.Abs(one.Error) <= one.Expanded) / (double)_coordinates.Count;

    public double MedianExpanded => MathNet.Numerics.Statistics.Statistics.Median(_coordinates.Select(one => one.Expanded));

    public void Add(HardScene scene, SpotSurvey survey)
    {
        Scenes++;
        if (survey.Spots.MinBy(one => double.Hypot(one.X.Value - scene.X, one.Y.Value - scene.Y)) is not { } spot)
        {
            return;
        }

        Found++;
        Split += survey.Spots.Count > 1 ? 1 : 0;
        if (spot.Flaws != SpotFlaws.None)
        {
            Warned++;
            return;
        }

        (double Error, double Expanded)[] both = [(spot.X.Value - scene.X, spot.X.ExpandedUncertainty), (spot.Y.Value - scene.Y, spot.Y.ExpandedUncertainty)];
        _coordinates.AddRange(both);
        FarOff += both.Any(one => Math.Abs(one.Error) > 3 * one.Expanded) ? 1 : 0;
    }
}
