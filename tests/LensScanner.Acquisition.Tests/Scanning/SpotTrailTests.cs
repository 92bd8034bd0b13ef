using LensScanner.Acquisition.Scanning.Spots;
using LensScanner.Devices.Rigs;

namespace LensScanner.Acquisition.Tests.Scanning;

public sealed class SpotTrailTests
{
    [Theory]
    [InlineData(456, 90)]
    [InlineData(100, 100)]
    [InlineData(70, 70)]
    public void One_glint_does_not_raise_the_light_that_is_expected_beyond_it(double last, double expected)
    {
        var trail = new SpotTrail(StageLoad.Beam, distance: 100);
        trail.Add(0, new SpotEstimate { B = 0, Light = 90 });
        trail.Add(1, new SpotEstimate { B = 5, Light = last });

        Assert.Equal(expected, trail.Expect(2).Light);
    }
}
