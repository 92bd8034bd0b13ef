using System.Text.RegularExpressions;
using LensScanner.Devices.Rigs;
using static System.FormattableString;

namespace LensScanner.Simulation.Twins;

/// <summary>A chain of SMC100s, or a CONEX-CC.</summary>
[TwinOf(Drivers.Smc100, Drivers.ConexCc)]
internal sealed partial class NewportTwin(TwinSite site) : TextTwin
{
    private readonly Dictionary<string, NewportUnitTwin> _units =
        site.Slides.ToDictionary(slide => Invariant($"{slide.Settings.Address ?? 1}"), slide => new NewportUnitTwin(slide, site.Bench));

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
}
