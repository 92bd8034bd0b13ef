using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Grbl;

/// <summary>What a refusal means, and who can put it right (gnea/grbl <c>doc/csv</c>, grblHAL <c>errors.h</c>, FluidNC <c>Error.h</c>).</summary>
internal static class GrblErrors
{
    public static string HomingDisabled(GrblFirmware firmware) => firmware == GrblFirmware.FluidNc
        ? "no axis is set up for homing in its config.yaml; add that, or \"home\": false in the rig file"
        : "homing is disabled; set $22=1, or \"home\": false in the rig file";

    /// <param name="reply">Such as <c>error:9</c>.</param>
    public static RigFaultException Fault(string subject, string command, string reply, GrblFirmware firmware)
    {
        var refusal = $"{subject} refused \"{command}\" with {WireText.Printable(reply)}";
        var isHal = firmware == GrblFirmware.GrblHal;
        var isFluid = firmware == GrblFirmware.FluidNc;
        return reply["error:".Length..] switch
        {
            "5" => new($"{refusal}: {HomingDisabled(firmware)}."),
            "8" => Passing("it is not idle"),
            "9" => Passing("it is locked by an alarm"),
            "13" => Mechanical("its safety door is open"),
            "20" => Passing("it does not support the command or the axis"),
            "45" when isHal => Mechanical("it is on a limit switch"),
            "46" when isHal => new NotHomedException(
                $"{refusal}: it stays locked until it has homed. If its axes are not to home, clear bit 2 (value 4) of $22."),
            "49" when isHal => Mechanical("it failed its self-test"),
            "50" when isHal => Mechanical("its emergency stop is pressed"),
            "51" when isHal => Mechanical("a motor has a fault"),
            "40" when isFluid => Mechanical("a switch or a button is active"),
            "152" when isFluid => new($"{refusal}: its config.yaml has an error, which $SS shows."),
            _ => Passing("it did not understand"),
        };

        RigFaultException Passing(string cause) => new($"{refusal}: {cause}.") { IsRecoverable = true };
        RigFaultException Mechanical(string cause) => new($"{refusal}: {cause}.") { IsMechanical = true };
    }
}
