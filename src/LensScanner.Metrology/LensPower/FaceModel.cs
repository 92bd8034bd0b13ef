using System.Runtime.CompilerServices;

namespace LensScanner.Metrology.LensPower;

/// <summary>A face's curvature as a function of a lens's inputs.</summary>
internal sealed class FaceModel
{
    /// <summary>A scanned curvature less certain than this share of itself enters as such: its radius is far from normal.</summary>
    private const double NearlyFlat = 0.01;

    private readonly Form _form;
    private readonly Slot _reading;
    private readonly (Slot Spacing, Slot Radius) _balls;

    // Spherometers and scans see a face from outside, and so see the back with the opposite sign.
    private readonly int _side;

    /// <param name="label">What follows r in the face's name: 1, 2, 1_cross or 2_cross.</param>
    /// <param name="side">1 for the front, −1 for the back.</param>
    /// <param name="balls">Gives the spherometer's inputs, which both faces share.</param>
    public FaceModel(Face face, string label, int side, LensInputs inputs, Func<(Slot Spacing, Slot Radius)> balls)
    {
        (Name, _side) = ($"r{label}", side);
        switch (face)
        {
            case Face.OfRadius(var radius):
                CheckRadius(radius);
                (_form, _reading) = (Form.Radius, inputs.Add(Name, radius, "mm"));
                break;
            case Face.OfSag(var sag):
                (_form, _reading, _balls) = (Form.Sag, inputs.Add($"sag{label}", sag, "mm"), balls());
                CheckSag($"sag{label}", inputs.Values);
                break;
            case Face.OfScan { Curvature: var c } scan when c.StandardUncertainty < NearlyFlat * Math.Abs(c.Value):
                (_form, _reading) = (Form.Radius, inputs.Add(Name, scan, side / c.Value, -side / (c.Value * c.Value), "mm"));
                break;
            case Face.OfScan scan:
                (_form, _reading) = (Form.PerMetre, inputs.Add($"1/{Name}", scan, 1000 * side * scan.Curvature.Value, 1000 * side, "1/m"));
                break;
        }
    }

    private enum Form
    {
        Radius,
        PerMetre,
        Sag,
    }

    public string Name { get; }

    /// <summary>In 1/mm, positive when the centre lies beyond the face.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Curvature(ReadOnlySpan<double> inputs) => _form switch
    {
        Form.Radius => 1 / _reading.Of(inputs),
        Form.PerMetre => _reading.Of(inputs) / 1000,
        _ => _side * Optics.SpherometerCurvature(_reading.Of(inputs), _balls.Spacing.Of(inputs), _balls.Radius.Of(inputs)),
    };

    private void CheckRadius(Given radius)
    {
        var radii = radius.Readings;
        if (radii.Contains(0))
        {
            throw new BadInputException($"{Name} is 0, which no face can have; write inf for a flat.");
        }

        if (radii.DistinctBy(Math.Sign).Count() > 1)
        {
            throw new BadInputException($"The repeats of {Name} differ in sign; give a nearly flat face by its sags instead.");
        }

        if (radius.Uncertainty >= Math.Abs(radii[0]))
        {
            throw new BadInputException($"u({Name}) is as large as {Name} itself, so the power is unbounded.");
        }
    }

    private void CheckSag(string name, double[] values)
    {
        var (sag, spacing) = (_reading.Of(values), _balls.Spacing.Of(values));
        if (Math.Abs(sag) >= spacing / Math.Sqrt(3))
        {
            throw new BadInputException(Invariant($"{name} is {sag:G6} mm, which is impossible for a sphere on balls {spacing:G6} mm apart."));
        }
    }
}
