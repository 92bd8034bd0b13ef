using System.Diagnostics;

namespace LensScanner.EndToEnd.Tests;

public sealed class InterleavingTests
{
    /// <summary>The study holds its thread pool to one thread, to be repeatable, so it needs a process of its own.</summary>
    [Fact]
    public async Task No_interleaving_of_commands_faults_and_restarts_breaks_a_safety_rule()
    {
        var outputFolder = Path.GetRelativePath(Checkout.PathOf("tests/LensScanner.EndToEnd.Tests"), AppContext.BaseDirectory);
        var program = Path.Combine(Checkout.PathOf("tests/LensScanner.Benchmarks"), outputFolder, "LensScanner.Benchmarks");
        using var study = Process.Start(new ProcessStartInfo(program, ["interleavings", "500"]) { RedirectStandardOutput = true })!;

        var table = await study.StandardOutput.ReadToEndAsync();
        await study.WaitForExitAsync();

        Assert.True(study.ExitCode == 0, table);
        Assert.Contains("| sequences | 500 |", table, StringComparison.Ordinal);
    }
}
