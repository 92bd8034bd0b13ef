namespace LensScanner.EndToEnd.Tests.Recovery;

// A class for each driver, because classes run side by side.
public sealed class GrblRecovery() : RecoveryTests("grbl")
{
    [Theory]
    [MemberData(nameof(MishapsOf), "grbl", MemberType = typeof(RecoveryTests))]
    public Task The_scan_is_right_or_says_why_it_stopped(string when) => ScanThroughAsync(when);
}

public sealed class ZaberRecovery() : RecoveryTests("zaber")
{
    [Theory]
    [MemberData(nameof(MishapsOf), "zaber", MemberType = typeof(RecoveryTests))]
    public Task The_scan_is_right_or_says_why_it_stopped(string when) => ScanThroughAsync(when);
}

public sealed class Smc100Recovery() : RecoveryTests("smc100")
{
    [Theory]
    [MemberData(nameof(MishapsOf), "smc100", MemberType = typeof(RecoveryTests))]
    public Task The_scan_is_right_or_says_why_it_stopped(string when) => ScanThroughAsync(when);
}

public sealed class ConexCcRecovery() : RecoveryTests("conex-cc")
{
    [Theory]
    [MemberData(nameof(MishapsOf), "conex-cc", MemberType = typeof(RecoveryTests))]
    public Task The_scan_is_right_or_says_why_it_stopped(string when) => ScanThroughAsync(when);
}

public sealed class Kdc101Recovery() : RecoveryTests("kdc101")
{
    [Theory]
    [MemberData(nameof(MishapsOf), "kdc101", MemberType = typeof(RecoveryTests))]
    public Task The_scan_is_right_or_says_why_it_stopped(string when) => ScanThroughAsync(when);
}

public sealed class ConexPsdRecovery() : RecoveryTests("conex-psd")
{
    [Theory]
    [MemberData(nameof(MishapsOf), "conex-psd", MemberType = typeof(RecoveryTests))]
    public Task The_scan_is_right_or_says_why_it_stopped(string when) => ScanThroughAsync(when);
}

public sealed class Kpa101Recovery() : RecoveryTests("kpa101")
{
    [Theory]
    [MemberData(nameof(MishapsOf), "kpa101", MemberType = typeof(RecoveryTests))]
    public Task The_scan_is_right_or_says_why_it_stopped(string when) => ScanThroughAsync(when);
}

public sealed class AnalogPsdRecovery() : RecoveryTests("ads1115")
{
    [Theory]
    [MemberData(nameof(MishapsOf), "ads1115", MemberType = typeof(RecoveryTests))]
    public Task The_scan_is_right_or_says_why_it_stopped(string when) => ScanThroughAsync(when);
}

public sealed class CameraRecovery() : RecoveryTests("camera")
{
    [Theory]
    [MemberData(nameof(MishapsOf), "camera", MemberType = typeof(RecoveryTests))]
    public Task The_scan_is_right_or_says_why_it_stopped(string when) => ScanThroughAsync(when);
}
