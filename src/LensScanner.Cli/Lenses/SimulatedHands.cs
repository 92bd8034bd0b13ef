using LensScanner.Acquisition.Engine;
using LensScanner.Metrology.LensPower;
using LensScanner.Metrology.Reflection;
using LensScanner.Simulation;
using LensScanner.Simulation.Bench;

namespace LensScanner.Cli.Lenses;

/// <summary>Does on the virtual bench what an operator does on a real one. Of a certification's parts, only this sees the truth.</summary>
/// <param name="isDemonstration">Whether a certification finds a test lens on the bench, in place of the rig file's.</param>
internal sealed class SimulatedHands(bool isDemonstration)
{
    /// <summary>What the operator should know of the lens that a certification will find.</summary>
    public string? Label => isDemonstration ? "The simulated lens is a +5 D meniscus of N-K5, 1.4 mm thick." : null;

    /// <summary>Begins from the rig file's lens each time, so that a restart in the middle of a certification changes nothing.</summary>
    /// <param name="side">Null for a job that is no part of a certification.</param>
    public void Mount(VirtualBench bench, LensSide? side)
    {
        IReadOnlyList<LensTruth> lenses = side is not null && isDemonstration
            ? [bench.Truth.Lens with { Radius = 58.9, Back = bench.Truth.Lens.Back with { Radius = 132.6 }, Thickness = 1.4, Index = IndexAtLaser(bench), Aperture = 25 }]
            : bench.Truth.Tray ?? [bench.Truth.Lens];
        bench.Mount(side == LensSide.Back ? [.. lenses.Select(lens => lens.TurnedRound())] : lenses);
    }

    private static double IndexAtLaser(VirtualBench bench) => Glass.Named("N-K5").IndexAt(bench.Settings.Beam.Wavelength ?? StatedLens.UsualLaser);
}
