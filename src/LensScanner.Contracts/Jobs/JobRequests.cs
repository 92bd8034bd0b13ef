using System.ComponentModel;
using System.Text.Json.Serialization;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Contracts;

// Each property is a key of a request's JSON, and so a promise. The descriptions go into the OpenAPI document. The command line fills
// the same records from its options.

/// <summary>The body of a request.</summary>
internal interface IRequest;

/// <summary>Whether a lens's back face reflects.</summary>
internal enum BackFaceChoice
{
    Bare,
    Dead,
}

internal abstract record PlacedRequest : IRequest
{
    [Description("The lens's name.")]
    public string? Lens { get; init; }

    [Description("The approximate stage position of the lens axis, in mm. Default: 0.")]
    public double Place { get; init; }

    [Description("How much farther from the screen this lens's vertex is than the rig's distance, in mm.")]
    public double VertexShift { get; init; }

    [Description("The standard uncertainty of the vertex shift, including remounting.")]
    public double? UVertexShift { get; init; }

    [Description("Use dead for a mirror or a blackened back, to skip the search for a second reflection. Default: from the rig file, or bare.")]
    public BackFaceChoice? BackFace { get; init; }
}

internal abstract record JobRequest : PlacedRequest
{
    [Description("Fix the conic constant at this value.")]
    public double? Conic { get; init; }

    [Description("Ignore the rig calibration, and use only the rig file.")]
    public bool Uncalibrated { get; init; }

    [Description("How many times the job is run in all. Default: 1.")]
    public int Repeats { get; init; } = 1;

    [Description("The time between the starts of two repeats, in s. Default: 0.")]
    public double Interval { get; init; }
}

internal record ScanRequest : JobRequest
{
    [Description("The operator's name, for the record.")]
    public string? Operator { get; init; }

    [Description("The first offset from the lens axis, in mm. Default: from the rig file.")]
    public double? From { get; init; }

    [Description("The last offset, in mm.")]
    public double? To { get; init; }

    [Description("The number of points, or with targetU the maximum number.")]
    public int? Points { get; init; }

    public SurfaceModel Model { get; init; }

    [Description("Choose points automatically until R has this standard uncertainty, in mm.")]
    public double? TargetU { get; init; }

    [Description("The number of asphere coefficients (A4, A6, …) to fit.")]
    public int? Coefficients { get; init; }

    [Description("The nominal radius, in mm. Convex is positive.")]
    public double? Nominal { get; init; }

    [Description("The ± tolerance on the nominal radius, in mm.")]
    public double? Tolerance { get; init; }

    [Description("The guard band, as a multiple of U. Default: 1.")]
    public double? GuardBand { get; init; }

    [Description("The lens diameter in mm, which limits the search for its edges.")]
    public double? Diameter { get; init; }

    [Description("The centre thickness, in mm. With it and n or the glass, one scan gives the back radius and the power.")]
    public double? T { get; init; }

    [Description("Its standard uncertainty.")]
    [JsonPropertyName("uT")]
    public double? UT { get; init; }

    [Description("The refractive index at the laser's wavelength.")]
    public double? N { get; init; }

    [Description("The standard uncertainty of the index, whether given as a number or as a glass.")]
    [JsonPropertyName("uN")]
    public double? UN { get; init; }

    [Description("Instead of n: a glass's name, such as N-BK7.")]
    public string? Glass { get; init; }

    [Description("For a named glass: the wavelength in nm at which to report the power.")]
    public double? Wavelength { get; init; }

    [Description("The nominal power in dioptres. It helps to identify the front face's reflection.")]
    public double? NominalPower { get; init; }

    [Description("The text of a singlet's Zemax .zmx file. It gives the model, the lens and its nominal values, where other keys do not.")]
    public string? Design { get; init; }

    [Description("Whether the design's second face is the one toward the beam.")]
    public bool Turned { get; init; }
}

internal sealed record MonitorRequest : JobRequest
{
    [Description("Where the beam is parked, from the lens's axis, in mm. Default: chosen so that the spot has room to move.")]
    public double? At { get; init; }

    [Description("How long to record. Default: until it is cancelled, which then completes it.")]
    public double? Seconds { get; init; }

    [Description("The maximum number of readings per second. Default: as fast as the detector answers.")]
    public double? Rate { get; init; }

    [Description("How well the place is known, in mm.")]
    public double? UPlace { get; init; }

    [Description("The id of a scan of this lens as it is mounted now, to use instead of the alignment.")]
    public string? AlignWith { get; init; }
}
