namespace LensScanner.Devices.Rigs;

/// <summary>Finds out what is on a serial port by asking it to identify itself in each driver's protocol. Nothing is told to move.</summary>
internal static class PortProbe
{
    private const double ReplySeconds = 0.3;

    /// <summary>Longer than an Arduino takes to restart.</summary>
    private static readonly TimeSpan LongestProbe = TimeSpan.FromSeconds(3.5);

    /// <summary>GRBL is first, because another protocol at another baud rate could reach it as the byte that toggles its laser.</summary>
    private static readonly string[] Candidates =
        [Drivers.Grbl, Drivers.Zaber, Drivers.Kdc101, Drivers.Kpa101, Drivers.ConexPsd, Drivers.Smc100, Drivers.ConexCc];

    /// <returns>The driver to which it answers at the maker's baud rate and address, and what it says; or null.</returns>
    public static async Task<(string Driver, DeviceIdentity Identity)?> FindAsync(string port, RigEnvironment environment, CancellationToken cancellation)
    {
        foreach (var driver in Candidates)
        {
            using var wiring = new RigWiring(environment);
            using var deadline = new CancellationTokenSource(LongestProbe, environment.Time);
            using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, deadline.Token);
            try
            {
                var identity = await DeviceFor(driver, port, wiring).IdentifyAsync(either.Token);

                // Behind a serial device server the two Newport controllers differ only in name.
                return (driver == Drivers.Smc100 && identity.Description.Contains("CONEX", StringComparison.Ordinal) ? Drivers.ConexCc : driver, identity);
            }
            catch (Exception error) when (error is RigFaultException or OperationCanceledException)
            {
                cancellation.ThrowIfCancellationRequested();
            }
        }

        return null;
    }

    private static IDevice DeviceFor(string driver, string port, RigWiring wiring) => driver is Drivers.ConexPsd or Drivers.Kpa101
        ? (IDevice)wiring.Detector(Role.Detector, new() { Driver = driver, Port = port, Timeout = ReplySeconds }, () => 0)
        : wiring.Motor(Role.Stage, new() { Driver = driver, Port = port, Timeout = ReplySeconds, Min = 0, Max = 1, Home = false, CountsPerMm = 1 });
}
