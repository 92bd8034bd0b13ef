using System.Globalization;
using System.Text.RegularExpressions;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;
using static System.FormattableString;

namespace LensScanner.Simulation.Twins;

/// <summary>A chain of SMC100s, or a CONEX-CC.</summary>
[TwinOf(Drivers.Smc100, Drivers.ConexCc)]
internal sealed partial class NewportTwin(TwinSite site) : TextTwin
{
    private readonly Dictionary<string, Unit> _units =
        site.Slides.ToDictionary(slide => Invariant($"{slide.Settings.Address ?? 1}"), slide => new Unit(slide));

    public override void Reboot()
    {
        DropPartLine();
        _units.Values.ToList().ForEach(unit => unit.Restart());
    }

    protected override void Execute(string command)
    {
        var parts = Shape().Match(command.Replace(" ", "", StringComparison.Ordinal).ToUpperInvariant()).Groups;
        if (_units.GetValueOrDefault(parts[1].Value)?.Obey(parts[2].Value, parts[3].Value) is { } answer)
        {
            Say(parts[1].Value + parts[2].Value + answer);
        }
    }

    [GeneratedRegex("^0?([0-9]{1,2})([A-Z]{2})(.*)$")]
    private static partial Regex Shape();

    private sealed class Unit
    {
        private const int AfterReset = 0x0A, HomingFailed = 0x0B, MoveFailed = 0x0F, Homing = 0x1E, Moving = 0x28;
        private const int ReadyFromHoming = 0x32, ReadyFromMoving = 0x33, ReadyFromDisable = 0x34, Disabled = 0x3C, DisabledFromMoving = 0x3D;
        private const int PositiveEnd = 0x002, FollowingError = 0x020;

        private readonly Slide _slide;
        private int _restingState = AfterReset;
        private int _errors;
        private char _lastError = '@';

        public Unit(Slide slide)
        {
            _slide = slide;
            slide.Ended += () => (_restingState, _errors) = slide.Trouble switch
            {
                SlideTrouble.Stalled => (DisabledFromMoving, FollowingError),
                SlideTrouble.AtLimit => (MoveFailed, PositiveEnd),
                _ => (_restingState == HomingFailed ? ReadyFromHoming : ReadyFromMoving, _errors),
            };
        }

        private int State => _slide.IsHoming ? Homing : _slide.IsMoving ? Moving : _restingState;

        /// <summary>The error for a command that the present state does not allow.</summary>
        private char Refusal => State switch { < Homing => 'H', Homing => 'L', Moving => 'M', >= Disabled => 'J', _ => 'K' };

        public void Restart()
        {
            _slide.PowerCycle();
            (_restingState, _errors, _lastError) = (AfterReset, 0, '@');
        }

        /// <returns>The answer to a query. Actions have none.</returns>
        public string? Obey(string letters, string value)
        {
            var (bits, error) = (_errors, _lastError);
            (_errors, _lastError) = (letters == "TS" ? 0 : _errors, letters == "TE" ? '@' : _lastError);
            return letters switch
            {
                "VE" => $" {(_slide.Settings.Driver == Drivers.ConexCc ? "CONEX-CC" : "SMC_CC")} 2.0.0 (simulated by LensScanner)",
                "ID" => "simulated",
                "TS" => Invariant($"{bits:X4}{State:X2}"),
                "TE" => $"{error}",
                "TP" or "TH" => Invariant($"{_slide.Counter:0.#####}"),
                _ => Act(letters, value),
            };
        }

        private string? Act(string letters, string value)
        {
            var isNumber = double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var target);
            switch (letters, Refusal)
            {
                case ("OR", 'H'):
                    // Where it is left if it is stopped on the way.
                    _restingState = HomingFailed;
                    _slide.Home();
                    break;
                case ("PA", 'K' or 'M') when isNumber && _slide.Reaches(target):
                    _slide.MoveTo(target);
                    break;
                case ("PA", 'K' or 'M'):
                    _lastError = isNumber ? 'G' : 'C';
                    break;
                case ("MM", 'K' or 'J'):
                    (_restingState, _slide.Trouble) = (value == "1" ? ReadyFromDisable : Disabled, SlideTrouble.None);
                    break;
                case ("ST", _):
                    _slide.Halt();
                    break;
                case ("RS", _):
                    Restart();
                    break;
                default:
                    _lastError = letters is "OR" or "PA" or "MM" ? Refusal : 'A';
                    break;
            }

            return null;
        }
    }
}
