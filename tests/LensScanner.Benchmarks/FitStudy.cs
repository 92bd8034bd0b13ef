using LensScanner.Metrology.Reflection;

namespace LensScanner.Benchmarks;

internal sealed class FitStudy : IStudy
{
    public string Name => "fit";

    public string Description => "The exact sphere fit with its covariance, beside ODRPACK.";

    public Task<bool> RunAsync(int? count)
    {
        Console.WriteLine("| points | ODRPACK, ms | fit, ms | times faster | with budget and diagnostics, ms | times faster | form error, ms | answers |\n|--:|--:|--:|--:|--:|--:|--:|---|");
        var allAgree = true;
        foreach (var points in count is { } given ? [given] : new[] { 10, 1000, 100_000 })
        {
            using var table = new SphereTable(points);
            var peer = Peer.Run("sphere.py", table.Path, "--time");
            var options = new SurfaceOptions();

            // Like the peer: starting values, the fit and its covariance.
            var bare = Timing.Milliseconds(() => SurfaceProblem.From(table.Readings, SphereTable.Bench, options).Solve().Uncertainty((int)Term.Curvature));
            var whole = Timing.Milliseconds(() => _ = SurfaceAnalysis.Fit(table.Readings, SphereTable.Bench).Warnings);
            var fitted = SurfaceAnalysis.Fit(table.Readings, SphereTable.Bench);
            var form = Timing.Milliseconds(() => FormAnalysis.Of(fitted));
            var radius = fitted.Radius;
            var theirs = (double)peer["ms"]!;
            var agree = SphereTable.Agree(peer, radius.Value, radius.StandardUncertainty);
            allAgree &= agree;
            Console.WriteLine($"| {points:N0} | {theirs:G3} | {bare:G3} | {theirs / bare:F1} | {whole:G3} | {theirs / whole:F1} | {form:G2} | {(agree ? "agree" : "DIFFER")} |");
        }

        return Task.FromResult(allAgree);
    }
}
