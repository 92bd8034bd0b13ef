using System.Text;
using CsCheck;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Wire;
using Microsoft.Extensions.Time.Testing;

namespace LensScanner.Simulation.Tests.Drivers;

/// <summary>Anyone's software may be tried on the simulated controllers, so whatever it sends, they must live to answer.</summary>
public sealed class TwinParserTests
{
    private const string Grbl = "$X\n$H\nG21 G90 G53 G0 X-1.5 Y2\nG4 P0\nM8\n?$J=G91 X1 F300\n!~G20 G1 X.1 F9 (a) ; b\n$$\n";
    private const string Zaber = "/1 1 home\n/01 1 7 move abs 6400\n/1 1 set pos -5\n/get pos\n/1 tools echo:BF\n/1 1 warnings clear\n";
    private const string Newport = "1OR\r\n1PA1.5\r\n1TS\r\n1TP?\r\n1MM0\r\n1MM1\r\n1ST\r\n1RS\r\n1GP\r\n";
    private const string Apt = "430401005001" + "53040600D0010100003C0500" + "900401005001" + "710803005001" + "650401025001";

    [Theory]
    [InlineData("grbl", Grbl, "\u0018", "Grbl 1.1")]
    [InlineData("zaber", Zaber, "\n/1 get version\n", "simulated")]
    [InlineData("smc100", Newport, "\r\n1VE\r\n", "simulated")]
    [InlineData("conex-psd", Newport, "\r\n1VE\r\n", "simulated")]
    [InlineData("kdc101", Apt, "050000005001", "KDC101")]
    [InlineData("kpa101", Apt, "050000005001", "KPA101")]
    public void After_any_bytes_a_twin_still_says_what_it_is(string driver, string talk, string question, string answer)
    {
        var role = driver is "conex-psd" or "kpa101" ? Role.Detector : Role.Stage;
        var settings = role == Role.Stage ? TestBench.Settings(driver) : TestBench.Settings(detector: driver);
        var (clock, host) = (new FakeTimeProvider(), new Host());
        using var hardware = new SimulatedHardware(new VirtualBench(settings, new(), clock, seed: 1));
        var cable = hardware.CableFor(role);
        cable.TryPlug(host);

        // Enough to end the longest frame that the noise may have begun.
        byte[] asking = talk == Apt ? [.. new byte[262], .. Convert.FromHexString(question)] : Encoding.ASCII.GetBytes(question);
        var good = talk == Apt ? Convert.FromHexString(talk) : Encoding.ASCII.GetBytes(talk);
        var extreme = Gen.Select(Gen.Int[0, good.Length], Property.AnyOf("NaN", "1e999", "-", "99999999999999999999", "-2147483648", "٣"))
            .Select((at, text) => (byte[])[.. good[..at], .. Encoding.UTF8.GetBytes(text), .. good[at..]]);
        Property.Holds(Gen.OneOf(Property.Damaged(good), extreme), bytes =>
        {
            foreach (var piece in bytes.Chunk(8))
            {
                cable.Receive(host, piece);
                clock.Advance(TimeSpan.FromSeconds(0.05));
            }

            host.Heard.Clear();
            cable.Receive(host, asking);
            Assert.Contains(answer, host.Heard.ToString(), StringComparison.Ordinal);
        });
    }

    private sealed class Host : IPlug
    {
        public StringBuilder Heard { get; } = new();

        public void Deliver(byte[] bytes) => Heard.Append(Encoding.ASCII.GetString(bytes));

        public void Pull()
        {
        }
    }
}
