using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Grbl;

/// <summary>GRBL 1.1 or grblHAL: its state, which it mostly does not report itself, and how to stop it.</summary>
internal sealed class GrblController : Controller<string>, IDevice
{
    private const byte SoftReset = 0x18;
    private static readonly TimeSpan BootTime = TimeSpan.FromSeconds(2);

    private readonly GrblLines _lines;
    private readonly SemaphoreSlim _halting = new(1);
    private volatile bool _resetExpected;
    private volatile bool _motionOrdered;
    private volatile bool _isHoming;
    private DeviceIdentity? _identity;

    public GrblController(LinkContext context)
        : base(context) => _lines = new(context, () => Alarm);

    public GrblScale Scale { get; private set; } = GrblScale.Unknown;

    /// <summary>GRBL does not say whether it has been homed, so that is kept here until a restart or an alarm.</summary>
    public bool IsHomed { get; set; }

    /// <summary>Likewise, for axes that cannot home.</summary>
    public int Restarts { get; private set; }

    /// <summary>The last alarm that needs a person, in words.</summary>
    public string? Alarm { get; private set; }

    public bool IsBusyOrAlarmed => _motionOrdered || Alarm is not null;

    public async Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation)
    {
        await ConnectAsync(cancellation);
        if (_identity is null)
        {
            var version = await AskTwiceAsync(_lines.VersionAsync, cancellation);
            Scale = await AskTwiceAsync(async talk => GrblScale.Parse(await _lines.SendAsync(talk, "$$")), cancellation);
            _identity = new($"GRBL {WireText.Printable(version).TrimEnd(':')}");
        }

        return _identity;
    }

    public Task<GrblReport> ReportAsync(CancellationToken cancellation) => AskAsync(ReportAsync, cancellation);

    /// <summary>Sends a line that is safe to repeat.</summary>
    public Task SendAsync(string line, CancellationToken cancellation) => AskAsync(talk => _lines.SendAsync(talk, line), cancellation);

    /// <summary>Sends a line once.</summary>
    public Task CommandLineAsync(string line, CancellationToken cancellation) =>
        CommandAsync(talk => _lines.SendAsync(talk, line), cancellation);

    /// <summary>The <c>ok</c> of a move only means that it is queued. That of the dwell after it means that motion has ended.</summary>
    public Task MoveAsync(string line, TimeSpan longest, CancellationToken cancellation) => CommandAsync(async talk =>
    {
        _motionOrdered = true;
        await _lines.SendAsync(talk, line);
        await _lines.SendSlowAsync(talk, "G4 P0", longest, mayBeSilent: false);
        return _motionOrdered = false;
    }, cancellation);

    public Task HomeAsync(TimeSpan longest, CancellationToken cancellation) => CommandAsync(async talk =>
    {
        (_motionOrdered, _isHoming, IsHomed) = (true, true, false);
        var restarts = Restarts;
        await _lines.SendSlowAsync(talk, "$H", longest, mayBeSilent: true);
        (_motionOrdered, _isHoming) = (false, false);
        return IsHomed = restarts == Restarts;
    }, cancellation);

    /// <summary>Holds, waits for the axes to brake, then resets: that drops the queue and keeps the position. It also drops M8.</summary>
    /// <param name="evenIfIdle">Whether to reset a controller that is doing nothing.</param>
    public async Task HaltAsync(bool evenIfIdle, CancellationToken cancellation)
    {
        await _halting.WaitAsync(cancellation);
        try
        {
            await InterruptAsync(async talk =>
            {
                if (evenIfIdle || _motionOrdered || await TryReportAsync(talk) is not { IsMoving: false })
                {
                    await HoldAsync(talk, cancellation);
                    await Context.Policies.Repeat.ExecuteAsync(async _ => await ResetAsync(talk, Context.Timeout), cancellation);
                }
            }, cancellation);
        }
        finally
        {
            _halting.Release();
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
        _identity = null;
        await ResetAsync(talk, BootTime + Context.Timeout);
    }

    /// <summary>Left to the next line, because a status must be had even while a line is stuck behind a stalled move.</summary>
    protected override Task GetInStepAsync(Conversation<string> talk) => Task.CompletedTask;

    protected override void Observe(string message)
    {
        if (GrblLines.IsBanner(message) && !_resetExpected)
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

    private static async Task<GrblReport> ReportAsync(Conversation<string> talk)
    {
        await talk.SendAsync("?");
        return GrblReport.Parse(await talk.ReceiveAsync(GrblReport.IsReport));
    }

    private static async Task<GrblReport?> TryReportAsync(Conversation<string> talk)
    {
        GrblReport? report = null;
        await talk.SendAsync("?");
        await talk.TryReceiveAsync(GrblLines.StatusInterval * 2, line => GrblReport.TryParse(line, out report));
        return report;
    }

    private void Forget()
    {
        IsHomed = false;
        Restarts++;
    }

    /// <summary>A reset in motion loses the position, so braking is waited for, even through a report that goes astray.</summary>
    private async Task HoldAsync(Conversation<string> talk, CancellationToken cancellation)
    {
        await talk.SendAsync("!");

        // Homing ignores a hold, and after a hard limit nothing is answered. Only the reset gets through to either.
        var started = Context.Time.GetTimestamp();
        while (!_isHoming && Alarm is null && Context.Time.GetElapsedTime(started) < 2 * Context.Timeout
            && await TryReportAsync(talk) is null or { IsMoving: true, State: not "Home" })
        {
            await Task.Delay(GrblLines.StatusInterval / 10, Context.Time, cancellation);
        }
    }

    private async Task ResetAsync(Conversation<string> talk, TimeSpan patience)
    {
        _resetExpected = true;
        _lines.LoseStep();
        try
        {
            await talk.SendAsync([SoftReset]);
            await talk.ReceiveAsync(GrblLines.IsBanner, patience);
            (_motionOrdered, _isHoming) = (false, false);
        }
        finally
        {
            _resetExpected = false;
        }
    }
}
