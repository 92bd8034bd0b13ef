using System.Globalization;
using System.Text.RegularExpressions;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;
using static System.FormattableString;

namespace LensScanner.Simulation.Twins;

/// <summary>A daisy chain of Zaber devices. Its replies have no checksum, which is the harder case for a driver.</summary>
[TwinOf(Drivers.Zaber)]
internal sealed partial class ZaberTwin(TwinSite site) : TextTwin
{
    /// <summary>The axes that were given a reference by <c>set pos</c> rather than by homing.</summary>
    private readonly HashSet<Slide> _positionSet = [];

    public override void Reboot()
    {
        DropPartLine();
        _positionSet.Clear();
        site.Slides.ToList().ForEach(slide => slide.PowerCycle());
    }

    protected override void Execute(string command)
    {
        var match = Shape().Match(command);
        var sum = match.Groups["sum"];
        if (!match.Success || (sum.Success && (byte)(match.Groups["body"].Value.Sum(letter => letter) + Convert.ToByte(sum.Value, 16)) != 0))
        {
            return;
        }

        int[] numbers = [.. match.Groups["number"].Captures.Select(number => int.Parse(number.Value, CultureInfo.InvariantCulture))];
        var (address, axis) = (numbers.ElementAtOrDefault(0), numbers.ElementAtOrDefault(1));
        var words = match.Groups["words"].Value.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        foreach (var device in site.Slides.GroupBy(slide => slide.Settings.Address ?? 1).Where(device => address == 0 || device.Key == address))
        {
            var axes = device.Where(slide => axis == 0 || (slide.Settings.Axis ?? "1") == Invariant($"{axis}")).ToList();
            var answers = axes.Select(slide => Obey(slide, words)).DefaultIfEmpty("BADAXIS").ToList();
            var refusal = answers.Find(answer => answer.StartsWith("BAD", StringComparison.Ordinal));
            var data = refusal ?? (words is ["get", "pos"] ? string.Join(' ', answers) : answers[0]);
            var id = numbers.Length == 3 ? Invariant($" {numbers[2]:00}") : "";
            var state = axes.Exists(slide => slide.IsMoving) ? "BUSY" : "IDLE";
            var warning = axes.SelectMany(WarningsOf).FirstOrDefault("--");
            Say(Invariant($"@{device.Key:00} {axis}{id} {(refusal is null ? "OK" : "RJ")} {state} {warning} {data}"));
        }
    }

    [GeneratedRegex(@"^/(?<body>(?:(?<number>[0-9]{1,2})(?: +|(?=:)|$)){0,3}(?<words>[^:]*))(?::(?<sum>[0-9A-Fa-f]{2}))?$")]
    private static partial Regex Shape();

    private IEnumerable<string> WarningsOf(Slide slide) => new[]
    {
        slide.Trouble switch { SlideTrouble.Stalled => "FS", SlideTrouble.AtLimit => "FE", _ => null },
        slide.IsHomed ? null : _positionSet.Contains(slide) ? "WH" : "WR",
    }.OfType<string>();

    private string Obey(Slide slide, string[] words)
    {
        var counts = int.TryParse(words.LastOrDefault(), CultureInfo.InvariantCulture, out var number) ? number : (int?)null;
        switch (words)
        {
            case []:
                break;
            case ["get", "version"]:
                return "7.38-simulated";
            case ["get", "device.id" or "deviceid" or "system.serial"]:
                return "0";
            case ["get", "system.axiscount"]:
                return Invariant($"{site.Slides.Count(other => other.Settings.Address == slide.Settings.Address)}");
            case ["get", "limit.home.triggered"]:
                return slide.IsHomed ? "1" : "0";
            case ["get", "pos"]:
                return Invariant($"{(long)Math.Round(slide.Counter * slide.CountsPerMm)}");
            case ["set", "pos", _] when counts is not null:
                slide.SetCounter(number / slide.CountsPerMm);
                _positionSet.Add(slide);
                break;
            case ["move", "abs", _] when counts is not null && !WarningsOf(slide).Contains("WR") && slide.Reaches(number / slide.CountsPerMm):
                slide.MoveTo(number / slide.CountsPerMm);
                break;
            case ["move", "abs", ..] or ["set", "pos", ..]:
                return "BADDATA";
            case ["home"]:
                slide.Home();
                break;
            case ["stop" or "estop"]:
                slide.Halt();
                break;
            case ["warnings"] or ["warnings", "clear"]:
                var warnings = WarningsOf(slide).ToList();
                slide.Trouble = words.Length == 2 ? SlideTrouble.None : slide.Trouble;
                return string.Join(' ', warnings.Prepend(Invariant($"{warnings.Count:00}")));
            default:
                return "BADCOMMAND";
        }

        return "0";
    }
}
