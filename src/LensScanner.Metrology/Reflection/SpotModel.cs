using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Reflection;

/// <summary>What a model must know of a scan besides its parameters.</summary>
/// <param name="Screens">How many spots the front's reflection gives: one, or two with a far screen.</param>
internal sealed record Layout(int Screens, bool StageCarriesLens, bool SecondIsStep = false, bool HasFarScale = false, Seat Seat = Seat.None)
{
    /// <summary>Whether the one output is no spot, but the angle of the surface's normal in µrad.</summary>
    public bool IsSlope { get; init; }
}

/// <summary>
/// Where a stepped beam comes back. The parameters are the <see cref="Term"/>s. The inputs are the stage's reading and the error in
/// the returning beam's angle. The outputs are the front's spot on each screen, and then the back's on the near one.
/// </summary>
internal abstract class SpotModel(Layout layout) : IFitModel
{
    public const int OffsetInput = 0;
    public const int AngleInput = 1;

    public Layout Layout => layout;

    public bool StageCarriesLens => layout.StageCarriesLens;

    public bool SecondIsStep => layout.SecondIsStep;

    /// <summary>The bench's repeating errors, whose coefficients follow the terms.</summary>
    public virtual IReadOnlyList<ErrorMap> Maps => [];

    public virtual BackShape BackShape => BackShape.Sphere;

    /// <summary>The fastest model that covers the front face of such a scan.</summary>
    public static SpotModel For(Layout layout, bool missesVertex) => layout is { Seat: Seat.None, IsSlope: false } && !missesVertex
        ? new ReflectionModel(layout.StageCarriesLens, layout.SecondIsStep, layout.HasFarScale, layout.Screens)
        : new TracedModel(layout);

    public abstract void Evaluate(ReadOnlySpan<double> parameters, ModelBlock block);

    /// <summary>The data with any further inputs that the model takes from the readings.</summary>
    public virtual FitData WithPlaces(FitData data, Readings readings) => data;

    /// <summary>The same bench, with the lens's back face too.</summary>
    public virtual SpotModel Tracing(BackShape backShape) => new TracedModel(layout, backShape);

    /// <summary>The first so many outputs for some offsets, as [output][offset].</summary>
    public double[][] Predict(ReadOnlySpan<double> parameters, double[] offsets, int outputs)
    {
        var block = new ModelBlock(offsets.Length, outputs, [false, false], new bool[parameters.Length]);
        new Series(offsets).CopyTo(block.Inputs[OffsetInput], 0, offsets.Length);
        Evaluate(parameters, block);
        return Array.ConvertAll(block.Outputs, spots => block.Numbers(spots)[..offsets.Length].ToArray());
    }
}
