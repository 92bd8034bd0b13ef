using System.ComponentModel;
using System.Text.Json.Serialization;
using LensScanner.Metrology;

namespace LensScanner.Contracts;

internal enum FlowModelSource
{
    None,
    RigFile,
    Fitted,
    Adjusted,

    /// <summary>Read from a file by <c>flow model --use</c>.</summary>
    File,
}

internal enum FlowFitMethod
{
    Fit,
    Adjust,
}

[Description("The model that gives the live flow.")]
internal sealed record FlowModelAnswer
{
    public FlowModelSource Source { get; init; }

    [Description("When it was put to use. Null for the rig file's.")]
    public DateTimeOffset? Since { get; init; }

    public string? Description { get; init; }

    [Description("The readings that it takes, the signal first, with their calibrated ranges.")]
    public IReadOnlyList<InputAnswer> Inputs { get; init; } = [];

    [Description("Readings that it does not take. Outside these ranges the flow is marked as extrapolated.")]
    public IReadOnlyList<InputAnswer> Conditions { get; init; } = [];

    public bool Synthetic { get; init; }

    [Description("Whether there is a type for an adjustment to start from.")]
    public bool CanAdjust { get; init; }

    public IReadOnlyList<Warning> Warnings { get; init; } = [];
}

internal sealed record FlowFitRequest : IRequest
{
    [Description("fit makes a new model. adjust corrects the rig file's model, or else the one in use.")]
    public required FlowFitMethod Method { get; init; }

    [Description("For fit: the readings to take, the signal first. Default: the signal, and each temperature or pressure that was varied.")]
    public IReadOnlyList<string>? Inputs { get; init; }

    [Description("For fit: the reference's systematic standard uncertainty, in % of reading.")]
    public double? UReference { get; init; }
}

[Description("A model of the captured points. It does not give the flow until it is put to use.")]
internal sealed record FlowFitAnswer(
    string Id,
    FlowFitMethod Method,
    string Description,
    IReadOnlyList<InputAnswer> Inputs,
    IReadOnlyList<InputAnswer> Conditions,
    IReadOnlyList<FlowResidual> Residuals,
    bool Synthetic,
    IReadOnlyList<Warning> Warnings);

[Description("A captured point's reference minus the model, and the model's U for one new reading there, in m³/s. The other points contradict a suspect one.")]
internal sealed record FlowResidual(long Point, double Reference, double? Residual, [property: JsonPropertyName("U")] double? ExpandedUncertainty, bool Suspect);
