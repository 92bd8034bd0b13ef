using LensScanner.Metrology.Uncertainty;

namespace LensScanner.Metrology.LensPower;

/// <summary>One section through a lens, as functions of the lens's inputs.</summary>
internal sealed record Meridian(FaceModel Front, FaceModel Back, Slot Thickness, Slot Index)
{
    public double BackVertexPower(ReadOnlySpan<double> x) =>
        Optics.BackVertexPowerOfCurvatures(Front.Curvature(x), Back.Curvature(x), Thickness.Of(x), Index.Of(x));

    public double EquivalentPower(ReadOnlySpan<double> x) =>
        Optics.EquivalentPowerOfCurvatures(Front.Curvature(x), Back.Curvature(x), Thickness.Of(x), Index.Of(x));
}

/// <summary>The measurement model of a lens that can exist.</summary>
internal sealed class LensModel
{
    private readonly LensInputs _inputs = new();
    private (Slot Spacing, Slot Radius)? _balls;

    public LensModel(LensDescription lens)
    {
        var front = Model(lens.Front, "1", 1);
        var back = Model(lens.Back, "2", -1);
        var frontCross = lens.FrontCross is null ? front : Model(lens.FrontCross, "1_cross", 1);
        var backCross = lens.BackCross is null ? back : Model(lens.BackCross, "2_cross", -1);
        if ((lens.Front is Face.OfSag && frontCross != front) || (lens.Back is Face.OfSag && backCross != back))
        {
            throw new BadInputException("A three-ball spherometer cannot measure a cylindrical face; give its radii or its scans.");
        }

        var thickness = Length("t", "The centre thickness t", lens.Thickness);
        (var index, Material) = _inputs.Add(lens.Material);
        Main = new(front, back, thickness, index);
        Cross = frontCross == front && backCross == back ? null : new(frontCross, backCross, thickness, index);
        Inputs = _inputs.ToSet();
        Check(Main, lens.Diameter);
        Check(Cross ?? Main, lens.Diameter);

        FaceModel Model(Face? face, string label, int side) => new(
            face ?? throw new BadInputException($"r{label} is missing; give it (inf for a flat), or sag{label} or scan{label}."),
            label,
            side,
            _inputs,
            () => _balls ??= (
                Length("ball_spacing", "The spherometer's ball_spacing", lens.BallSpacing),
                Length("ball_radius", "The spherometer's ball_radius", lens.BallRadius, mayBeZero: true)));
    }

    public InputSet Inputs { get; }

    public Meridian Main { get; }

    /// <summary>Null for a spherical lens.</summary>
    public Meridian? Cross { get; }

    /// <summary>Where the index came from, in words.</summary>
    public string Material { get; }

    public IReadOnlyList<Warning> Warnings => _inputs.Warnings;

    public double[] Values => _inputs.Values;

    private static double Sag(double curvature, double height) =>
        curvature * height * height / (1 + Math.Sqrt(1 - Math.Pow(curvature * height, 2)));

    private Slot Length(string name, string subject, Given? given, bool mayBeZero = false) =>
        given is null ? throw new BadInputException($"{subject} is missing.")
        : given.Readings.Min() is var least && (least < 0 || (least == 0 && !mayBeZero))
            ? throw new BadInputException(Invariant($"{subject} cannot be {least:G6} mm."))
            : _inputs.Add(name, given, "mm");

    private void Check(Meridian meridian, double? diameter)
    {
        var x = Values;
        var (front, back) = (meridian.Front.Curvature(x), meridian.Back.Curvature(x));
        var (thickness, index) = (meridian.Thickness.Of(x), meridian.Index.Of(x));
        if (_balls is var (spacing, radius) && 2 * radius.Of(x) > spacing.Of(x))
        {
            throw new BadInputException("The spherometer's balls would overlap: ball_radius is more than half of ball_spacing.");
        }

        if ((index - 1) * thickness * front >= index)
        {
            throw new BadInputException(Invariant(
                $"With {meridian.Front.Name} = {1 / front:G6} mm and t = {thickness:G6} mm the focus lies inside the glass; check their units."));
        }

        if (diameter is not { } width)
        {
            return;
        }

        if (width <= 0)
        {
            throw new BadInputException(Invariant($"The diameter cannot be {width:G6} mm."));
        }

        if (Array.Find([meridian.Front, meridian.Back], face => Math.Abs(face.Curvature(x)) * width > 2) is { } steep)
        {
            throw new BadInputException(Invariant($"A face with {steep.Name} = {1 / steep.Curvature(x):G6} mm cannot be {width:G6} mm across."));
        }

        if (thickness - Sag(front, width / 2) + Sag(back, width / 2) < 0)
        {
            throw new BadInputException(Invariant($"With t = {thickness:G6} mm the faces meet before the lens is {width:G6} mm across."));
        }
    }
}
