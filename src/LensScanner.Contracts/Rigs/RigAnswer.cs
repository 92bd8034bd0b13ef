using System.ComponentModel;
using System.Text.Json.Serialization;

namespace LensScanner.Contracts;

internal enum RigState
{
    Idle,
    Scanning,
    Monitoring,
    Suspended,
    Paused,
    Aligning,
    Stopped,
}

/// <summary>From the mildest to the gravest. The store holds these names.</summary>
internal enum HoldKind
{
    /// <summary>The rig's last check failed.</summary>
    Check,

    /// <summary>The queue's jobs were meant for another rig.</summary>
    OtherRig,

    /// <summary>The operator stopped the rig.</summary>
    Stop,

    /// <summary>The store cannot be written, as on a full disk.</summary>
    Storage,

    /// <summary>An axis stalled or met a limit switch.</summary>
    Mechanical,
}

internal enum DeviceCondition
{
    Unknown,
    Ready,
    Moving,
    On,
    Off,
    Fault,
}

[Description("The rig as it is now.")]
internal sealed record RigAnswer(
    string? Name,
    bool Simulated,
    RigState State,
    HoldAnswer? Hold,
    JobSummary? Job,
    [property: Description("While the laser is on for alignment: the seconds until it goes off.")] double? LaserOffIn,
    [property: Description("What could not be confirmed safe.")] IReadOnlyList<string> Unsafe,
    IReadOnlyList<string> Problems,
    IReadOnlyList<DeviceAnswer> Devices,
    double Distance,
    [property: Description("The plan of a scan that gives none.")] DefaultPlan Plan,
    [property: Description("Goes up with every change of a job's state.")] int Revision)
{
    [Description("Null if the rig is not calibrated.")]
    public CalibrationInUse? Calibration { get; init; }
}

[Description("Why the rig is on hold until an operator resumes it.")]
internal sealed record HoldAnswer(HoldKind Kind, DateTimeOffset Since, string Reason, string? Job, string Resume);

internal sealed record DefaultPlan(double From, double To, int Points);

[Description("What a device last did.")]
[JsonDerivedType(typeof(AxisAnswer))]
[JsonDerivedType(typeof(DetectorAnswer))]
[JsonDerivedType(typeof(LaserAnswer))]
internal record DeviceAnswer(string Role, string Driver, string Port, string? Identity, DeviceCondition State, string? Problem);

internal sealed record AxisAnswer : DeviceAnswer
{
    public AxisAnswer(DeviceAnswer device)
        : base(device)
    {
    }

    [Description("Where it last came to rest, if that is known.")]
    public double? Position { get; init; }

    public double Min { get; init; }

    public double Max { get; init; }
}

internal sealed record DetectorAnswer : DeviceAnswer
{
    public DetectorAnswer(DeviceAnswer device)
        : base(device)
    {
    }

    public double? HalfWidth { get; init; }

    public SpotReadingAnswer? Spot { get; init; }
}

internal sealed record LaserAnswer : DeviceAnswer
{
    public LaserAnswer(DeviceAnswer device)
        : base(device)
    {
    }
}

internal sealed record SpotReadingAnswer([property: Description("good, dark, saturated or clipped.")] string State, double? X, double? Y, double? Level);

/// <summary>The answer of <c>rig resume</c>.</summary>
/// <param name="Lifted">Null if the rig was not held.</param>
internal sealed record ResumeAnswer(HoldAnswer? Lifted);

/// <summary>The answer of <c>serve</c>, once it is listening.</summary>
internal sealed record ServeAnswer(IReadOnlyList<string> Urls, bool Simulated, string Data);

internal enum ServiceHealth
{
    Unhealthy,
    Degraded,
    Healthy,
}

internal sealed record HealthAnswer(ServiceHealth Status, RigState Rig, bool Simulated, IReadOnlyList<string> Problems, string Version);

internal sealed record SessionAnswer;
