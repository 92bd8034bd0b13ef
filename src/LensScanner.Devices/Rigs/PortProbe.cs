namespace LensScanner.Devices.Rigs;

/// <summary>Finds out what is on a serial port by asking it to identify itself in each driver's protocol. Nothing is told to move.</summary>
internal static class PortProbe
{
    private const double ReplySeconds = 0.3;

    /// <summary>Longer than an Arduino takes to restart.</summary>
    private static readonly TimeSpan LongestProbe = TimeSpan.FromSeconds(3.5);

    /// <returns>The driver to which it answers at the maker's baud rate and address, and what it says; or null.</returns>
    public static async Task<(string Driver, DeviceIdentity Identity)?> FindAsync(string port, RigEnvironment environment, CancellationToken cancellation)
    {
        foreach (var driver in Drivers.All.OfType<SerialDriver>())
        {
            using var wiring = new RigWiring(environment);
            using var deadline = new CancellationTokenSource(LongestProbe, environment.Time);
            using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, deadline.Token);
            try
            {
                var identity = await DeviceFor(driver, port, wiring).IdentifyAsync(either.Token);
                return (driver.NameFor(identity), identity);
            }
            catch (Exception error) when (error is RigFaultException or OperationCanceledException)
            {
                cancellation.ThrowIfCancellationRequested();
            }
        }

        return null;
    }

    private static IDevice DeviceFor(Driver driver, string port, RigWiring wiring) => driver switch
    {
        IMotorDriver => wiring.Motor(
            Role.Stage, new() { Driver = driver.Name, Port = port, Timeout = ReplySeconds, Min = 0, Max = 1, Home = false, CountsPerMm = 1 }),
        ILaserDriver => (IDevice)wiring.Laser(new() { Driver = driver.Name, Port = port, Timeout = ReplySeconds }),
        _ => (IDevice)wiring.Detector(Role.Detector, new() { Driver = driver.Name, Port = port, Timeout = ReplySeconds }, () => 0),
    };
}
