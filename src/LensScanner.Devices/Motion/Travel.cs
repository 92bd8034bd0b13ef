using LensScanner.Devices.Rigs;
using static System.FormattableString;

namespace LensScanner.Devices.Motion;

/// <summary>Where an axis may go, and by which way. Positions are on the bench's scale.</summary>
internal static class Travel
{
    /// <summary>Forgives the rounding in a plan that ends exactly on a limit.</summary>
    private const double Rounding = 1e-9;

    public static void Require(Role role, AxisSettings axis, double target)
    {
        if (!(target >= axis.LowestTarget - Rounding && target <= axis.Max + Rounding))
        {
            var travel = Invariant($"{axis.LowestTarget:0.###} to {axis.Max:0.###} mm");
            throw new RigFaultException(Invariant($"The {role.InWords()} cannot go to {target:0.###} mm, outside its travel of {travel}."));
        }
    }

    /// <summary>Whether the axis must first drop below the target, so as to arrive with the slack on the same side as always.</summary>
    public static bool NeedsRunUp(AxisSettings axis, double from, double target, bool slackTakenUp) =>
        axis.Backlash > 0 && target - from < (slackTakenUp ? 0 : axis.Backlash);
}
