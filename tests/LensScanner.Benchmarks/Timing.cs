using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace LensScanner.Benchmarks;

internal static class Timing
{
    /// <summary>The median time of one call, in ms, as BenchmarkDotNet finds it after warming up.</summary>
    public static double Milliseconds(Action work)
    {
        TimedWork.Current = work;
        var job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(150)).WithWarmupCount(8).WithIterationCount(15);
        var config = ManualConfig.CreateEmpty().AddJob(job).AddLogger(NullLogger.Instance).WithOptions(ConfigOptions.DisableLogFile);
        var summary = BenchmarkRunner.Run<TimedWork>(config);
        return summary.Reports.FirstOrDefault()?.ResultStatistics?.Median / 1e6
            ?? throw new InvalidOperationException("The timing failed. Run with -c Release.");
    }
}

/// <summary>BenchmarkDotNet needs a public, open class to time.</summary>
public class TimedWork
{
    private readonly Action _work = Current!;

    internal static Action? Current { get; set; }

    [BenchmarkDotNet.Attributes.Benchmark]
    public void Run() => _work();
}
