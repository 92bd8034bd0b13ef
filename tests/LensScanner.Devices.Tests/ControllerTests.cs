using LensScanner.Devices.Grbl;
using LensScanner.Devices.Motion;
using LensScanner.Devices.Newport;
using LensScanner.Devices.Rigs;
using Microsoft.Extensions.Time.Testing;
using Serilog.Core;

namespace LensScanner.Devices.Tests;

public sealed class ControllerTests
{
    private static readonly AxisSettings Stage = new() { Driver = "grbl", Port = "script", Min = -50, Max = 50, Timeout = 10, Reconnect = 0 };

    [Fact]
    public async Task A_late_reply_is_not_taken_for_the_answer_to_the_next_command()
    {
        using var abandon = new CancellationTokenSource();
        var (held, reads) = ("", 0);
        var port = new ScriptedPort(command =>
        {
            var reply = held + (command == "1GP" ? $"1GP{++reads},0,50" : "1VE CONEX-PSD");
            held = "";
            if (command == "1GP" && reads == 1)
            {
                (held, reply) = (reply + "\r\n", "");
                abandon.Cancel();
            }

            return reply;
        });
        using var controller = new NewportController(port.Context(Stage));
        var psd = new ConexPsd(controller, 1);
        await psd.IdentifyAsync(default);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => psd.SampleAsync(abandon.Token));

        Assert.Equal(2, (await psd.SampleAsync(default)).X);
    }

    [Fact]
    public async Task The_breaker_spares_a_dead_port_for_a_while_and_then_tries_again()
    {
        var (time, port) = (new FakeTimeProvider(), new ScriptedPort(_ => "1VE CONEX-PSD"));
        using var controller = new NewportController(port.Context(Stage, time));
        await controller.ConnectAsync(default);
        port.IsAbsent = true;
        port.HangUp();
        Assert.True((await Assert.ThrowsAsync<RigFaultException>(() => new ConexPsd(controller, 1).SampleAsync(default))).IsRecoverable);

        for (var attempt = 0; attempt < 5; attempt++)
        {
            Assert.False((await Assert.ThrowsAsync<RigFaultException>(() => controller.ConnectAsync(default))).IsRecoverable);
        }

        Assert.Equal(1 + 2, port.Openings);
        port.IsAbsent = false;
        time.Advance(TimeSpan.FromSeconds(6));
        await controller.ConnectAsync(default);
        Assert.Equal(1 + 2 + 1, port.Openings);
    }

    [Fact]
    public async Task Grbl_work_positions_in_inches_become_machine_positions_in_mm_despite_a_garbled_offset()
    {
        var reports = 0;
        var port = Grbl(command => command switch
        {
            "$$" => "$10=0\r\n$13=1\r\nok",
            "?" when ++reports % 10 == 1 => $"<Idle|WPos:0.5000,0.0000,0.0000|WCO:0.{(reports == 1 ? 7 : 2)}500,0.0000,0.0000>",
            "?" => "<Idle|WPos:0.5000,0.0000,0.0000>",
            _ => "ok",
        });

        Assert.Equal(0.75 * 25.4, await WithAxisAsync(port, Stage, axis => axis.ReadPositionAsync(default)), 1e-9);
    }

    [Theory]
    [InlineData("error:5", "set $22=1, or \"home\": false")]
    [InlineData("ALARM:8\r\nok\r\nGrbl 1.1h ['$' for help]", "could not pull off its limit switch")]
    public async Task Grbl_homing_that_fails_is_named_even_when_it_says_ok(string reply, string expected)
    {
        var port = Grbl(command => command switch { "$H" => reply, "?" => "<Alarm|MPos:0.000,0.000,0.000>", _ => "ok" });

        var fault = await Assert.ThrowsAsync<RigFaultException>(() => WithAxisAsync(port, Stage, axis => axis.ReadPositionAsync(default)));

        Assert.Contains(expected, fault.Message, StringComparison.Ordinal);
        Assert.False(fault.IsRecoverable);
    }

    [Fact]
    public async Task A_grbl_move_that_says_ok_and_goes_nowhere_is_a_fault_and_is_sent_once()
    {
        var port = Grbl(command => command == "?" ? "<Idle|MPos:-1.000,0.000,0.000>" : "ok");

        var fault = await Assert.ThrowsAsync<RigFaultException>(() =>
            WithAxisAsync(port, Stage with { Timeout = 0.05 }, axis => axis.MoveToAsync(-12.5, default)));

        Assert.EndsWith("stopped at -1 mm on its way to -12.5 mm.", fault.Message, StringComparison.Ordinal);
        Assert.Single(port.Heard, "G21 G90 G53 G0 X-12.5");
    }

    [Fact]
    public async Task Grbl_is_reset_only_once_it_has_braked_even_if_a_report_is_lost()
    {
        var states = new Queue<string>(["<Hold:1|MPos:1.000>", "", "<Hold:1|MPos:1.500>", "<Hold:0|MPos:1.600>"]);
        var port = Grbl(command => command == "?" ? states.Dequeue() : "ok");
        using var controller = new GrblController(port.Context(Stage));
        await controller.ConnectAsync(default);

        await controller.HaltAsync(evenIfIdle: true, default);

        Assert.Equal(["\u0018", "!", "?", "?", "?", "?", "\u0018"], port.Heard);
    }

    [Fact]
    public async Task A_missing_port_is_named_at_once_and_leaves_nothing_to_make_safe()
    {
        using var folder = new ScratchFolder();
        var settings = new RigSettings
        {
            Screen = new() { Distance = 100 },
            Stage = Stage with { Port = folder.PathOf("absent") },
            Detector = new() { Driver = "conex-psd", Port = folder.PathOf("also-absent") },
        };
        await using var rig = new Rig(settings, new(TimeProvider.System, Logger.None));

        var fault = await Assert.ThrowsAsync<RigFaultException>(() => rig.PrepareAsync(default));

        Assert.StartsWith($"The GRBL controller on {settings.Stage.Port} cannot be opened: there is no such port",
            fault.Message, StringComparison.Ordinal);
        Assert.Empty(await rig.MakeSafeAsync());
        Assert.False(rig.IsSimulated);
    }

    private static ScriptedPort Grbl(Func<string, string> answer) => new(command => command switch
    {
        "\u0018" => "\r\nGrblHAL 1.1f ['$' or '$HELP' for help]",
        "$I" => "[VER:1.1f.20240101:]\r\nok",
        "!" => "",
        _ => answer(command),
    });

    private static async Task<double> WithAxisAsync(ScriptedPort port, AxisSettings settings, Func<Axis, Task<double>> use)
    {
        using var controller = new GrblController(port.Context(Stage));
        using var axis = new Axis(Role.Stage, settings, new GrblMotor(controller, settings), TimeProvider.System);
        await axis.ReferenceAsync(default);
        return await use(axis);
    }
}
