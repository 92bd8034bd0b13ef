using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;
using static System.FormattableString;

namespace LensScanner.Simulation.Twins;

/// <summary>GRBL 1.1h and its kin, as far as a stage needs it: straight moves, jogs, dwell, homing, hold, reset, alarms and M8/M9.</summary>
[TwinOf(Drivers.Grbl)]
internal sealed partial class GrblTwin : TextTwin
{
    private readonly Dictionary<char, Slide> _slides;
    private readonly TwinSite _site;
    private readonly Queue<string> _waitingLines = new();
    private readonly Queue<Dictionary<char, double>> _plannedMoves = new();
    private readonly Dictionary<char, double> _targets = [];
    private bool _isLocked;
    private bool _isDeaf;
    private bool _isHeld;
    private bool _isJogging;
    private bool _isRelative;
    private bool _isInches;
    private int _axesUnderWay;

    /// <summary>grblHAL answers each line of G-code with the last one's error, until a <c>$</c> command succeeds.</summary>
    private int _lastError;

    /// <summary>The rest of a line that waits for motion to end.</summary>
    private Action? _afterMotion;

    public GrblTwin(TwinSite site)
    {
        _slides = site.Slides.ToDictionary(slide => (slide.Settings.Axis ?? "X")[0]);
        _site = site;
        _isLocked = CanHome;
        foreach (var slide in _slides.Values)
        {
            slide.Ended += () => OnEnded(slide);
        }

        if (Truth.BootTime > 0)
        {
            Boot(Truth.BootTime);
        }
    }

    private bool CanHome => _slides.Values.Any(slide => slide.Settings.Home);

    private string Letters => _slides.Keys.All(letter => letter >= 'X') ? "XYZ" : "XYZABC";

    private bool IsRunning => _slides.Values.Any(slide => slide.IsMoving || slide.Trouble == SlideTrouble.Stalled);

    private bool IsHoming => _slides.Values.Any(slide => slide.IsHoming);

    public override void Receive(byte next)
    {
        switch (next)
        {
            case var _ when _booting is not null:
                _wasResetWhileBooting |= next == 0x18;
                break;
            case 0x18:
                Reset();
                break;
            case var _ when _isDeaf:
                break;
            case (byte)'?':
                Report();
                break;
            case (byte)'!' or 0x85 when _isJogging:
                DropMotion();
                break;
            case (byte)'!':
                _isHeld = !_isLocked && !IsHoming;
                HoldSlides();
                break;
            case (byte)'~' when _isHeld:
                _isHeld = false;
                Start(new(_targets));
                Proceed();
                break;
            case < 0x80 and not (byte)'~':
                base.Receive(next);
                break;
        }
    }

    protected override void Execute(string command)
    {
        _waitingLines.Enqueue(command);
        Proceed();
    }

    private void Proceed()
    {
        while (!_isHeld)
        {
            if (_axesUnderWay == 0 && _plannedMoves.TryDequeue(out var move))
            {
                Start(move);
            }
            else if (_axesUnderWay == 0 && _afterMotion is { } finish)
            {
                _afterMotion = null;
                finish();
            }
            else if (_afterMotion is null && _waitingLines.TryDequeue(out var line))
            {
                var error = Obey(line);
                _lastError = IsHal ? error : 0;
                if (_afterMotion is null)
                {
                    Say(error == 0 ? "ok" : Invariant($"error:{error}"));
                }
            }
            else
            {
                _isJogging &= _axesUnderWay > 0;
                return;
            }
        }
    }

    /// <returns>GRBL's error number, or 0.</returns>
    private int Obey(string line) => GCodeBlock.Clean(line) switch
    {
        _ when line.Length > LongestLine => 11,
        "" => 0,
        ['$', ..] and var text => SystemCommand(text),
        _ when _lastError != 0 => _lastError,
        var text => GCode(text, isJog: false),
    };

    private void Home()
    {
        var homing = _slides.Values.Where(slide => slide.Settings.Home).ToList();
        _axesUnderWay = homing.Count + 1;
        _isLocked = _isHomed = false;
        _afterMotion = () =>
        {
            _isHomed = true;
            Say("ok");
        };
        _targets.Clear();
        homing.ForEach(slide => slide.Home());
        _axesUnderWay--;
    }

    private int GCode(string text, bool isJog)
    {
        var block = GCodeBlock.Parse(text, Letters, isJog);
        if ((_isLocked || (_isJogging && !isJog) ? 9 : block.Error) is not 0 and var error)
        {
            return error;
        }

        var relative = block.Mode(91, 90, _isRelative);
        var inches = block.Mode(20, 21, _isInches);
        _isJogging = isJog;
        if (!isJog)
        {
            _isRelative = relative;
            _isInches = inches;
        }

        var move = new Dictionary<char, double>();
        foreach (var (letter, value) in block.Words.Where(word => _slides.ContainsKey(word.Letter)))
        {
            var target = value * (inches ? 25.4 : 1) + (relative && !block.Has('G', 53) ? PlannedPlace(letter) : 0);
            move[letter] = Math.Round(target * Truth.StepsPerMm) / Truth.StepsPerMm;
        }

        if (move.Count > 0)
        {
            _plannedMoves.Enqueue(move);
        }

        if (block.Words.Exists(word => word is ('G', 4) or ('M', _)))
        {
            _afterMotion = () =>
            {
                block.Words.FindAll(word => word is ('M', 8 or 9)).ForEach(word => _site.SwitchLaser(word.Value == 8));
                Say("ok");
            };
        }

        return 0;
    }

    private double PlannedPlace(char letter) =>
        _plannedMoves.Prepend(_targets).LastOrDefault(move => move.ContainsKey(letter))?[letter] ?? _slides[letter].Counter;

    private void Start(Dictionary<char, double> move)
    {
        // One more than the axes, so that a move that takes no time does not start the next from within this loop.
        _axesUnderWay = move.Count + 1;
        _targets.Clear();
        foreach (var (letter, target) in move)
        {
            _targets[letter] = target;
            _slides[letter].MoveTo(target);
        }

        _axesUnderWay = Math.Max(0, _axesUnderWay - 1);
    }

    private void OnEnded(Slide slide)
    {
        if (slide.Trouble == SlideTrouble.AtLimit)
        {
            DropMotion();
            _isLocked = _isDeaf = true;
            _isHomed = false;
            Say("ALARM:1");
            Say("[MSG:Reset to continue]");
        }
        else if (slide.Trouble == SlideTrouble.None && _axesUnderWay > 0 && --_axesUnderWay == 0)
        {
            _targets.Clear();
            Proceed();
        }
    }

    private void Report()
    {
        var state = _isLocked ? "Alarm" : _isHeld ? "Hold:0" : !IsRunning ? "Idle" : _isJogging ? "Jog" : "Run";
        var position = Letters.Select(letter => Invariant($"{Math.Round(_slides.GetValueOrDefault(letter)?.Counter ?? 0, 3) + 0.0:0.000}"));
        if (!IsHoming)
        {
            Say($"<{state}|MPos:{string.Join(',', position)}|FS:0,0>");
        }
    }

    private void HoldSlides()
    {
        foreach (var slide in _slides.Values.Where(_ => _isHeld))
        {
            slide.Halt();
            slide.Trouble = SlideTrouble.None;
        }
    }

    private void DropMotion()
    {
        foreach (var slide in _slides.Values)
        {
            slide.Halt();
            slide.Trouble = SlideTrouble.None;
        }

        _plannedMoves.Clear();
        _waitingLines.Clear();
        _targets.Clear();
        _axesUnderWay = 0;
        _afterMotion = null;
        _isJogging = false;
    }
}
