using System.ComponentModel;
using System.Text.Json.Serialization;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Contracts;

[Description("A scan without its fit.")]
internal sealed record ScanSummary : JobStatus
{
    public ScanSummary(JobStatus status, PlanAnswer plan)
        : base(status) => Plan = plan;

    public bool Simulated { get; init; }

    public DateTimeOffset Created { get; init; }

    [Description("When it first started on the rig.")]
    public DateTimeOffset? Started { get; init; }

    public DateTimeOffset? Ended { get; init; }

    public int Points { get; init; }

    public PlanAnswer Plan { get; }

    [Description("The id of the rig calibration that it uses.")]
    public string? Calibration { get; init; }

    public QuantityAnswer? Radius { get; init; }

    public QuantityAnswer? BackRadius { get; init; }

    public QuantityAnswer? Power { get; init; }

    public Verdict? Verdict { get; init; }

    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    [Description("scan, or for the scan of a reference, calibration or check.")]
    public JobKind Kind { get; init; }

    public string? Batch { get; init; }

    public string? Operator { get; init; }

    [Description("Oldest first.")]
    public IReadOnlyList<RunNote> Notes { get; init; } = [];

    public bool Voided => Notes.Any(note => note.Kind == NoteKind.Void);

    [Description("The one time by which a scan is shown: when it began, or until then when it was queued.")]
    public DateTimeOffset Time => Started ?? Created;

    [JsonIgnore]
    public bool HasResult => State == RunState.Completed && !Voided;
}

internal sealed record PlanAnswer(double From, double To, int Points, SurfaceModel Model, double? TargetU, double Place, double? Nominal, double? Tolerance);

/// <summary>The one answer about a scan, which the terminal, the API, the dashboard and the report all show.</summary>
[Description("A scan with its fit, whose keys are null or empty until there are enough points.")]
internal sealed record ScanAnswer : SurfaceAnswer
{
    public ScanAnswer(SurfaceAnswer fit, ScanSummary summary)
        : base(fit) => Summary = summary;

    /// <summary>What changes without the fit's changing. Its keys are the answer's own.</summary>
    [JsonIgnore]
    public ScanSummary Summary { get; init; }

    public string Id => Summary.Id;

    public RunState State => Summary.State;

    public string? Reason => Summary.Reason;

    public bool Simulated => Summary.Simulated;

    public string? Lens => Summary.Lens;

    public DateTimeOffset Created => Summary.Created;

    public DateTimeOffset? Started => Summary.Started;

    public DateTimeOffset? Ended => Summary.Ended;

    public DateTimeOffset Time => Summary.Time;

    public JobKind Kind => Summary.Kind;

    public string? Batch => Summary.Batch;

    public string? Operator => Summary.Operator;

    public IReadOnlyList<RunNote> Notes => Summary.Notes;

    public bool Voided => Summary.Voided;

    public int Points => Math.Max(Summary.Points, FittedPoints);

    public PlanAnswer Plan => Summary.Plan;

    public string? Calibration => Summary.Calibration;

    public double? Progress => Summary.Progress;

    public string? Suspended => Summary.Suspended;

    public string? Waiting => Summary.Waiting;

    public IReadOnlyList<JobCommand> Commands => Summary.Commands;

    public JobDetails? Job => Summary.Job;

    [Description("The rig's name.")]
    public string? Rig { get; init; }

    public CalibrationSummary? CalibratedBy { get; init; }

    [Description("How many points the fit has. For a long scan that is running, it is a sample of them.")]
    public int FittedPoints { get; init; }

    [Description("Of a completed scan. With no tolerance it is undecided.")]
    public Verdict? Verdict { get; init; }

    public double? ProbabilityOfConformity { get; init; }

    public string? Explanation { get; init; }
}

/// <summary>A scan's answer, with what a report draws and quotes besides.</summary>
/// <param name="RigJson">The rig's settings, as the text of a rig file.</param>
internal sealed record ScanDetails(ScanAnswer Answer, SurfaceResult? Fit, IReadOnlyList<(string Name, double Least, double Greatest)> Ambient, string RigJson);

/// <summary>The warning that every simulated result carries.</summary>
internal static class SimulatedRig
{
    public const string Notice = "SIMULATED RIG: these points come from a simulator, and no real lens was measured.";

    private static readonly Warning Warning = new("simulated", Notice);

    public static IReadOnlyList<Warning> Marking(bool isSimulated, IEnumerable<Warning> warnings) => isSimulated ? [Warning, .. warnings] : [.. warnings];

    /// <summary>For a page or a screen, which shows the notice as a banner.</summary>
    public static List<Warning> WithoutNotice(this IEnumerable<Warning> warnings) => [.. warnings.Where(warning => warning.Code != Warning.Code)];
}
