using System.Text.RegularExpressions;
using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Grbl;

/// <summary>Sends GRBL one line at a time, and makes sure that each <c>ok</c> is that line's own.</summary>
internal sealed partial class GrblLines(LinkContext context, GrblState state)
{
    /// <summary>GRBL's authors ask for no more than five status reports a second.</summary>
    public static readonly TimeSpan StatusInterval = TimeSpan.FromMilliseconds(200);

    private volatile bool _inStep;

    public static bool IsBanner(string line) => Banner().IsMatch(line);

    /// <summary>Whether an ESP32's boot ROM or FluidNC says this only when it starts afresh, and not at a soft reset.</summary>
    public static bool IsPowerUp(string line) => PowerUp().IsMatch(line);

    /// <summary>Says that an <c>ok</c> may be on its way that belongs to no line, as after a reset.</summary>
    public void LoseStep() => _inStep = false;

    /// <summary>One <c>ok</c> is like another, but this one follows a line of its own. It also clears grblHAL's repeating error.</summary>
    /// <returns>The lines of the answer, the first of which begins <c>[VER:</c>.</returns>
    public async Task<List<string>> BuildInfoAsync(Conversation<string> talk)
    {
        _inStep = false;
        await talk.SendAsync("$I\n");
        List<string> info = [await talk.ReceiveAsync(line => line.StartsWith("[VER:", StringComparison.Ordinal))];
        await talk.ReceiveAsync(line =>
        {
            info.Add(line);
            return line == "ok";
        });
        _inStep = true;
        return info;
    }

    /// <returns>The lines that came before the <c>ok</c>.</returns>
    public Task<List<string>> SendAsync(Conversation<string> talk, string command) => SendAsync(talk, command, mayBeRefused: false);

    /// <summary>For a question that only some firmware knows.</summary>
    /// <returns>Null if it was refused.</returns>
    public async Task<List<string>?> TrySendAsync(Conversation<string> talk, string command)
    {
        var heard = await SendAsync(talk, command, mayBeRefused: true);
        return IsRefusal(heard[^1]) ? null : heard;
    }

    /// <summary>Waits for the <c>ok</c> for as long as status reports show progress, so that a lost one costs little time.</summary>
    public async Task SendSlowAsync(Conversation<string> talk, string command, TimeSpan longest, bool mayBeSilent)
    {
        await BeginAsync(talk, command);
        var started = context.Time.GetTimestamp();
        var (quietIntervals, position, isHoming) = (0, Array.Empty<double>(), mayBeSilent);
        while (!await talk.TryReceiveAsync(StatusInterval, Hear))
        {
            quietIntervals = isHoming ? 0 : quietIntervals + 1;
            if (quietIntervals * StatusInterval > context.Timeout + StatusInterval || context.Time.GetElapsedTime(started) > longest)
            {
                throw new ReplyException($"{context.Subject} did not finish \"{command}\".");
            }

            await talk.SendAsync("?");
        }

        bool Hear(string line)
        {
            if (GrblReport.TryParse(line, out var report))
            {
                quietIntervals = report.Position.SequenceEqual(position) ? quietIntervals : 0;
                (position, isHoming) = (report.Position, report.State == "Home");
            }

            return Ends(command, line);
        }
    }

    [GeneratedRegex("Grbl(HAL)? [0-9]")]
    private static partial Regex Banner();

    [GeneratedRegex(@"^rst:0x|^\[MSG:INFO: FluidNC v")]
    private static partial Regex PowerUp();

    private static bool IsRefusal(string line) => line.StartsWith("error:", StringComparison.Ordinal);

    private async Task<List<string>> SendAsync(Conversation<string> talk, string command, bool mayBeRefused)
    {
        var heard = new List<string>();
        await BeginAsync(talk, command);
        await talk.ReceiveAsync(line =>
        {
            heard.Add(line);
            return (mayBeRefused && IsRefusal(line)) || Ends(command, line);
        });
        return heard;
    }

    private async Task BeginAsync(Conversation<string> talk, string command)
    {
        if (!_inStep)
        {
            await context.Policies.Repeat.ExecuteAsync(async _ => await BuildInfoAsync(talk));
        }

        // LF alone, because GRBL takes CR as a second line and answers that too.
        _inStep = false;
        await talk.SendAsync(command + "\n");
    }

    /// <summary>GRBL says <c>ok</c> even to a command that an alarm or a reset cut short, so those end it first.</summary>
    private bool Ends(string command, string line)
    {
        if (IsBanner(line) || IsPowerUp(line) || line.StartsWith("ALARM:", StringComparison.Ordinal))
        {
            throw state.Alarm is { } alarm
                ? new RigFaultException($"{context.Subject} {alarm}.") { IsMechanical = true }
                : new RigFaultException($"{context.Subject} restarted, and lost its position.") { IsRecoverable = true };
        }

        if (IsRefusal(line))
        {
            throw GrblErrors.Fault(context.Subject, command, line, state.Firmware);
        }

        _inStep = line == "ok";
        return _inStep;
    }
}
