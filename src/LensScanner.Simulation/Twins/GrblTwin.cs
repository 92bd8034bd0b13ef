using LensScanner.Simulation.Bench;
using static System.FormattableString;

namespace LensScanner.Simulation.Twins;

/// <summary>GRBL 1.1h, as far as a stage needs it: straight moves, jogs, dwell, homing, hold, reset, alarms and M8/M9.</summary>
internal sealed class GrblTwin : TextTwin
{
    private readonly Dictionary<char, Slide> slides;
    private readonly Action<bool>? switchLaser;
    private readonly Queue<string> waitingLines = new();
    private readonly Queue<Dictionary<char, double>> plannedMoves = new();
    private readonly Dictionary<char, double> targets = [];
    private bool isLocked;
    private bool isDeaf;
    private bool isHeld;
    private bool isJogging;
    private bool isRelative;
    private bool isInches;
    private int axesUnderWay;

    /// <summary>The rest of a line that waits for motion to end.</summary>
    private Action? afterMotion;

    public GrblTwin(IEnumerable<Slide> axes, Action<bool>? switchLaser)
    {
        slides = axes.ToDictionary(slide => (slide.Settings.Axis ?? "X")[0]);
        (this.switchLaser, isLocked) = (switchLaser, CanHome);
        foreach (var slide in slides.Values)
        {
            slide.Ended += () => OnEnded(slide);
        }
    }

    private bool CanHome => slides.Values.Any(slide => slide.Settings.Home);

    private string Letters => slides.Keys.All(letter => letter >= 'X') ? "XYZ" : "XYZABC";

    private bool IsRunning => slides.Values.Any(slide => slide.IsMoving || slide.Trouble == SlideTrouble.Stalled);

    private bool IsHoming => slides.Values.Any(slide => slide.IsHoming);

    public override void Receive(byte next)
    {
        switch (next)
        {
            case 0x18:
                Reset();
                break;
            case var _ when isDeaf:
                break;
            case (byte)'?':
                Report();
                break;
            case (byte)'!' or 0x85 when isJogging:
                DropMotion();
                break;
            case (byte)'!':
                isHeld = !isLocked && !IsHoming;
                HoldSlides();
                break;
            case (byte)'~' when isHeld:
                isHeld = false;
                Start(new(targets));
                Proceed();
                break;
            case < 0x80 and not (byte)'~':
                base.Receive(next);
                break;
        }
    }

    public override void Reboot()
    {
        DropMotion();
        slides.Values.ToList().ForEach(slide => slide.PowerCycle());
        isLocked = CanHome;
        Reset();
    }

    protected override void Execute(string command)
    {
        waitingLines.Enqueue(command);
        Proceed();
    }

    private void Proceed()
    {
        while (!isHeld)
        {
            if (axesUnderWay == 0 && plannedMoves.TryDequeue(out var move))
            {
                Start(move);
            }
            else if (axesUnderWay == 0 && afterMotion is { } finish)
            {
                afterMotion = null;
                finish();
            }
            else if (afterMotion is null && waitingLines.TryDequeue(out var line))
            {
                var text = GCodeBlock.Clean(line);
                var error = line.Length > LongestLine ? 11
                    : text.Length == 0 ? 0
                    : text[0] == '$' ? SystemCommand(text)
                    : GCode(text, isJog: false);
                if (afterMotion is null)
                {
                    Say(error == 0 ? "ok" : Invariant($"error:{error}"));
                }
            }
            else
            {
                isJogging &= axesUnderWay > 0;
                return;
            }
        }
    }

    /// <returns>GRBL's error number, or 0.</returns>
    private int SystemCommand(string text)
    {
        switch (text)
        {
            case ['$', 'J', '=', .. var jog]:
                return isLocked || (IsRunning && !isJogging) ? 8 : GCode(jog, isJog: true);
            case "$X":
                if (isLocked)
                {
                    isLocked = false;
                    Say("[MSG:Caution: Unlocked]");
                }

                return 0;
            case "$I" or "$$" or "$H" when IsRunning:
                return 8;
            case "$I":
                Say("[VER:1.1h.20190830:simulated by LensScanner]");
                Say("[OPT:V,15,128]");
                return 0;
            case "$$":
                Array.ForEach(["$10=1", "$13=0", "$20=0", "$21=1", CanHome ? "$22=1" : "$22=0", "$32=0"], Say);
                Array.ForEach([.. Letters.Select((_, axis) => Invariant($"${100 + axis}=1000.000"))], Say);
                return 0;
            case "$H" when CanHome:
                var homing = slides.Values.Where(slide => slide.Settings.Home).ToList();
                (axesUnderWay, isLocked, afterMotion) = (homing.Count + 1, false, () => Say("ok"));
                targets.Clear();
                homing.ForEach(slide => slide.Home());
                axesUnderWay--;
                return 0;
            default:
                return text == "$H" ? 5 : 3;
        }
    }

