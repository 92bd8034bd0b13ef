using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Grbl;

/// <summary>GRBL 1.1, grblHAL or FluidNC: how to greet it, move it and stop it.</summary>
internal sealed class GrblController : Controller<string>, IDevice
{
    private const byte SoftReset = 0x18;

    /// <summary>How long an Arduino's bootloader waits.</summary>
    private static readonly TimeSpan BootTime = TimeSpan.FromSeconds(2);

    /// <summary>FluidNC tries to join its Wi-Fi 20 times, 2 s apart, and may then start an access point.</summary>
    private static readonly TimeSpan LongestFluidNcBoot = TimeSpan.FromSeconds(60);

    private readonly GrblLines _lines;
    private readonly GrblInquiry _inquiry;
    private readonly SemaphoreSlim _halting = new(1);
    private volatile bool _motionOrdered;
    private volatile bool _isHoming;
    private DeviceIdentity? _identity;

    /// <summary>When the controller was first heard starting, until it greets.</summary>
    private long? _bootStarted;

    public GrblController(LinkContext context)
        : base(context)
    {
        State = new(context);
        _lines = new(context, State);
        _inquiry = new(_lines, State);
    }

    public GrblState State { get; }

    public GrblScale Scale { get; private set; } = GrblScale.Unknown;

    public bool IsBusyOrAlarmed => _motionOrdered || State.Alarm is not null;

    private bool IsBooting => _bootStarted is { } started && Context.Time.GetElapsedTime(started) < LongestFluidNcBoot;

    public async Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation)
    {
        await ConnectAsync(cancellation);
        if (_identity is null)
        {
            var (firmware, description) = await AskTwiceAsync(_inquiry.FirmwareAsync, cancellation);
            State.Firmware = firmware;
            Scale = await AskTwiceAsync(_inquiry.ScaleAsync, cancellation);
            _identity = new(description);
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
        _motionOrdered = false;
        return true;
    }, cancellation);

    public Task HomeAsync(TimeSpan longest, CancellationToken cancellation) => CommandAsync(async talk =>
    {
        _motionOrdered = _isHoming = true;
        State.IsHomed = false;
        var restarts = State.Restarts;
        await _lines.SendSlowAsync(talk, "$H", longest, mayBeSilent: true);
        _motionOrdered = _isHoming = false;
        State.IsHomed = restarts == State.Restarts;
        return true;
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
        if (State.Alarm is not null || (await ReportAsync(cancellation)).State is not ("Idle" or "Alarm"))
        {
            await HaltAsync(evenIfIdle: true, cancellation);
            State.ClearAlarms();
        }
    }

    protected override IFramer<string> NewFramer() => new LineFramer();

    /// <summary>
    /// An Arduino restarts when its port is opened and greets by itself within 2 s. Any other board answers the reset, except that a
    /// FluidNC which is still starting first finishes that, and says so as it goes.
    /// </summary>
    protected override async Task GreetAsync(Conversation<string> talk)
    {
        State.ForgetPosition();
        _identity = null;
        while (true)
        {
            try
            {
                await ResetAsync(talk, BootTime + Context.Timeout);
                return;
            }
            catch (ReplyException) when (IsBooting)
            {
                Context.Log.Information("{Controller} is still starting, which can take a minute", Context.Subject);
                await AwaitBootAsync(talk);
            }
        }
    }

    /// <summary>Left to the next line, because a status must be had even while a line is stuck behind a stalled move.</summary>
    protected override Task GetInStepAsync(Conversation<string> talk) => Task.CompletedTask;

    protected override void Observe(string message)
    {
        State.Observe(message);
        if (GrblLines.IsBanner(message) || GrblReport.IsReport(message) || message == "ok")
        {
            _bootStarted = null;
        }
        else if (GrblLines.IsPowerUp(message) || message.StartsWith("[MSG:INFO: Connect", StringComparison.Ordinal))
        {
            _bootStarted ??= Context.Time.GetTimestamp();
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

    /// <summary>Nothing more is sent meanwhile, or each reset would be answered in turn once the controller is up.</summary>
    private async Task AwaitBootAsync(Conversation<string> talk)
    {
        State.IsResetExpected = true;
        try
        {
            while (IsBooting)
            {
                await talk.PauseAsync(GrblLines.StatusInterval);
            }

            // It may yet answer the reset that it was sent while starting, half a second after its alarm.
            await talk.PauseAsync(TimeSpan.FromSeconds(1));
        }
        finally
        {
            State.IsResetExpected = false;
        }
    }

    /// <summary>A reset in motion loses the position, so braking is waited for, even through a report that goes astray.</summary>
    private async Task HoldAsync(Conversation<string> talk, CancellationToken cancellation)
    {
        await talk.SendAsync("!");

        // Homing ignores a hold, and after a hard limit nothing is answered. Only the reset gets through to either.
        var started = Context.Time.GetTimestamp();
        while (!_isHoming && State.Alarm is null && Context.Time.GetElapsedTime(started) < 2 * Context.Timeout
            && await TryReportAsync(talk) is null or { IsMoving: true, State: not "Home" })
        {
            await Task.Delay(GrblLines.StatusInterval / 10, Context.Time, cancellation);
        }
    }

    private async Task ResetAsync(Conversation<string> talk, TimeSpan patience)
    {
        State.IsResetExpected = true;
        _lines.LoseStep();
        try
        {
            await talk.SendAsync([SoftReset]);
            await talk.ReceiveAsync(GrblLines.IsBanner, patience);
            _motionOrdered = _isHoming = false;
        }
        finally
        {
            State.IsResetExpected = false;
        }
    }
}
