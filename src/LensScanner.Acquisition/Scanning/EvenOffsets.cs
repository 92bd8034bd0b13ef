using LensScanner.Metrology;

namespace LensScanner.Acquisition.Scanning;

/// <summary>Evenly spaced points: outward from the lens's axis on the positive side, and then on the negative.</summary>
internal sealed class EvenOffsets(ScanPlan plan, TakenPoints points) : IOffsets
{
    private int _next = points.Count == 0 ? 0 : points.Last.Index + 1;

    public double Progress => (double)points.Count / plan.Points;

    public Warning? Remark => null;

    private double Spacing => (plan.High - plan.Low) / (plan.Points - 1);

    private int Negatives => (int)Math.Clamp(Math.Ceiling(((plan.Place - plan.Low) / Spacing) - 1e-9), 0, plan.Points);

    public (int Index, double H)? Next()
    {
        if (_next >= plan.Points)
        {
            return null;
        }

        var step = _next < plan.Points - Negatives ? Negatives + _next : plan.Points - 1 - _next;
        return (_next++, step == plan.Points - 1 ? plan.High : plan.Low + (step * Spacing));
    }

    public bool GiveUpFrom(double h)
    {
        _next = _next <= plan.Points - Negatives ? plan.Points - Negatives : plan.Points;
        return false;
    }
}
