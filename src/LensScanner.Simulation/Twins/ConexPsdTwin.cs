using LensScanner.Devices.Rigs;
using static System.FormattableString;

namespace LensScanner.Simulation.Twins;

[TwinOf(Drivers.ConexPsd)]
internal sealed class ConexPsdTwin(TwinSite site) : TextTwin
{
    private readonly string _address = Invariant($"{site.Screen.Settings.Address ?? 1}");
    private char _lastError = '@';

    public override void Reboot() => DropPartLine();

    protected override void Execute(string command)
    {
        var text = command.Replace(" ", "", StringComparison.Ordinal).ToUpperInvariant().TrimEnd('?');
        if (!text.StartsWith(_address, StringComparison.Ordinal))
        {
            return;
        }

        var answer = text[_address.Length..] switch
        {
            "GP" when site.Screen.Sample() is var sample => Invariant($"{sample.X:0.000},{sample.Y:0.000},{sample.Level * 100:0}"),
            "VE" => " CONEX-PSD revision 1.0.0 (simulated by LensScanner)",
            "ID" => "CONEX-PSD simulated",
            "TS" => "000032",
            "TE" => $"{_lastError}",
            _ => null,
        };
        _lastError = answer is null ? 'A' : text.EndsWith("TE", StringComparison.Ordinal) ? '@' : _lastError;
        if (answer is not null)
        {
            Say(text + answer);
        }
    }
}
