using System.Globalization;
using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Newport;

/// <summary>The answer to <c>TS</c>: four hexadecimal digits of error bits, then two of state.</summary>
internal readonly record struct NewportStatus(int Errors, int State)
{
    private static readonly string[] ErrorNames =
    [
        "tripped its negative limit switch", "tripped its positive limit switch", "exceeded its peak current", "exceeded its RMS current",
        "has a short circuit", "has stalled (following error)", "took too long to home", "is not the stage that the controller expects",
        "has too low a supply voltage", "exceeded its output power",
    ];

    public bool AcceptsHoming => State is >= 0x0A and <= 0x11;

    /// <summary>Where a program that was changing its stored settings leaves it.</summary>
    public bool IsInConfiguration => State is 0x14;

    public bool IsNotReferenced => AcceptsHoming || IsInConfiguration;

    public bool IsHoming => State is 0x1E or 0x1F;

    public bool IsMoving => IsHoming || State is 0x28 or 0x46 or 0x47;

    public bool IsDisabled => State is >= 0x3C and <= 0x3F;

    /// <summary>Whether it fell out of homing or moving. A restart leads to 0A instead.</summary>
    public bool HasFailed => State is 0x0B or 0x0F;

    private bool IsKnown => IsNotReferenced || IsMoving || IsDisabled || State is >= 0x32 and <= 0x38;

    public static NewportStatus Parse(string text) =>
        text.Length == 6 && text.All(char.IsAsciiHexDigit)
        && int.Parse(text, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture) is var bits
        && new NewportStatus(bits >> 8, bits & 0xFF) is { IsKnown: true } status
            ? status
            : throw WireText.Unreadable(text);

    /// <summary>The first of these error bits, as the rest of a sentence about the axis.</summary>
    public static string? Describe(int errors) => ErrorNames.Where((_, bit) => (errors >> bit & 1) == 1).FirstOrDefault();
}
