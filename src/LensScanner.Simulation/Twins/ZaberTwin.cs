using System.Globalization;
using System.Text.RegularExpressions;
using LensScanner.Devices.Rigs;
using static System.FormattableString;

namespace LensScanner.Simulation.Twins;

/// <summary>A daisy chain of Zaber devices. Its replies have no checksum, which is the harder case for a driver.</summary>
[TwinOf(Drivers.Zaber)]
internal sealed partial class ZaberTwin(TwinSite site) : TextTwin
{
    private readonly List<ZaberAxisTwin> _axes = [.. site.Slides.Select(slide => new ZaberAxisTwin(slide, site.Bench.Time))];

    public override void Reboot()
    {
        DropPartLine();
        _axes.ForEach(axis => axis.Restart());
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
        var address = numbers.ElementAtOrDefault(0);
        var number = numbers.ElementAtOrDefault(1);
        var id = numbers.Length == 3 ? Invariant($" {numbers[2]:00}") : "";
        var words = match.Groups["words"].Value.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        foreach (var device in _axes.GroupBy(axis => axis.Address).Where(device => address == 0 || device.Key == address))
        {
            var axes = device.Where(axis => number == 0 || axis.Number == number).OrderBy(axis => axis.Number).ToList();
            var answers = OfDevice(words, device.Count()) is { } answer && axes.Count > 0
                ? [answer]
                : axes.Select(axis => axis.Obey(words)).DefaultIfEmpty("BADAXIS").ToList();
            var refusal = answers.Find(answer => answer.StartsWith("BAD", StringComparison.Ordinal));
            var data = refusal ?? (words is ["get", _] ? string.Join(' ', answers) : answers[0]);
            var state = axes.Exists(axis => axis.IsBusy) ? "BUSY" : "IDLE";
            var warning = axes.SelectMany(axis => axis.Warnings).FirstOrDefault("--");
            Say(Invariant($"@{device.Key:00} {number}{id} {(refusal is null ? "OK" : "RJ")} {state} {warning} {data}"));
        }
    }

    /// <returns>The answer, if the command is for the device as a whole.</returns>
    private static string? OfDevice(string[] words, int axes) => words switch
    {
        ["get", "version"] => "7.38-simulated",
        ["get", "device.id" or "deviceid" or "system.serial" or "comm.alert" or "comm.checksum"] => "0",
        ["get", "system.axiscount"] => Invariant($"{axes}"),
        ["tools", "echo", .. var text] => text.Length == 0 ? "0" : string.Join(' ', text),
        _ => null,
    };

    [GeneratedRegex(@"^/(?<body>(?:(?<number>[0-9]{1,2})(?: +|(?=:)|$)){0,3}(?<words>[^:]*))(?::(?<sum>[0-9A-Fa-f]{2}))?$")]
    private static partial Regex Shape();
}
