using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;
using static System.FormattableString;

namespace LensScanner.Devices.Boards;

/// <summary>
/// An output through version 2 of the kernel's GPIO character device (linux/gpio.h, since Linux 5.10). The request carries the first level,
/// so the line never shows the other one. The structures are laid out alike on every processor.
/// </summary>
internal sealed class KernelGpioLine : IGpioLine
{
    private const uint GetChipInfo = 0x8044B401;
    private const uint GetLineInfo = 0xC100B405;
    private const uint GetLine = 0xC250B407;
    private const uint SetValues = 0xC010B40F;
    private const ulong OutputFlag = 1 << 3;
    private const uint OutputValuesAttribute = 2;
    private const int NameLength = 32;
    private const int Ebusy = 16;
    private const int Einval = 22;

    private readonly SafeFileHandle _line;

    private KernelGpioLine(SafeFileHandle line) => _line = line;

    public required string Chip { get; init; }

    public string? Caution { get; init; }

    /// <param name="port">Such as <c>/dev/gpiochip0</c> or <c>label:pinctrl-rp1</c>.</param>
    /// <exception cref="IOException">With a message that says what to fix.</exception>
    public static KernelGpioLine Claim(string port, int pin, bool high)
    {
        var present = GpioChip.Present();
        var chip = Find(port, present);
        if (pin >= chip.Lines)
        {
            throw new IOException(Invariant($"that chip has only the lines 0 to {chip.Lines - 1}"));
        }

        using var handle = Open(chip.Path);
        var request = Request(pin, high);
        if (Ioctl(handle, GetLine, request) < 0)
        {
            throw new IOException(Marshal.GetLastPInvokeError() switch
            {
                Ebusy => $"it is in use by {ConsumerOf(handle, pin)}",
                Einval => "the kernel refused it as an output; Linux 5.10 or later is needed",
                var errno => Marshal.GetPInvokeErrorMessage(errno),
            });
        }

        // The field "fd" of struct gpio_v2_line_request.
        return new(new(BitConverter.ToInt32(request, 588), ownsHandle: true))
        {
            Chip = $"{chip.Path} ({chip.Label})",
            Caution = RaspberryPi.Caution(chip, present, ReadIfThere),
        };
    }

    public static GpioChip ReadChip(string path)
    {
        // struct gpiochip_info: name, label, lines.
        var info = new byte[2 * NameLength + sizeof(uint)];
        using var handle = Open(path);
        Require(Ioctl(handle, GetChipInfo, info));
        return new(path, Text(info, NameLength), BitConverter.ToInt32(info, 2 * NameLength));
    }

    public void Set(bool high)
    {
        // struct gpio_v2_line_values: bits, mask.
        byte[] values = [.. BitConverter.GetBytes(high ? 1UL : 0UL), .. BitConverter.GetBytes(1UL)];
        Require(Ioctl(_line, SetValues, values));
    }

    public void Dispose() => _line.Dispose();

    private static GpioChip Find(string port, List<GpioChip> present)
    {
        if (!OperatingSystem.IsLinux())
        {
            throw new IOException("GPIO needs Linux");
        }

        if (GpioChip.LabelIn(port) is { } label)
        {
            return GpioChip.WithLabel(label, present);
        }

        return File.Exists(port) ? ReadChip(port) : throw new IOException($"there is no such GPIO chip; {GpioChip.Describe(present)}");
    }

    /// <summary>struct gpio_v2_line_request, for one line with one attribute.</summary>
    private static byte[] Request(int pin, bool high)
    {
        var request = new byte[592];
        Put(0, (uint)pin); // offsets[0]
        "lensscanner"u8.CopyTo(request.AsSpan(256)); // consumer
        Put(288, OutputFlag); // config.flags
        Put(296, 1U); // config.num_attrs
        Put(320, OutputValuesAttribute); // config.attrs[0].attr.id
        Put(328, high ? 1UL : 0UL); // config.attrs[0].attr.values
        Put(336, 1UL); // config.attrs[0].mask
        Put(560, 1U); // num_lines
        return request;

        void Put<T>(int offset, T value)
            where T : struct => MemoryMarshal.Write(request.AsSpan(offset), in value);
    }

    private static string ConsumerOf(SafeFileHandle chip, int pin)
    {
        // struct gpio_v2_line_info: name, consumer, offset and more.
        var info = new byte[256];
        BitConverter.GetBytes(pin).CopyTo(info, 2 * NameLength);
        var consumer = Ioctl(chip, GetLineInfo, info) < 0 ? "" : Text(info, NameLength);
        return consumer.Length > 0 ? $"\"{consumer}\"" : "another program, or the kernel";
    }

    private static SafeFileHandle Open(string path)
    {
        try
        {
            return File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new IOException("this user may not open the chip; join the group that owns it (gpio on a Raspberry Pi)", error);
        }
    }

    private static string? ReadIfThere(string path)
    {
        try
        {
            return File.ReadAllText(path).Trim();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static string Text(byte[] bytes, int offset) => Encoding.UTF8.GetString(bytes, offset, NameLength).Split('\0')[0];

    private static void Require(int result)
    {
        if (result < 0)
        {
            throw new IOException(Marshal.GetLastPInvokeErrorMessage());
        }
    }

    [DllImport("libc", EntryPoint = "ioctl", SetLastError = true)]
    private static extern int Ioctl(SafeFileHandle file, nuint request, [In, Out] byte[] argument);
}
