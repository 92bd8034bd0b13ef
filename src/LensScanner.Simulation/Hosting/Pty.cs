using System.Runtime.InteropServices;
using System.Text;
using LensScanner.Simulation.Wire;
using Microsoft.Win32.SafeHandles;

namespace LensScanner.Simulation.Hosting;

/// <summary>A Linux pseudo-terminal, with a simulated controller's cable at its master end.</summary>
internal sealed partial class Pty : IPlug, IDisposable
{
    // O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC. A child process that inherited a descriptor would keep a closed pty alive.
    private const int OpenFlags = 0x2 | 0x100 | 0x800 | 0x80000;
    private const short Readable = 0x1;
    private const int PollMilliseconds = 50;

    private readonly Lock _sync = new();
    private readonly int _master;

    /// <summary>Held open, because the master fails with EIO whenever no one has the other end. It also keeps the pty's number taken.</summary>
    private readonly SafeFileHandle _slave;
    private volatile bool _isPulled;

    public Pty(Cable cable)
    {
        var (name, termios) = (new byte[128], new byte[256]);
        _master = Checked(posix_openpt(OpenFlags));
        Checked(grantpt(_master) | unlockpt(_master) | -ptsname_r(_master, name, (nuint)name.Length));
        Path = Encoding.ASCII.GetString(name).Split('\0')[0];
        var descriptor = Checked(open(Path, OpenFlags));
        _slave = new(descriptor, ownsHandle: true);

        // Raw, or the controller would hear its own replies echoed.
        Checked(tcgetattr(descriptor, termios));
        cfmakeraw(termios);
        Checked(tcsetattr(descriptor, 0, termios));
        new Thread(() => Listen(cable)) { IsBackground = true, Name = $"Simulator on {Path}" }.Start();
    }

    public static bool IsSupported => OperatingSystem.IsLinux() && File.Exists("/dev/ptmx");

    public string Path { get; }

    /// <summary>What does not fit is lost, as on a serial line that no one reads.</summary>
    public void Deliver(byte[] bytes)
    {
        lock (_sync)
        {
            _ = _isPulled ? 0 : write(_master, bytes, (nuint)bytes.Length);
        }
    }

    public void Pull() => _isPulled = true;

    public void Dispose()
    {
        Pull();
        _slave.Dispose();
    }

    private static int Checked(int result) =>
        result >= 0 ? result : throw new IOException($"A pty could not be made: {Marshal.GetLastPInvokeErrorMessage()}.");

    private void Listen(Cable cable)
    {
        var buffer = new byte[1024];
        var request = new PollRequest { Descriptor = _master, Wanted = Readable };
        while (!_isPulled)
        {
            if (poll(ref request, 1, PollMilliseconds) > 0 && read(_master, buffer, (nuint)buffer.Length) is > 0 and var count)
            {
                cable.Receive(this, buffer.AsSpan(0, (int)count));
            }
        }

        lock (_sync)
        {
            _ = close(_master);
        }
    }

    [LibraryImport("libc", SetLastError = true)]
    private static partial int posix_openpt(int flags);

    [LibraryImport("libc", SetLastError = true)]
    private static partial int grantpt(int descriptor);

    [LibraryImport("libc", SetLastError = true)]
    private static partial int unlockpt(int descriptor);

    [LibraryImport("libc", SetLastError = true)]
    private static partial int ptsname_r(int descriptor, [Out] byte[] name, nuint length);

    [LibraryImport("libc", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int open(string path, int flags);

    [LibraryImport("libc", SetLastError = true)]
    private static partial int tcgetattr(int descriptor, [Out] byte[] termios);

    [LibraryImport("libc", SetLastError = true)]
    private static partial int tcsetattr(int descriptor, int when, [In] byte[] termios);

    [LibraryImport("libc")]
    private static partial void cfmakeraw([In, Out] byte[] termios);

    [LibraryImport("libc")]
    private static partial int poll(ref PollRequest request, nuint count, int milliseconds);

    [LibraryImport("libc")]
    private static partial nint read(int descriptor, [Out] byte[] buffer, nuint count);

    [LibraryImport("libc")]
    private static partial nint write(int descriptor, [In] byte[] buffer, nuint count);

    [LibraryImport("libc")]
    private static partial int close(int descriptor);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Wanted;
        public short Happened;
    }
}
