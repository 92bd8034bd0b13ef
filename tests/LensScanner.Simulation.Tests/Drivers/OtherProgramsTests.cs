using System.Text;
using LensScanner.Devices.Rigs;
using LensScanner.Simulation.Bench;
using LensScanner.Simulation.Wire;
using Microsoft.Extensions.Time.Testing;

namespace LensScanner.Simulation.Tests.Drivers;

/// <summary>What pyLabLib, QMI and python-microscope ask of a controller, and our own drivers do not.</summary>
public sealed class OtherProgramsTests
{
    /// <summary>The stage has 6400 counts a millimetre, and its controller's limits are at ±16 mm.</summary>
    [Theory]
    [InlineData("zaber", "/01 0 home\n/01 1 move abs 6400\n/01 1 move rel -1600\n/01 1 get pos\n", "@01 1 OK IDLE -- 4800")]
    [InlineData("zaber", "/01 1 get limit.min\n", "@01 1 OK IDLE WR -102400")]
    [InlineData("zaber", "/01 1 get pos\n", "@01 1 OK IDLE WR 102400")]
    [InlineData("zaber", "/01 0 home\n/01 1 stop\n", "@01 1 OK BUSY -- 0")]
    [InlineData("smc100", "1OR\r\n1PA5\r\n1PR-1.5\r\n1TP\r\n", "1TP3.5")]
    [InlineData("smc100", "1PR1\r\n1TE\r\n", "1TEH")]
    [InlineData("smc100", "1TBH\r\n", "1TBH Not allowed in the NOT REFERENCED state")]
    [InlineData("conex-cc", "1PW1\r\n1OR\r\n1TE\r\n", "1TEI")]
    [InlineData("conex-cc", "1OR\r\n1VA0.4\r\n1VA?\r\n", "1VA0.4")]
    [InlineData("conex-cc", "1SR?\r\n", "1SR16")]
    public void A_text_controller_answers(string driver, string commands, string lastReply) =>
        Assert.Equal(lastReply + "\r\n", Encoding.ASCII.GetString(LastReply(driver, Encoding.ASCII.GetBytes(commands))));

    [Theory]
    [InlineData("kdc101", "430401005001 290401005001", "2A0406008150 0100 00040080")]
    [InlineData("kdc101", "430401005001 48040600D001010010270000 48040600D001010018FCFFFF 110401005001", "120406008150 0100 28230000")]
    [InlineData("kdc101", "100201025001 110201005001", "120201020150")]
    [InlineData("kdc101", "3A040600D001010064000000 3B0401005001", "3C0406008150 0100 64000000")]
    [InlineData("kpa101", "70080400D00107000200 710807005001", "720804008150 0700 0200")]
    public void A_Thorlabs_cube_answers(string driver, string frames, string lastReply) => Assert.Equal(Bytes(lastReply), LastReply(driver, Bytes(frames)));

    private static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", "", StringComparison.Ordinal));

    private static byte[] LastReply(string driver, byte[] commands)
    {
        var role = driver == "kpa101" ? Role.Detector : Role.Stage;
        var settings = role == Role.Stage ? TestBench.Settings(driver) : TestBench.Settings(detector: driver);
        using var hardware = new SimulatedHardware(new VirtualBench(settings, new() { Instant = true }, new FakeTimeProvider(), seed: 1));
        var host = new Host();
        var cable = hardware.CableFor(role);
        cable.TryPlug(host);
        cable.Receive(host, commands);
        return host.Last;
    }

    private sealed class Host : IPlug
    {
        public byte[] Last { get; private set; } = [];

        public void Deliver(byte[] bytes) => Last = bytes;

        public void Pull()
        {
        }
    }
}
