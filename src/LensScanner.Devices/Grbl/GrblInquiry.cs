using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Grbl;

/// <summary>Asks a controller which firmware it runs, and for the settings that give its positions their meaning.</summary>
internal sealed class GrblInquiry(GrblLines lines, GrblState state)
{
    /// <summary>The firmware, and the description for a user.</summary>
    public async Task<(GrblFirmware Firmware, string Description)> FirmwareAsync(Conversation<string> talk)
    {
        var info = await lines.BuildInfoAsync(talk);
        var version = WireText.Printable(info[0]["[VER:".Length..].TrimEnd(']').TrimEnd(':', ' '));
        var firmware = Named(info);

        // A grblHAL that is built to pass for GRBL calls itself 1.1f, and gives its name only when asked for more.
        if (firmware is null && version.StartsWith("1.1f", StringComparison.Ordinal))
        {
            firmware = Named(await lines.TrySendAsync(talk, "$I+") ?? []);
        }

        firmware ??= state.Firmware;
        return (firmware, version.IndexOf(firmware.Name, StringComparison.Ordinal) is >= 0 and var name ? version[name..] : $"{firmware.Name} {version}");
    }

    public async Task<GrblScale> ScaleAsync(Conversation<string> talk)
    {
        var scale = GrblScale.Parse(await lines.SendAsync(talk, "$$"));
        if (state.Firmware != GrblFirmware.FluidNc || scale.StepsPerMm[0] is not null)
        {
            return scale;
        }

        // Before 3.9.6 FluidNC leaves these out of $$, but gives them by their names in its configuration.
        var steps = new double?[GrblScale.AxisLetters.Length];
        foreach (var (axis, letter) in GrblScale.AxisLetters.Index())
        {
            var name = $"$/axes/{char.ToLowerInvariant(letter)}/steps_per_mm";
            if (await lines.TrySendAsync(talk, name) is not { } reply)
            {
                break;
            }

            steps[axis] = GrblScale.StepsIn(reply, name);
        }

        return scale with { StepsPerMm = steps };
    }

    /// <summary>Only these two lines count, as the others may hold a user's own names.</summary>
    private static GrblFirmware? Named(List<string> info) => info
        .Where(line => line.StartsWith("[VER:", StringComparison.Ordinal) || line.StartsWith("[FIRMWARE:", StringComparison.Ordinal))
        .Select(GrblFirmware.NamedIn)
        .FirstOrDefault(firmware => firmware is not null);
}