    private int GCode(string text, bool isJog)
    {
        var block = GCodeBlock.Parse(text, Letters, isJog);
        if ((isLocked || (isJogging && !isJog) ? 9 : block.Error) is not 0 and var error)
        {
            return error;
        }

        var (relative, inches) = (block.Mode(91, 90, isRelative), block.Mode(20, 21, isInches));
        (isRelative, isInches, isJogging) = isJog ? (isRelative, isInches, true) : (relative, inches, false);
        var move = new Dictionary<char, double>();
        foreach (var (letter, value) in block.Words.Where(word => slides.ContainsKey(word.Letter)))
        {
            move[letter] = Math.Round(value * (inches ? 25.4 : 1) + (relative && !block.Has('G', 53) ? PlannedPlace(letter) : 0), 3);
        }

        if (move.Count > 0)
        {
            plannedMoves.Enqueue(move);
        }

        if (block.Words.Exists(word => word is ('G', 4) or ('M', _)))
        {
            afterMotion = () =>
            {
                block.Words.FindAll(word => word is ('M', 8 or 9)).ForEach(word => switchLaser?.Invoke(word.Value == 8));
                Say("ok");
            };
        }

        return 0;
    }

    private double PlannedPlace(char letter) =>
        plannedMoves.Prepend(targets).LastOrDefault(move => move.ContainsKey(letter))?[letter] ?? slides[letter].Counter;

    private void Start(Dictionary<char, double> move)
    {
        // One more than the axes, so that a move that takes no time does not start the next from within this loop.
        axesUnderWay = move.Count + 1;
        targets.Clear();
        foreach (var (letter, target) in move)
        {
            targets[letter] = target;
            slides[letter].MoveTo(target);
        }

        axesUnderWay = Math.Max(0, axesUnderWay - 1);
    }

    private void OnEnded(Slide slide)
    {
        if (slide.Trouble == SlideTrouble.AtLimit)
        {
            DropMotion();
            (isLocked, isDeaf) = (true, true);
            Say("ALARM:1");
            Say("[MSG:Reset to continue]");
        }
        else if (slide.Trouble == SlideTrouble.None && axesUnderWay > 0 && --axesUnderWay == 0)
        {
            targets.Clear();
            Proceed();
        }
    }

    private void Report()
    {
        var state = isLocked ? "Alarm" : isHeld ? "Hold:0" : !IsRunning ? "Idle" : isJogging ? "Jog" : "Run";
        var position = Letters.Select(letter => Invariant($"{Math.Round(slides.GetValueOrDefault(letter)?.Counter ?? 0, 3) + 0.0:0.000}"));
        if (!IsHoming)
        {
            Say($"<{state}|MPos:{string.Join(',', position)}|FS:0,0>");
        }
    }

    private void HoldSlides()
    {
        foreach (var slide in slides.Values.Where(_ => isHeld))
        {
            slide.Halt();
            slide.Trouble = SlideTrouble.None;
        }
    }

    private void DropMotion()
    {
        foreach (var slide in slides.Values)
        {
            slide.Halt();
            slide.Trouble = SlideTrouble.None;
        }

        plannedMoves.Clear();
        waitingLines.Clear();
        targets.Clear();
        (axesUnderWay, afterMotion, isJogging) = (0, null, false);
    }

    private void Reset()
    {
        var (alarm, wasWaiting) = (IsHoming ? "ALARM:6" : IsRunning ? "ALARM:3" : null, afterMotion is not null);
        DropMotion();
        DropPartLine();
        switchLaser?.Invoke(false);
        (isLocked, isDeaf, isHeld, isRelative, isInches) = (isLocked || alarm is not null, false, false, false, false);

        // As the firmware does, it says ok to the line that the reset cut short.
        string?[] lines = [alarm, wasWaiting ? "ok" : null, "\r\nGrbl 1.1h ['$' for help]", isLocked ? "[MSG:'$H'|'$X' to unlock]" : null];
        Array.ForEach([.. lines.OfType<string>()], Say);
    }
}
