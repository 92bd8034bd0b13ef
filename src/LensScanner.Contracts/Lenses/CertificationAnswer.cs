using System.ComponentModel;

namespace LensScanner.Contracts;

internal enum CertificationStep
{
    /// <summary>The front is being scanned.</summary>
    Front,

    /// <summary>The operator is to turn the lens round; or to try the back again, if its scan fell short.</summary>
    Turn,

    Back,

    /// <summary>The thickness and the glass are wanted.</summary>
    Details,

    Issued,

    /// <summary>The front's scan fell short.</summary>
    Failed,

    Abandoned,
}

[Description("A guided certification, and the step that it is at.")]
internal sealed record CertificationAnswer(
    string Id,
    string Lens,
    CertificationStep Step,
    FaceAnswer Front,
    FaceAnswer? Back,
    [property: Description("How far from the screen the vertex belongs, once the lens is turned.")] double BackDistance,
    string? Certificate,
    [property: Description("What could not be confirmed safe. Nobody may reach into the rig while there is any.")] IReadOnlyList<string> Unsafe)
{
    [Description("Whether the front's scan is to give the whole lens.")]
    public bool OneScan { get; init; }
}

[Description("The scan of one face.")]
internal sealed record FaceAnswer : JobSummary
{
    public FaceAnswer(JobSummary job, QuantityAnswer? radius)
        : base(job) => Radius = radius;

    public QuantityAnswer? Radius { get; }
}

internal sealed record CertificationOverview(
    CertificationAnswer? Latest,
    IReadOnlyList<string> Glasses,
    [property: Description("On a simulated bench, the lens that a certification will find there.")] string? SimulatedLens)
{
    [Description("How a lens rests on this rig. With none, its vertex is put at the rig's distance.")]
    public Metrology.Reflection.Seat Seat { get; init; }
}
