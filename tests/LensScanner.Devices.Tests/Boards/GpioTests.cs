using LensScanner.Devices.Boards;
using LensScanner.Devices.Rigs;

namespace LensScanner.Devices.Tests.Boards;

public sealed class GpioTests
{
    private static readonly GpioChip Header = new("chip4", "pinctrl-rp1", 54);
    private static readonly GpioChip Internal = new("chip0", "gpio-brcmstb@107d508500", 32);

    [Theory]
    [InlineData(false, "claim low, high, low")]
    [InlineData(true, "claim high, low, high")]
    public async Task The_line_is_claimed_at_its_off_level(bool activeLow, string expected)
    {
        var line = new Line();
        using var laser = line.Laser(activeLow);

        await laser.IdentifyAsync(default);
        await laser.SwitchAsync(true, default);
        await laser.SwitchAsync(false, default);

        Assert.Equal(expected, string.Join(", ", line.Levels));
    }

    [Fact]
    public async Task Off_reaches_a_line_that_an_earlier_process_left_on()
    {
        var line = new Line();
        using var laser = line.Laser();

        await laser.SwitchAsync(false, default);

        Assert.Equal("claim low", line.Levels[0]);
    }

    [Fact]
    public async Task Off_claims_the_line_afresh_if_its_chip_was_away_and_is_a_fault_if_it_still_is()
    {
        var line = new Line();
        using var laser = line.Laser();
        await laser.SwitchAsync(true, default);

        line.Failures = 1;
        await laser.SwitchAsync(false, default);
        Assert.Equal("claim low", line.Levels[^1]);

        line.Failures = 2;
        Assert.False((await Assert.ThrowsAsync<RigFaultException>(() => laser.SwitchAsync(false, default))).IsMechanical);
    }

    [Fact]
    public void A_label_finds_its_chip_whatever_the_number_or_the_error_lists_the_labels()
    {
        Assert.Equal(Header, GpioChip.WithLabel("pinctrl-rp1", [Internal, Header]));
        Assert.Contains(
            "\"label:pinctrl-rp1\" (chip4)",
            Assert.Throws<IOException>(() => GpioChip.WithLabel("pinctrl-bcm2711", [Internal, Header])).Message,
            StringComparison.Ordinal);
        Assert.Throws<IOException>(() => GpioChip.WithLabel("pinctrl-rp1", [Header, Header with { Path = "chip5" }]));
    }

    [Theory]
    [InlineData("pinctrl-rp1", "pinctrl_rp1", "Y", "Add dtparam=strict_gpiod")]
    [InlineData("pinctrl-bcm2711", "pinctrl_bcm2835", "Y", "Add dtparam=strict_gpiod")]
    [InlineData("pinctrl-bcm2835", "pinctrl_bcm2835", null, "Update its kernel")]
    [InlineData("pinctrl-rp1", "pinctrl_rp1", "N", null)]
    [InlineData("pinctrl-bcm2711", "pinctrl_bcm2835", "N", null)]
    public void A_Raspberry_Pi_that_keeps_driving_the_line_is_warned_of(string label, string module, string? persists, string? advice)
    {
        var chip = Header with { Label = label };

        var caution = RaspberryPi.Caution(chip, [chip], path => path == $"/sys/module/{module}/parameters/persist_gpio_outputs" ? persists : null);

        Assert.Equal(advice is null, caution is null);
        Assert.Contains(advice ?? "", caution ?? "", StringComparison.Ordinal);
    }

    [Fact]
    public void A_chip_that_is_not_the_Pis_header_is_warned_of_and_another_board_is_not()
    {
        Assert.Contains("\"label:pinctrl-rp1\"", RaspberryPi.Caution(Internal, [Internal, Header], _ => "N"), StringComparison.Ordinal);
        Assert.Null(RaspberryPi.Caution(Internal, [Internal], _ => null));
    }

    private sealed class Line : IGpioLine
    {
        public List<string> Levels { get; } = [];

        /// <summary>How many of the next calls fail.</summary>
        public int Failures { get; set; }

        public string Chip => "a test";

        public string? Caution => null;

        public GpioLaser Laser(bool activeLow = false) => new(
            new LaserSettings { Driver = Drivers.Gpio, Port = "simulated", Pin = 17, ActiveLow = activeLow },
            high =>
            {
                Note(high ? "claim high" : "claim low");
                return this;
            });

        public void Set(bool high) => Note(high ? "high" : "low");

        public void Dispose()
        {
        }

        private void Note(string level)
        {
            if (Failures-- > 0)
            {
                throw new IOException("No such device");
            }

            Levels.Add(level);
        }
    }
}
