using LensScanner.Simulation.Bench;

namespace LensScanner.Simulation.Twins;

internal static class SlideLimits
{
    /// <summary>The controller's own limits, on its scale. They lie a millimetre outside the rig file's, as in <see cref="Slide.Reaches"/>.</summary>
    public static (double Lower, double Upper) Limits(this Slide slide)
    {
        var one = slide.Settings.ToController(slide.Settings.Min - 1);
        var other = slide.Settings.ToController(slide.Settings.Max + 1);
        return (Math.Min(one, other), Math.Max(one, other));
    }
}
