using static System.FormattableString;

namespace LensScanner.Simulation.Twins;

/// <summary>
/// Where the members of GRBL's family differ: how each starts, what it says of itself, and what it allows before homing. From
/// gnea/grbl <c>report.c</c>, grblHAL/core <c>system.c</c> and <c>protocol.c</c>, and FluidNC's <c>Protocol.cpp</c>.
/// </summary>
internal sealed partial class GrblTwin
{
    /// <summary>In seconds, between FluidNC's messages while it joins its Wi-Fi.</summary>
    private const double WifiRetry = 2;

    private IDisposable? _booting;
    private bool _wasResetWhileBooting;
    private bool _isHomed;

    private ControllerTruth Truth => _site.Bench.Truth.Controllers;

    private bool IsHal => Truth.Firmware == GrblFlavour.GrblHal;

    private bool IsFluid => Truth.Firmware is GrblFlavour.FluidNc or GrblFlavour.OldFluidNc;

    private string FluidVersion => Truth.Firmware == GrblFlavour.FluidNc ? "4.0.4" : "3.9.5";

    /// <summary>This grblHAL has bit 2 of <c>$22</c> set, so that only homing unlocks it.</summary>
    private bool MustHome => IsHal && CanHome && !_isHomed;

    private string Banner => Truth.Firmware switch
    {
        GrblFlavour.Grbl => "Grbl 1.1h ['$' for help]",
        GrblFlavour.GrblHal => "GrblHAL 1.1f ['$' or '$HELP' for help]",
        _ => $"Grbl {FluidVersion[..3]} [FluidNC v{FluidVersion} (wifi) '$' for help]",
    };

    private string[] BuildInfo => Truth.Firmware switch
    {
        GrblFlavour.Grbl => ["[VER:1.1h.20190830:simulated by LensScanner]", "[OPT:V,15,128]"],
        GrblFlavour.GrblHal => ["[VER:1.1f.20260818:simulated by LensScanner]", "[OPT:VNMSL,35,1024,3,0]", "[FIRMWARE:grblHAL]"],
        _ => [$"[VER:{FluidVersion[..3]} FluidNC v{FluidVersion}:simulated by LensScanner]", "[OPT:PHS]", "[MSG:Machine: bench]"],
    };

    public override void Reboot()
    {
        DropMotion();
        _slides.Values.ToList().ForEach(slide => slide.PowerCycle());
        _site.SwitchLaser(false);
        _isHomed = false;
        _isLocked = CanHome;
        if (IsFluid)
        {
            Say("rst:0x1 (POWERON_RESET),boot:0x13 (SPI_FAST_FLASH_BOOT)");
            Say($"[MSG:INFO: FluidNC v{FluidVersion} https://github.com/bdring/FluidNC]");
        }

        Boot(Truth.BootTime);
    }

    private void Boot(double secondsLeft)
    {
        _booting?.Dispose();
        _booting = null;
        if (secondsLeft > 0)
        {
            _booting = _site.Bench.After(Math.Min(secondsLeft, WifiRetry), () =>
            {
                SayIf(IsFluid, "[MSG:INFO: Connecting.]");
                Boot(secondsLeft - WifiRetry);
            });
            return;
        }

        _isDeaf = false;
        Reset();
        if (IsFluid && CanHome)
        {
            SayUnhomed();
        }

        // FluidNC finds in its buffer what was sent while it started.
        if (IsFluid && _wasResetWhileBooting)
        {
            Reset();
        }

        _wasResetWhileBooting = false;
    }

    private void Reset()
    {
        var alarm = IsHoming ? "ALARM:6" : IsRunning ? "ALARM:3" : null;
        var wasWaiting = _afterMotion is not null;
        if (IsFluid && _isDeaf && CanHome)
        {
            SayUnhomed();
        }

        DropMotion();
        DropPartLine();
        _site.SwitchLaser(false);
        _isHomed &= alarm is null;
        _isLocked |= alarm is not null;
        _isDeaf = _isHeld = _isRelative = _isInches = false;
        _lastError = 0;
        SayIf(alarm is not null, alarm!);

        // As the firmware does, it says ok to the line that the reset cut short.
        SayIf(wasWaiting, "ok");
        Say("\r\n" + Banner);
        SayIf(MustHome, "ALARM:11");
        SayIf(_isLocked && !IsFluid, MustHome ? "[MSG:Homing cycle required]" : "[MSG:'$H'|'$X' to unlock]");
    }

    /// <returns>GRBL's error number, or 0.</returns>
    private int SystemCommand(string text)
    {
        switch (text)
        {
            case ['$', 'J', '=', .. var jog]:
                return _isLocked || (IsRunning && !_isJogging) ? 8 : GCode(jog, isJog: true);
            case "$X" when MustHome:
                return 46;
            case "$X":
                SayIf(_isLocked, "[MSG:Caution: Unlocked]");
                _isLocked = false;
                return 0;
            case "$I" or "$$" or "$H" when IsRunning:
                return 8;
            case "$I":
                Array.ForEach(BuildInfo, Say);
                return 0;
            case "$$":
                ListSettings();
                return 0;
            case ['$', '/', 'A', 'X', 'E', 'S', '/', var letter, .. "/STEPS_PER_MM"] when IsFluid && Letters.Contains(letter):
                Say(Invariant($"$/axes/{char.ToLowerInvariant(letter)}/steps_per_mm={Truth.StepsPerMm:0.000}"));
                return 0;
            case "$H" when CanHome:
                Home();
                return 0;
            default:
                return text == "$H" ? 5 : 3;
        }
    }

    private void ListSettings()
    {
        var homing = !CanHome ? 0 : IsHal ? 5 : 1;
        Array.ForEach(["$10=1", "$13=0", "$20=0", "$21=1", Invariant($"$22={homing}"), "$32=0"], Say);
        for (var axis = 0; axis < Letters.Length; axis++)
        {
            SayIf(Truth.Firmware != GrblFlavour.OldFluidNc, Invariant($"${100 + axis}={Truth.StepsPerMm:0.000}"));
        }
    }

    private void SayUnhomed()
    {
        Say("[MSG:INFO: ALARM: Unhomed]");
        Say("ALARM:14");
    }

    private void SayIf(bool condition, string line)
    {
        if (condition)
        {
            Say(line);
        }
    }
}
