using System.ComponentModel;
using System.Text.Json.Serialization;

namespace LensScanner.Contracts;

/// <summary>As a rig file names them.</summary>
internal enum AxisName
{
    Stage,
    Carriage,
    [JsonStringEnumMemberName("screenAxis")]
    ScreenAxis,
    [JsonStringEnumMemberName("farCarriage")]
    FarCarriage,
}

internal sealed record JogRequest : IRequest
{
    [Description("Which axis. Default: stage.")]
    public AxisName Axis { get; init; }

    [Description("Where to go, in mm.")]
    public double? To { get; init; }

    [Description("Or how far to go, in mm.")]
    public double? By { get; init; }
}

internal sealed record JogAnswer(AxisName Axis, double Position);

internal sealed record LaserRequest : IRequest
{
    public const double LongestSeconds = 300;

    public required bool On { get; init; }

    [Description("How long until it goes off by itself. Default: 60, and at most 300.")]
    public double Seconds { get; init; } = 60;
}
