using System.IO.Ports;
using LensScanner.Devices.Wire;

namespace LensScanner.Devices.Rigs;

/// <summary>A driver for a controller on a serial port, or on TCP.</summary>
/// <param name="kind">What to call the controller in a sentence, such as "GRBL controller".</param>
/// <param name="baud">The maker's factory setting.</param>
internal abstract class SerialDriver(string name, string kind, int baud) : Driver(name)
{
    public string Kind => kind;

    public int Baud => baud;

    public virtual Handshake Handshake => Handshake.None;

    /// <summary>Whether its numbers are written as text, which a locale could change.</summary>
    public virtual bool IsText => true;

    public override string? CheckPort(string port) =>
        port.Contains("://", StringComparison.Ordinal) && !TcpPort.TryParse(port, out _) ? "must have the form tcp://host:port" : null;

    /// <summary>The driver for a controller that answered this one's probe. It differs where several speak one protocol.</summary>
    public virtual string NameFor(DeviceIdentity identity) => Name;
}
