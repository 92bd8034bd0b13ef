using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace LensScanner.Devices.Tracing;

internal enum TraceEvent
{
    /// <summary>The first line of the file.</summary>
    Trace,

    /// <summary>A rig was set up. The lines that follow name its devices.</summary>
    Rig,
    Opened,
    Sent,
    Received,

    /// <summary>The port could not be opened, or it failed, or its other end went away.</summary>
    Failed,
    Closed,

    /// <summary>The file has reached its limit, and nothing more is recorded.</summary>
    Full,
}

/// <summary>One line of a trace file.</summary>
/// <param name="T">Seconds since the trace began.</param>
/// <param name="Device">The rig file's key of the first device on the port, or a sensor's description.</param>
internal sealed record TraceEntry(double T, TraceEvent Event, string? Device = null)
{
    public const int CurrentVersion = 1;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,

        // The file is read by people, and never put in a page. The default would hide GRBL's angle brackets.
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public int? Version { get; init; }

    /// <summary>The bytes, if they are all printable ASCII or line ends.</summary>
    public string? Text { get; init; }

    /// <summary>Otherwise, the bytes in hexadecimal.</summary>
    public string? Hex { get; init; }

    /// <summary>The program and the system; the port that was opened; or the cause of a failure.</summary>
    public string? Note { get; init; }

    public JsonNode? Settings { get; init; }

    [JsonIgnore]
    public byte[] Bytes => Text is not null ? Encoding.ASCII.GetBytes(Text) : Convert.FromHexString(Hex ?? "");

    /// <exception cref="JsonException">The line is no entry.</exception>
    public static TraceEntry Parse(string line) => JsonSerializer.Deserialize<TraceEntry>(line, Json) ?? throw new JsonException("It is null.");

    public TraceEntry With(ReadOnlySpan<byte> bytes)
    {
        foreach (var next in bytes)
        {
            if (next is not ((>= 0x20 and < 0x7F) or (byte)'\r' or (byte)'\n'))
            {
                return this with { Hex = Convert.ToHexString(bytes) };
            }
        }

        return this with { Text = Encoding.ASCII.GetString(bytes) };
    }

    public string ToLine() => JsonSerializer.Serialize(this, Json);
}
