using LensScanner.Simulation;
using LensScanner.Simulation.Bench;

namespace LensScanner.Cli.Lenses;

/// <summary>Does on the virtual bench what an operator does on a real one. Of the guided job's parts, only this sees the truth.</summary>
internal sealed class SimulatedHands(VirtualBench bench)
{
    public const string DemonstrationLabel = "The simulated lens is a +5 D meniscus of N-K5, 1.4 mm thick.";

    private IReadOnlyList<LensTruth> _lenses = bench.Truth.Tray ?? [bench.Truth.Lens];

    public void MountDemonstrationLens() =>
        bench.Mount(_lenses = [bench.Truth.Lens with { Radius = 58.9, Back = new() { Radius = 132.6 }, Thickness = 1.4, Index = 1.5225 }]);

    public void Turn() => bench.Mount(_lenses = [.. _lenses.Select(lens => lens.TurnedRound())]);
}
