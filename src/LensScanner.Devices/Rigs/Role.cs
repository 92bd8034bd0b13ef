using System.Text.Json;

namespace LensScanner.Devices.Rigs;

/// <summary>The part that a device plays on the bench.</summary>
internal enum Role
{
    Stage,
    Carriage,
    ScreenAxis,
    FarCarriage,
    Detector,
    FarDetector,
    Laser,
}

internal static class Roles
{
    /// <summary>Its key in the rig file.</summary>
    public static string Key(this Role role) => JsonNamingPolicy.CamelCase.ConvertName(role.ToString());

    /// <summary>Its name in a sentence.</summary>
    public static string InWords(this Role role) => JsonNamingPolicy.SnakeCaseLower.ConvertName(role.ToString()).Replace('_', ' ');
}
