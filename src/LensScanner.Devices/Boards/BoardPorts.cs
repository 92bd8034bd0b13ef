using System.ComponentModel;
using System.Device.I2c;
using System.Globalization;

namespace LensScanner.Devices.Boards;

/// <summary>The I²C buses of a Linux board, by the names that a rig file gives them.</summary>
internal static class BoardPorts
{
    private const string I2cPrefix = "/dev/i2c-";

    public static bool IsI2c(string port) => NumberAfter(I2cPrefix, port) is not null;

    /// <param name="port">Such as <c>/dev/i2c-1</c>.</param>
    /// <exception cref="IOException">With a message that says what to fix.</exception>
    public static I2cDevice OpenI2c(string port, int address) => NumberAfter(I2cPrefix, port) is { } bus && File.Exists(port)
        ? I2cDevice.Create(new(bus, address))
        : throw new IOException("there is no such I²C bus; check its name and that I²C is enabled");

    /// <summary>The bindings have no one exception for a chip that is absent, forbidden or silent.</summary>
    public static bool IsFailure(Exception error) => error is IOException or TimeoutException or UnauthorizedAccessException or Win32Exception
        or InvalidOperationException or NotSupportedException or DllNotFoundException or ArgumentException;

    private static int? NumberAfter(string prefix, string port) =>
        port.StartsWith(prefix, StringComparison.Ordinal)
        && int.TryParse(port.AsSpan(prefix.Length), NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : null;
}
