using System.Reflection;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Threading.Channels;
using LensScanner.Devices.Rigs;
using Serilog;
using static System.FormattableString;

namespace LensScanner.Devices.Tracing;

/// <summary>
/// Records every byte to and from a rig's devices, as one line of JSON for each transfer. The file is written by a task of its own, so
/// a slow or full disk can neither delay a stop nor fail a scan.
/// </summary>
internal sealed partial class WireTrace : IDisposable
{
    /// <summary>A serial rig takes days to write this much, and an analog PSD a few hours.</summary>
    public const long UsualLimit = 1L << 30;

    private const string Opening = """{"t":0,"event":"trace",""";

    /// <summary>Minutes of traffic. A disk that is this far behind has stopped.</summary>
    private const int MostWaiting = 500_000;

    private readonly Channel<TraceEntry> _entries = Channel.CreateBounded<TraceEntry>(new BoundedChannelOptions(MostWaiting) { SingleReader = true });
    private readonly TimeProvider _time;
    private readonly ILogger _log;
    private readonly long _started;
    private readonly Task _writing;
    private RigSettings? _described;

    /// <param name="output">Disposed here.</param>
    /// <param name="limit">In bytes.</param>
    public WireTrace(Stream output, TimeProvider time, ILogger log, long limit = UsualLimit)
    {
        _time = time;
        _log = log;
        _started = time.GetTimestamp();
        var version = typeof(WireTrace).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion;
        var note = Invariant($"LensScanner {version} on {RuntimeInformation.OSDescription}, {RuntimeInformation.RuntimeIdentifier}, {time.GetUtcNow():u}");
        Add(new(0, TraceEvent.Trace) { Version = TraceEntry.CurrentVersion, Note = note });
        _writing = Task.Run(() => WriteAsync(output, limit));
    }

    private double Seconds => Math.Round(_time.GetElapsedTime(_started).TotalSeconds, 6);

    /// <summary>Starts a file. It replaces an earlier trace, and no other file.</summary>
    /// <exception cref="IOException">With a message that says why not.</exception>
    public static WireTrace Create(string path, TimeProvider time, ILogger log)
    {
        if (Directory.Exists(path))
        {
            throw new IOException("it is a folder.");
        }

        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);

        // Unshared, so that a second command cannot replace a trace that is being written.
        var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        try
        {
            if (!file.CanSeek || (file.Length > 0 && !BeginsAsTrace(file)))
            {
                throw new IOException("it already exists, and is not a trace.");
            }

            file.SetLength(0);
            return new(file, time, log);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Records the settings that the drivers were given, without any password in an address.</summary>
    public void Describe(RigSettings settings)
    {
        if (!ReferenceEquals(Interlocked.Exchange(ref _described, settings), settings))
        {
            Add(new(Seconds, TraceEvent.Rig) { Settings = JsonNode.Parse(UserInAddress().Replace(RigFile.ToJson(settings), "")) });
        }
    }

    public void Record(string device, TraceEvent what, ReadOnlySpan<byte> bytes) => Add(new TraceEntry(Seconds, what, device).With(bytes));

    public void Note(string device, TraceEvent what, string? note = null) => Add(new(Seconds, what, device) { Note = note });

    /// <summary>Writes what is still waiting.</summary>
    public void Dispose()
    {
        _entries.Writer.TryComplete();
        _writing.Wait(TimeSpan.FromSeconds(10));
    }

    private static bool BeginsAsTrace(FileStream file)
    {
        var start = new byte[Opening.Length];
        file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return Encoding.ASCII.GetString(start) == Opening;
    }

    [GeneratedRegex("""(?<=://)[^/"]*@""")]
    private static partial Regex UserInAddress();

    private void Add(TraceEntry entry)
    {
        // A trace with a hole in it could not be replayed, so it ends here.
        if (!_entries.Writer.TryWrite(entry) && _entries.Writer.TryComplete())
        {
            _log.Warning("The trace has ended, because its disk cannot keep up");
        }
    }

    private async Task WriteAsync(Stream output, long limit)
    {
        try
        {
            await using var file = output;
            long written = 0;
            await foreach (var entry in _entries.Reader.ReadAllAsync())
            {
                var isFull = written >= limit;
                var line = Encoding.UTF8.GetBytes((isFull ? new(entry.T, TraceEvent.Full) : entry).ToLine() + "\n");
                file.Write(line);
                written += line.Length;
                if (isFull)
                {
                    _log.Warning("The trace has ended at its limit of {Limit} MB", limit >> 20);
                    break;
                }

                // So that it is whole up to the last moment, even if the process is killed.
                if (_entries.Reader.Count == 0)
                {
                    file.Flush();
                }
            }
        }
        catch (IOException error)
        {
            _log.Warning("The trace has ended, because it cannot be written: {Cause}", error.Message);
        }
        finally
        {
            _entries.Writer.TryComplete();
        }
    }
}
