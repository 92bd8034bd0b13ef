namespace LensScanner.Devices.Rigs;

/// <summary>The drivers' names in a rig file.</summary>
internal static class Drivers
{
    public const string Grbl = "grbl";
    public const string Zaber = "zaber";
    public const string Smc100 = "smc100";
    public const string ConexCc = "conex-cc";
    public const string Kdc101 = "kdc101";
    public const string ConexPsd = "conex-psd";
    public const string Kpa101 = "kpa101";
    public const string Ads1115 = "ads1115";
    public const string Camera = "camera";
    public const string Gpio = "gpio";

    public static IReadOnlyList<string> For(DeviceSettings device) => device switch
    {
        AxisSettings => [Grbl, Zaber, Smc100, ConexCc, Kdc101],
        DetectorSettings => [ConexPsd, Kpa101, Ads1115, Camera],
        _ => [Grbl, Gpio],
    };

    /// <summary>Whether the driver talks over a serial port or TCP.</summary>
    public static bool IsSerial(string driver) => driver is not (Ads1115 or Camera or Gpio);
}
