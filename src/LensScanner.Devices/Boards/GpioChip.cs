using System.Globalization;

namespace LensScanner.Devices.Boards;

/// <summary>A GPIO chip of a Linux board.</summary>
/// <param name="Label">Its driver's name for it. Unlike the number in its path, this does not change with the kernel.</param>
internal sealed record GpioChip(string Path, string Label, int Lines)
{
    private const string PathPrefix = "/dev/gpiochip";
    private const string LabelPrefix = "label:";

    /// <summary>How a rig file names it by its label.</summary>
    public string Port => LabelPrefix + Label;

    /// <summary>Whether a port has the form <c>/dev/gpiochip0</c> or <c>label:pinctrl-rp1</c>.</summary>
    public static bool IsPort(string port) => LabelIn(port) is not null
        || (port.StartsWith(PathPrefix, StringComparison.Ordinal)
            && int.TryParse(port.AsSpan(PathPrefix.Length), NumberStyles.None, CultureInfo.InvariantCulture, out _));

    public static string? LabelIn(string port) =>
        port.StartsWith(LabelPrefix, StringComparison.Ordinal) && port.Length > LabelPrefix.Length ? port[LabelPrefix.Length..] : null;

    /// <summary>The chips that this user may open, each once, whatever links there are to it.</summary>
    public static List<GpioChip> Present()
    {
        var chips = new List<GpioChip>();
        var paths = OperatingSystem.IsLinux() ? Directory.GetFiles("/dev", "gpiochip*") : [];
        foreach (var path in paths.Where(path => new FileInfo(path).LinkTarget is null).Order(StringComparer.Ordinal))
        {
            try
            {
                chips.Add(KernelGpioLine.ReadChip(path));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // A udev rule may give this user only the one chip that is wanted.
            }
        }

        return chips;
    }

    /// <exception cref="IOException">No chip has the label, or several have. The message lists those there are.</exception>
    public static GpioChip WithLabel(string label, IReadOnlyList<GpioChip> present) =>
        present.Where(chip => chip.Label == label).ToList() switch
        {
            [var only] => only,
            [] => throw new IOException($"no GPIO chip has that label; {Describe(present)}"),
            _ => throw new IOException($"several GPIO chips have that label, so name one by its path; {Describe(present)}"),
        };

    public static string Describe(IReadOnlyList<GpioChip> present) => present.Count == 0
        ? "this user can open none (on a Raspberry Pi, join the group gpio)"
        : $"this user can open {string.Join(", ", present.Select(chip => $"\"{chip.Port}\" ({chip.Path})"))}";
}
