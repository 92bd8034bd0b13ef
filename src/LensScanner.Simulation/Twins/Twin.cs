using System.Text;

namespace LensScanner.Simulation.Twins;

/// <summary>A simulated controller, which knows its host only through bytes. It is always called under the bench's lock.</summary>
internal abstract class Twin
{
    /// <summary>Raised with each whole reply.</summary>
    public event Action<byte[]>? Sent;

    public abstract void Receive(byte next);

    /// <summary>Restarts, as after a dip in its power.</summary>
    public abstract void Reboot();

    /// <summary>Lets a host's locale into the numbers of a reply, where it has any.</summary>
    public virtual byte[] Respell(byte[] reply, string from, string to) => reply;

    protected void Send(byte[] reply) => Sent?.Invoke(reply);
}

/// <summary>A controller that reads and writes lines of text.</summary>
internal abstract class TextTwin : Twin
{
    protected const int LongestLine = 79;
    private readonly StringBuilder _line = new();

    public override void Receive(byte next)
    {
        if (next is (byte)'\n' or (byte)'\r')
        {
            var text = _line.ToString();
            _line.Clear();
            Execute(text);
        }
        else if (_line.Length <= LongestLine)
        {
            _line.Append((char)next);
        }
    }

    public override byte[] Respell(byte[] reply, string from, string to) =>
        Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(reply).Replace(from, to, StringComparison.Ordinal));

    protected abstract void Execute(string command);

    protected void DropPartLine() => _line.Clear();

    protected void Say(string reply) => Send(Encoding.ASCII.GetBytes(reply + "\r\n"));
}
