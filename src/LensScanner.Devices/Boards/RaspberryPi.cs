namespace LensScanner.Devices.Boards;

/// <summary>The two ways in which a Raspberry Pi's GPIO can surprise whoever hangs a laser on it.</summary>
internal static class RaspberryPi
{
    /// <summary>The labels of the chip behind the pin header, with the kernel module that drives each.</summary>
    private static readonly Dictionary<string, string> HeaderModules = new()
    {
        ["pinctrl-bcm2835"] = "pinctrl_bcm2835",
        ["pinctrl-bcm2711"] = "pinctrl_bcm2835",
        ["pinctrl-rp1"] = "pinctrl_rp1",
    };

    /// <param name="readFile">Gives a file's text, or null if it cannot be read.</param>
    /// <returns>Null on any other board, and on a Pi that is set up well.</returns>
    public static string? Caution(GpioChip chip, IReadOnlyList<GpioChip> present, Func<string, string?> readFile)
    {
        if (!HeaderModules.TryGetValue(chip.Label, out var module))
        {
            // A Pi 5's header has been gpiochip4 or gpiochip0, depending on the kernel.
            return present.FirstOrDefault(other => HeaderModules.ContainsKey(other.Label)) is { } header
                ? $"That chip is not this Raspberry Pi's pin header. If the laser is on the header, set \"port\" to \"{header.Port}\"."
                : null;
        }

        // The Pi's kernels keep a released output driven unless this is off (raspberrypi/linux, pull requests 6117 and 6150).
        const string StaysOn = "This Raspberry Pi keeps driving the line if LensScanner crashes or is killed, so the laser would stay on "
            + "whatever resistor is fitted.";
        return readFile($"/sys/module/{module}/parameters/persist_gpio_outputs") switch
        {
            "N" => null,
            null => $"{StaysOn} Update its kernel, add dtparam=strict_gpiod to config.txt, and restart it.",
            _ => $"{StaysOn} Add dtparam=strict_gpiod to config.txt, and restart it.",
        };
    }
}
