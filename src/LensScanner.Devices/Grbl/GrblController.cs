using System.Text.RegularExpressions;
using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Grbl;

/// <summary>GRBL 1.1 or grblHAL, with one line in flight at a time.</summary>
internal sealed partial class GrblController(LinkContext context) : Controller<string>(context), IDevice
{
    private const byte SoftReset = 0x18;
    private static readonly TimeSpan BootTime = TimeSpan.FromSeconds(2);

    /// <summary>GRBL's authors ask for no more than five status reports a second.</summary>
    private static readonly TimeSpan StatusInterval = TimeSpan.FromMilliseconds(200);

    private readonly SemaphoreSlim halting = new(1);
    private volatile bool resetExpected;
    private volatile bool motionOrdered;
    private volatile bool linesInStep;
    private DeviceIdentity? identity;

    public GrblScale Scale { get; private set; } = GrblScale.Unknown;

    /// <summary>GRBL does not say whether it has been homed, so that is kept here until a restart or an alarm.</summary>
    public bool IsHomed { get; set; }

    /// <summary>Likewise, for axes that cannot home.</summary>
    public int Restarts { get; private set; }

    /// <summary>The last alarm that needs a person, in words.</summary>
    public string? Alarm { get; private set; }

    public bool IsBusyOrAlarmed => motionOrdered || Alarm is not null;

