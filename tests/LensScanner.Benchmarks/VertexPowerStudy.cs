using LensScanner.Metrology.LensPower;
using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Benchmarks;

/// <summary>Times the path of <c>power --monte-carlo</c> on Dugheanu's +5 D lens, from its inputs to the symmetric interval.</summary>
internal sealed class VertexPowerStudy : IStudy
{
    private static readonly Given[] Inputs = [Given.Of(58.996, 1.92), Given.Of(132.6, 2.85), Given.Of(1.4, 0.01), Given.Of(1.5236, 0.0003)];

    public string Name => "power";

    public string Description => "A million Monte Carlo trials of vertex power, with the interval, beside numpy.";

    public Task<bool> RunAsync(int? count)
    {
        var trials = count ?? 1_000_000;
        var peer = Peer.Run("vertex_power.py", [$"{trials}", .. Inputs.SelectMany(input => new[] { $"{input.Readings[0]}", $"{input.Uncertainty}" })]);
        double[] theirs = [(double)peer["mean"]!, (double)peer["u"]!, (double)peer["low"]!, (double)peer["high"]!];
        Console.WriteLine($"| {trials:N0} trials | ms | times numpy's speed | mean | u | low | high |\n|---|--:|--:|--:|--:|--:|--:|");
        Print($"numpy {peer["version"]}, 1 core", (double)peer["ms"]!, theirs);
        var agree = true;
        foreach (var cores in new[] { 1, Environment.ProcessorCount }.Distinct())
        {
            var options = new MonteCarloOptions { Trials = trials, Cores = cores };
            var ours = Propagate(options);
            Print($"LensScanner, {cores} {(cores == 1 ? "core" : "cores")}", Timing.Milliseconds(() => Propagate(options)), ours);

            // An interval's end scatters most, by 2.8 u/√trials in each run: this is four standard deviations of a difference.
            agree &= ours.Zip(theirs).All(pair => Math.Abs(pair.First - pair.Second) < 16 * theirs[1] / Math.Sqrt(trials));
        }

        Console.WriteLine(agree ? "\nThe answers agree." : "\nThe answers DIFFER.");
        return Task.FromResult(agree);

        void Print(string name, double milliseconds, double[] answers) => Console.WriteLine(
            $"| {name} | {milliseconds:F1} | {(double)peer["ms"]! / milliseconds:F1} | {string.Join(" | ", answers.Select(x => $"{x:F4}"))} |");
    }

    private static double[] Propagate(MonteCarloOptions options)
    {
        var lens = new LensDescription
        {
            Front = new Face.OfRadius(Inputs[0]),
            Back = new Face.OfRadius(Inputs[1]),
            Thickness = Inputs[2],
            Material = new(Inputs[3].Readings[0], null, Inputs[3].Uncertainty),
        };
        var result = new LensAssessor(new(new DecisionRule()), options).Assess(lens).Findings[0].MonteCarlo!;
        return [result.Mean, result.StandardUncertainty, result.Symmetric.Low, result.Symmetric.High];
    }
}
