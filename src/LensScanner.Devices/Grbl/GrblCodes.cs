namespace LensScanner.Devices.Grbl;

/// <summary>GRBL's numbered alarms and errors in words (gnea/grbl, doc/csv).</summary>
internal static class GrblCodes
{
    /// <summary>The rest of a sentence about an axis, or null for an alarm that homing puts right.</summary>
    public static string? Alarm(string code) => code switch
    {
        "1" => "tripped a limit switch (ALARM:1)",
        "2" => "was sent beyond the controller's soft limits (ALARM:2); check \"offset\", \"sign\", \"min\" and \"max\"",
        "3" or "6" or "11" => null,
        "7" => "had its door opened while homing (ALARM:7)",
        "8" => "could not pull off its limit switch while homing (ALARM:8)",
        "9" => "did not find its limit switch while homing (ALARM:9)",
        "10" => "had its emergency stop pressed (ALARM:10)",
        "17" => "has stalled, or its motor has a fault (ALARM:17)",
        _ => $"raised ALARM:{code}",
    };

    public static string Error(string reply) => reply switch
    {
        "error:5" => "homing is disabled; set $22=1, or \"home\": false in the rig file",
        "error:8" => "it is not idle",
        "error:9" => "it is locked by an alarm",
        "error:20" => "it does not support the command or the axis",
        _ => "it did not understand",
    };
}
