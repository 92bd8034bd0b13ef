using LensScanner.Simulation.Bench;
using static System.FormattableString;

namespace LensScanner.Simulation.Twins;

internal sealed class ConexPsdTwin(VirtualScreen screen) : TextTwin
{
    private readonly string address = Invariant($"{screen.Settings.Address ?? 1}");
    private char lastError = '@';

    public override void Reboot() => DropPartLine();

    protected override void Execute(string command)
    {
        var text = command.Replace(" ", "", StringComparison.Ordinal).ToUpperInvariant().TrimEnd('?');
        if (!text.StartsWith(address, StringComparison.Ordinal))
        {
            return;
        }

        var answer = text[address.Length..] switch
        {
            "GP" when screen.Sample() is var sample => Invariant($"{sample.X:0.000},{sample.Y:0.000},{sample.Level * 100:0}"),
            "VE" => " CONEX-PSD revision 1.0.0 (simulated by LensScanner)",
            "ID" => "CONEX-PSD simulated",
            "TS" => "000032",
            "TE" => $"{lastError}",
            _ => null,
        };
        lastError = answer is null ? 'A' : text.EndsWith("TE", StringComparison.Ordinal) ? '@' : lastError;
        if (answer is not null)
        {
            Say(text + answer);
        }
    }
}
