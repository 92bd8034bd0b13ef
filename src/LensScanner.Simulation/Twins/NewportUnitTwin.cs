using System.Globalization;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;
using static System.FormattableString;

namespace LensScanner.Simulation.Twins;

/// <summary>One SMC100 or CONEX-CC, with the states of Newport's state diagram.</summary>
internal sealed class NewportUnitTwin
{
    private const int AfterReset = 0x0A, HomingFailed = 0x0B, AfterConfiguration = 0x0C, MoveFailed = 0x0F, Configuration = 0x14;
    private const int Homing = 0x1E, Moving = 0x28;
    private const int ReadyFromHoming = 0x32, ReadyFromMoving = 0x33, ReadyFromDisable = 0x34, Disabled = 0x3C, DisabledFromMoving = 0x3D;
    private const int PositiveEnd = 0x002, FollowingError = 0x020;

    private static readonly Dictionary<char, string> ErrorTexts = new()
    {
        ['@'] = "No error",
        ['A'] = "Unknown command",
        ['C'] = "Parameter missing or out of range",
        ['G'] = "Target out of limits",
        ['H'] = "Not allowed in the NOT REFERENCED state",
        ['I'] = "Not allowed in the CONFIGURATION state",
        ['J'] = "Not allowed in the DISABLE state",
        ['K'] = "Not allowed in the READY state",
        ['L'] = "Not allowed in the HOMING state",
        ['M'] = "Not allowed in the MOVING state",
    };

    private readonly Slide _slide;
    private readonly VirtualBench _bench;

    /// <summary>Speed, acceleration, jerk time, homing time-out and type, backlash and hysteresis. They are kept, and change nothing.</summary>
    private readonly Dictionary<string, double> _parameters = new()
    {
        ["VA"] = 2,
        ["AC"] = 10,
        ["JR"] = 0.05,
        ["OT"] = 60,
        ["HT"] = 0,
        ["BA"] = 0,
        ["BH"] = 0,
    };

    private int _restingState;
    private int _errors;
    private char _lastError = '@';
    private long? _lastAction;

    public NewportUnitTwin(Slide slide, VirtualBench bench)
    {
        _slide = slide;
        _bench = bench;
        _restingState = bench.Truth.Controllers.InConfiguration ? Configuration : AfterReset;
        slide.Ended += OnEnded;
    }

    private int State => _slide.IsHoming ? Homing : _slide.IsMoving ? Moving : _restingState;

    private bool IsDeaf => _lastAction is { } at && _bench.Time.GetElapsedTime(at).TotalSeconds < _bench.Truth.Controllers.DeafTime;

    /// <summary>The error for a command that the present state does not allow.</summary>
    private char Refusal => State switch { Configuration => 'I', < Homing => 'H', Homing => 'L', Moving => 'M', >= Disabled => 'J', _ => 'K' };

    public void Restart()
    {
        _slide.PowerCycle();
        _restingState = AfterReset;
        _errors = 0;
        _lastError = '@';
    }

    /// <returns>The answer to a query. Actions have none.</returns>
    public string? Obey(string letters, string value)
    {
        if (IsDeaf)
        {
            return null;
        }

        double? number = double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var parsed) && double.IsFinite(parsed) ? parsed : null;
        if (Answer(letters, value, number) is { } answer)
        {
            // Reading either clears it.
            _errors = letters == "TS" ? 0 : _errors;
            _lastError = letters == "TE" ? '@' : _lastError;
            return answer;
        }

        Act(letters, number);
        _lastAction = _bench.Time.GetTimestamp();
        return null;
    }

    private static string Text(double value) => Invariant($"{value:0.#####}");

    private string? Answer(string letters, string value, double? number) => (letters, value) switch
    {
        ("VE", _) => $" {(_slide.Settings.Driver == Drivers.ConexCc ? "CONEX-CC" : "SMC_CC")} 2.0.0 (simulated by LensScanner)",
        ("ID", _) => "simulated",
        ("TS", _) => Invariant($"{_errors:X4}{State:X2}"),
        ("TE", _) => $"{_lastError}",
        ("TB", _) when (value is [not '?' and var asked] ? asked : _lastError) is var letter =>
            $"{letter} {ErrorTexts.GetValueOrDefault(letter, "Unknown error")}",
        ("TP" or "TH", _) or ("PA", "?") => Text(_slide.Counter),
        ("PT", _) when number is { } distance => Text(Math.Abs(distance) / _bench.Truth.AxisFor(_slide.Role).Speed / _bench.Truth.SpeedUp),
        ("SL", "?") => Text(_slide.Limits().Lower),
        ("SR", "?") => Text(_slide.Limits().Upper),
        ("PW", "?") => State == Configuration ? "1" : "0",
        ("MM", "?") => State >= Disabled ? "0" : "1",
        (_, "?") when _parameters.TryGetValue(letters, out var kept) => Text(kept),
        _ => null,
    };

    private void Act(string letters, double? number)
    {
        switch (letters, Refusal)
        {
            case ("OR", 'H'):
                // Where it is left if it is stopped on the way.
                _restingState = HomingFailed;
                _slide.Home();
                break;
            case ("PA", 'K' or 'M'):
                Move(number);
                break;
            case ("PR", 'K' or 'M'):
                Move(_slide.Counter + number);
                break;
            case ("MM", 'K' or 'J'):
                _restingState = number == 1 ? ReadyFromDisable : Disabled;
                _slide.Trouble = SlideTrouble.None;
                break;
            case ("PW", 'H' or 'I'):
                _restingState = number == 1 ? Configuration : AfterConfiguration;
                break;
            case ("ST", _):
                _slide.Halt();
                break;
            case ("RS", _):
                Restart();
                break;
            case (_, 'I' or 'J' or 'K') when _parameters.ContainsKey(letters) && number is { } value:
                _parameters[letters] = value;
                break;
            default:
                _lastError = letters is "OR" or "PA" or "PR" or "MM" or "PW" || _parameters.ContainsKey(letters) ? Refusal : 'A';
                break;
        }
    }

    private void Move(double? target)
    {
        if (target is { } place && _slide.Reaches(place))
        {
            _slide.MoveTo(place);
        }
        else
        {
            _lastError = target is null ? 'C' : 'G';
        }
    }

    private void OnEnded() => (_restingState, _errors) = _slide.Trouble switch
    {
        SlideTrouble.Stalled => (DisabledFromMoving, FollowingError),
        SlideTrouble.AtLimit => (MoveFailed, PositiveEnd),
        _ => (_restingState == HomingFailed ? ReadyFromHoming : ReadyFromMoving, _errors),
    };
}
