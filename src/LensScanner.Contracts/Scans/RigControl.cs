using System.ComponentModel;
using LensScanner.Metrology;

namespace LensScanner.Contracts;

/// <summary>A scan of a reference surface.</summary>
internal record CheckRequest : ScanRequest
{
    public CheckRequest()
    {
    }

    public CheckRequest(ScanRequest scan)
        : base(scan)
    {
    }

    [Description("The reference's certified radius at 20 °C, in mm. Convex is positive. For a check, the default is the calibration's reference.")]
    public double? Radius { get; init; }

    [Description("Its standard uncertainty: the certificate's U divided by its k.")]
    public double? URadius { get; init; }

    [Description("Instead of both, for a flat: the standard uncertainty of its curvature, in 1/mm.")]
    public double? UCurvature { get; init; }

    [Description("The reference's name or certificate.")]
    public string? Reference { get; init; }
}

internal sealed record CalibrationRequest : CheckRequest
{
    public CalibrationRequest()
    {
    }

    public CalibrationRequest(CheckRequest scan)
        : base(scan)
    {
    }

    [Description("Add this reference to the current calibration, and fit them all together.")]
    public bool Add { get; init; }

    [Description("The last day on which the calibration is valid, such as 2027-06-30.")]
    public string? Expires { get; init; }
}

internal sealed record ExpiryRequest : IRequest
{
    [Description("The last day on which the calibration is valid, such as 2027-06-30. Leave it out for no end.")]
    public string? Expires { get; init; }
}

internal enum CalibrationStanding
{
    /// <summary>New scans on its rig use it.</summary>
    Current,

    /// <summary>New scans on its rig use it, and get no pass or fail until a person accepts them.</summary>
    Expired,

    Superseded,
    Withdrawn,
}

[Description("A stored calibration, and how it stands.")]
internal sealed record CalibrationEntry : CalibrationSummary
{
    public CalibrationEntry(CalibrationSummary summary)
        : base(summary)
    {
    }

    public CalibrationStanding Standing { get; init; }

    [Description("The name of the rig that it is for.")]
    public string? Rig { get; init; }

    public DateTimeOffset? Expires { get; init; }

    public RunNote? Withdrawal { get; init; }

    [Description("What it found, and how that differs from what the calibration before it found.")]
    public IReadOnlyList<CalibratedTerm> Terms { get; init; } = [];

    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    [Description("Which further reference would help most.")]
    public string? Advice { get; init; }
}

internal sealed record CalibratedTerm(
    string Name,
    QuantityAnswer Value,
    [property: Description("This value minus the previous calibration's, with the uncertainties of both.")] QuantityAnswer? Change);

[Description("Newest first.")]
internal sealed record CalibrationList(IReadOnlyList<CalibrationEntry> Calibrations);

[Description("The calibration that new scans use.")]
internal sealed record CalibrationInUse(string Id, DateTimeOffset Created, DateTimeOffset? Expires, bool Expired);

[Description("A scan of a reference, compared with its certified value.")]
internal sealed record RigCheckAnswer(
    string Id,
    DateTimeOffset Time,
    bool Ok,
    bool Simulated,
    string? Calibration,
    ReferenceAnswer Reference,
    [property: Description("The measured value minus the certified value, with the uncertainties of both: of the radius, or for a flat of the curvature.")]
    QuantityAnswer Deviation,
    [property: Description("The deviation divided by its standard uncertainty.")] double Score)
{
    /// <summary>A sound rig is beyond this once in 22 checks, so it is only shown.</summary>
    public const double WarningLimit = 2;

    /// <summary>A sound rig is beyond this at most once in 370 checks (Shewhart's action limit).</summary>
    public const double ActionLimit = 3;

    [Description("Of a check that has just failed: the runs that it marked.")]
    public IReadOnlyList<string> Suspect { get; init; } = [];

    public IReadOnlyList<Warning> Warnings { get; init; } = [];

    [Description("The path of the control chart, if the command wrote one.")]
    public string? Report { get; init; }
}

[Description("The control chart. Its limits are of the score.")]
internal sealed record CheckList([property: Description("Newest first.")] IReadOnlyList<RigCheckAnswer> Checks, double WarningLimit, double ActionLimit);
