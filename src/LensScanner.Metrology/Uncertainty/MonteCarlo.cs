using System.Buffers;

namespace LensScanner.Metrology.Uncertainty;

public sealed record MonteCarloOptions
{
    public const int MinTrials = 100;
    public const int MaxTrials = 50_000_000;

    /// <summary>From <see cref="MinTrials"/> to <see cref="MaxTrials"/>. Default a million.</summary>
    public int Trials { get; init; } = 1_000_000;

    /// <summary>Default 1. The result depends on the seed and the trials alone, and not on the number of cores.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>Of the coverage intervals. Default <see cref="Coverage.UsualProbability"/>.</summary>
    public double Probability { get; init; } = Coverage.UsualProbability;

    /// <summary>Default all of them.</summary>
    public int Cores { get; init; } = Environment.ProcessorCount;

    /// <summary>Told the number of trials done, from any thread.</summary>
    public IProgress<int>? Progress { get; init; }
}

/// <summary>Propagation of distributions (JCGM 101:2008).</summary>
public static class MonteCarlo
{
    /// <summary>Fills results with one trial each, NaN for a trial that has no result.</summary>
    internal delegate void Batch(RandomStream random, Span<double> results);

    /// <param name="function">Called from several threads at once.</param>
    public static MonteCarloResult Propagate(
        MeasurementFunction function, InputSet inputs, MonteCarloOptions? options = null, CancellationToken cancellation = default)
    {
        var (sampler, width) = (new InputSampler(inputs), inputs.Count);
        return Run(Trials, batchSize: 2048, options ?? new MonteCarloOptions(), cancellation);

        void Trials(RandomStream random, Span<double> results)
        {
            var rows = ArrayPool<double>.Shared.Rent(results.Length * width);
            sampler.Fill(random, rows.AsSpan(0, results.Length * width));
            for (var trial = 0; trial < results.Length; trial++)
            {
                results[trial] = function(rows.AsSpan(trial * width, width));
            }

            ArrayPool<double>.Shared.Return(rows);
        }
    }

    /// <summary>Each batch has a random stream of its own, so it does not matter which core takes it.</summary>
    internal static MonteCarloResult Run(Batch batch, int batchSize, MonteCarloOptions options, CancellationToken cancellation)
    {
        if (options.Trials is < MonteCarloOptions.MinTrials or > MonteCarloOptions.MaxTrials)
        {
            throw new BadInputException(Invariant(
                $"Monte Carlo takes from {MonteCarloOptions.MinTrials} to {MonteCarloOptions.MaxTrials:N0} trials, not {options.Trials:N0}."));
        }

        var results = GC.AllocateUninitializedArray<double>(options.Trials);
        var done = 0;
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = options.Cores, CancellationToken = cancellation };
        Parallel.For(0, (results.Length + batchSize - 1) / batchSize, parallel, index =>
        {
            var part = results.AsSpan(index * batchSize, Math.Min(batchSize, results.Length - (index * batchSize)));
            batch(new RandomStream(options.Seed, index), part);
            options.Progress?.Report(Interlocked.Add(ref done, part.Length));
        });
        return new MonteCarloResult(results, options);
    }
}
