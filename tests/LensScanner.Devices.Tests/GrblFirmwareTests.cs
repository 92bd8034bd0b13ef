using System.IO.Ports;
using LensScanner.Devices.Grbl;
using LensScanner.Devices.Motion;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Tests;

/// <summary>The meanings are those of grblHAL/core <c>alarms.h</c> and FluidNC's <c>Alarm.h</c>.</summary>
public sealed class GrblFirmwareTests
{
    private const string Hal = "GrblHAL 1.1f ['$' or '$HELP' for help]";
    private const string Fluid = "Grbl 4.0 [FluidNC v4.0.4 (wifi) '$' for help]";

    private static readonly AxisSettings Stage = new() { Driver = Drivers.Grbl, Port = "script", Min = -20, Max = 0, Timeout = 10 };

    [Theory]
    [InlineData(Hal, 10, "emergency stop")]
    [InlineData(Fluid, 10, "spindle")]
    [InlineData(Hal, 11, null)]
    [InlineData(Fluid, 11, "switch or a button")]
    [InlineData(Hal, 14, "spindle")]
    [InlineData(Fluid, 14, null)]
    [InlineData(Hal, 17, "motor")]
    [InlineData(Fluid, 17, "G-code")]
    [InlineData(Fluid, 99, "FluidNC's ALARM:99")]
    [InlineData("Grbl 1.1h ['$' for help]", 10, "dual axis")]
    public void An_alarm_is_read_by_its_firmwares_table_even_if_it_comes_before_the_banner(string banner, int code, string? words)
    {
        var state = new GrblState(new ScriptedPort(_ => "").Context(Stage));

        state.Observe($"ALARM:{code}");
        state.Observe(banner);

        Assert.Equal(words is null, state.Alarm is null);
        Assert.Contains(words ?? "", state.Alarm ?? "", StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_grblHal_that_passes_for_Grbl_is_found_out_and_missing_steps_are_warned_of()
    {
        using var controller = new GrblController(new ScriptedPort(command => command switch
        {
            "\u0018" => "\r\nGrbl 1.1f ['$' for help]",
            "$I" => "[VER:1.1f.20260818:]\r\nok",
            "$I+" => "[VER:1.1f.20260818:]\r\n[FIRMWARE:grblHAL]\r\nok",
            _ => "ok",
        }).Context(Stage));

        var identity = await new GrblMotor(controller, Stage).IdentifyAsync(default);

        Assert.Equal("grblHAL 1.1f.20260818", identity.Description);
        Assert.Contains("250 are assumed", identity.Caution, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_move_that_ends_a_coarse_step_away_says_what_to_set()
    {
        var position = "0.000";
        using var controller = new GrblController(new ScriptedPort(command =>
        {
            position = command.StartsWith("G21", StringComparison.Ordinal) ? "-1.000" : position;
            return command switch { "\u0018" => Hal, "$I" => "[VER:1.1f:]\r\nok", "?" => $"<Idle|MPos:{position}>", "!" => "", _ => "ok" };
        }).Context(Stage));
        var quick = Stage with { Timeout = 0.05 };
        using var axis = new Axis(Role.Stage, quick, new GrblMotor(controller, quick), TimeProvider.System);
        await axis.ReferenceAsync(default);

        var fault = await Assert.ThrowsAsync<RigFaultException>(() => axis.MoveToAsync(-1.01, default));

        Assert.EndsWith("raise \"tolerance\".", fault.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("error:50", true)]
    [InlineData("error:45", true)]
    [InlineData("error:9", false)]
    public void A_refusal_that_needs_a_person_is_mechanical(string reply, bool isMechanical) =>
        Assert.Equal(isMechanical, GrblErrors.Fault("It", "$H", reply, GrblFirmware.GrblHal).IsMechanical);

    [Fact]
    public void A_port_opens_with_both_modem_lines_up_so_that_an_Esp32_is_not_reset()
    {
        using var port = new SerialLine("unopened", 115_200, Handshake.None).Describe(hasModemLines: true);

        Assert.True(port.DtrEnable && port.RtsEnable);
    }
}