    public async Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation)
    {
        await ConnectAsync(cancellation);
        if (identity is null)
        {
            var version = await AskTwiceAsync(VersionAsync, cancellation);
            Scale = await AskTwiceAsync(async talk => GrblScale.Parse(await LineAsync(talk, "$$")), cancellation);
            identity = new($"GRBL {WireText.Printable(version).TrimEnd(':')}");
        }

        return identity;
    }

    public Task<GrblReport> ReportAsync(CancellationToken cancellation) => AskAsync(ReportAsync, cancellation);

    /// <summary>Sends a line that is safe to repeat.</summary>
    public Task SendAsync(string line, CancellationToken cancellation) => AskAsync(talk => LineAsync(talk, line), cancellation);

    /// <summary>Sends a line once.</summary>
    public Task CommandLineAsync(string line, CancellationToken cancellation) => CommandAsync(talk => LineAsync(talk, line), cancellation);

    /// <summary>The <c>ok</c> of a move only means that it is queued. That of the dwell after it means that motion has ended.</summary>
    public Task MoveAsync(string line, TimeSpan longest, CancellationToken cancellation) => CommandAsync(async talk =>
    {
        motionOrdered = true;
        await LineAsync(talk, line);
        await SlowLineAsync(talk, "G4 P0", longest, mayBeSilent: false);
        return motionOrdered = false;
    }, cancellation);

    public Task HomeAsync(TimeSpan longest, CancellationToken cancellation) => CommandAsync(async talk =>
    {
        (motionOrdered, IsHomed) = (true, false);
        var restarts = Restarts;
        await SlowLineAsync(talk, "$H", longest, mayBeSilent: true);
        motionOrdered = false;
        return IsHomed = restarts == Restarts;
    }, cancellation);

    /// <summary>Holds, waits for the axes to brake, then resets: that drops the queue and keeps the position. It also drops M8.</summary>
    /// <param name="evenIfIdle">Whether to reset a controller that is doing nothing.</param>
    public async Task HaltAsync(bool evenIfIdle, CancellationToken cancellation)
    {
        await halting.WaitAsync(cancellation);
        try
        {
            await InterruptAsync(async talk =>
            {
                if (evenIfIdle || motionOrdered || await TryReportAsync(talk) is not { IsMoving: false })
                {
                    await talk.SendAsync("!");

                    // Homing ignores a hold, and after a hard limit nothing is answered. Only the reset gets through to either.
                    var started = Context.Time.GetTimestamp();
                    while (await TryReportAsync(talk) is { IsMoving: true, State: not "Home" } && Context.Time.GetElapsedTime(started) < 2 * Context.Timeout)
                    {
                        await Task.Delay(StatusInterval / 10, Context.Time, cancellation);
                    }

                    await Context.Policies.Repeat.ExecuteAsync(async _ => await ResetAsync(talk, Context.Timeout), cancellation);
                }
            }, cancellation);
        }
        finally
        {
            halting.Release();
        }
    }

    public async Task ClearAlarmAsync(CancellationToken cancellation)
    {
        if (Alarm is not null || (await ReportAsync(cancellation)).State is not ("Idle" or "Alarm"))
        {
            await HaltAsync(evenIfIdle: true, cancellation);
            Alarm = null;
        }
    }

    protected override IFramer<string> NewFramer() => new LineFramer();

    /// <summary>An Arduino restarts when its port is opened and greets by itself within 2 s. Any other board answers the reset.</summary>
    protected override async Task GreetAsync(Conversation<string> talk)
    {
        Forget();
        identity = null;
        await ResetAsync(talk, BootTime + Context.Timeout);
    }

    /// <summary>Left to the next line, because a status must be had even while a line is stuck behind a stalled move.</summary>
    protected override Task GetInStepAsync(Conversation<string> talk) => Task.CompletedTask;

    protected override void Observe(string message)
    {
        if (IsBanner(message) && !resetExpected)
        {
            Context.Log.Warning("{Controller} has restarted", Context.Subject);
            Forget();
        }
        else if (message.StartsWith("ALARM:", StringComparison.Ordinal))
        {
            Alarm ??= GrblCodes.Alarm(WireText.Printable(message[6..]));
            Forget();
        }
    }

    private static bool IsBanner(string line) => Banner().IsMatch(line);

    [GeneratedRegex(@"Grbl(HAL)? [0-9]")]
    private static partial Regex Banner();

    private static async Task<GrblReport> ReportAsync(Conversation<string> talk)
    {
        await talk.SendAsync("?");
        return GrblReport.Parse(await talk.ReceiveAsync(GrblReport.IsReport));
    }

    private static async Task<GrblReport?> TryReportAsync(Conversation<string> talk)
    {
        GrblReport? report = null;
        await talk.SendAsync("?");
        await talk.TryReceiveAsync(StatusInterval * 2, line => GrblReport.TryParse(line, out report));
        return report;
    }

    private void Forget()
    {
        IsHomed = false;
        Restarts++;
    }

    private async Task ResetAsync(Conversation<string> talk, TimeSpan patience)
    {
        (resetExpected, linesInStep) = (true, false);
        try
        {
            await talk.SendAsync([SoftReset]);
            await talk.ReceiveAsync(IsBanner, patience);
            motionOrdered = false;
        }
        finally
        {
            resetExpected = false;
        }
    }

    /// <summary>One <c>ok</c> is like another, but this one follows a line of its own. It also clears grblHAL's repeating error.</summary>
    private async Task<string> VersionAsync(Conversation<string> talk)
    {
        linesInStep = false;
        await talk.SendAsync("$I\n");
        var version = await talk.ReceiveAsync(line => line.StartsWith("[VER:", StringComparison.Ordinal));
        await talk.ReceiveAsync(line => line == "ok");
        linesInStep = true;
        return version[5..].TrimEnd(']');
    }

    /// <returns>The lines that came before the <c>ok</c>.</returns>
    private async Task<List<string>> LineAsync(Conversation<string> talk, string command)
    {
        var heard = new List<string>();
        await BeginLineAsync(talk, command);
        await talk.ReceiveAsync(line =>
        {
            heard.Add(line);
            return Ends(command, line);
        });
        return heard;
    }

    /// <summary>Waits for the <c>ok</c> for as long as status reports show progress, so that a lost one costs little time.</summary>
    private async Task SlowLineAsync(Conversation<string> talk, string command, TimeSpan longest, bool mayBeSilent)
    {
        await BeginLineAsync(talk, command);
        var started = Context.Time.GetTimestamp();
        var (quietIntervals, position, isHoming) = (0, Array.Empty<double>(), mayBeSilent);
        while (!await talk.TryReceiveAsync(StatusInterval, Hear))
        {
            quietIntervals = isHoming ? 0 : quietIntervals + 1;
            if (quietIntervals * StatusInterval > Context.Timeout + StatusInterval || Context.Time.GetElapsedTime(started) > longest)
            {
                throw new ReplyException($"{Context.Subject} did not finish \"{command}\".");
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

    private async Task BeginLineAsync(Conversation<string> talk, string command)
    {
        if (!linesInStep)
        {
            await Context.Policies.Repeat.ExecuteAsync(async _ => await VersionAsync(talk));
        }

        // LF alone, because GRBL takes CR as a second line and answers that too.
        linesInStep = false;
        await talk.SendAsync(command + "\n");
    }

    /// <summary>GRBL says <c>ok</c> even to a command that an alarm or a reset cut short, so those end it first.</summary>
    private bool Ends(string command, string line)
    {
        if (IsBanner(line) || line.StartsWith("ALARM:", StringComparison.Ordinal))
        {
            throw new RigFaultException($"{Context.Subject} {Alarm ?? "restarted, and lost its position"}.") { IsRecoverable = Alarm is null };
        }

        if (line.StartsWith("error:", StringComparison.Ordinal))
        {
            var message = $"{Context.Subject} refused \"{command}\" with {WireText.Printable(line)}: {GrblCodes.Error(line)}.";
            throw new RigFaultException(message) { IsRecoverable = line != "error:5" };
        }

        return linesInStep = line == "ok";
    }
}
