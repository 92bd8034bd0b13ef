using LensScanner.Simulation.Wire;

namespace LensScanner.Simulation.Hosting;

/// <summary>Where another program can reach a simulated controller.</summary>
internal interface IOutlet : IDisposable
{
    /// <summary>As a rig file names it.</summary>
    string Port { get; }
}

/// <summary>A symbolic link to a pty. Like a USB adapter's name, it vanishes with the cable and comes back leading to a new device.</summary>
internal sealed class PtyOutlet : IOutlet
{
    private const int MostKept = 16;

    private readonly Cable _cable;

    /// <summary>
    /// The newest last. After a silent unplugging the one before it stays open, so that the host's port goes on claiming to be.
    /// Older ones keep their numbers, which the host has laid claim to, from going to another simulator.
    /// </summary>
    private readonly List<Pty> _ptys = [];

    public PtyOutlet(Cable cable, string link)
    {
        (_cable, Port) = (cable, link);
        if (Path.Exists(link) && new FileInfo(link).LinkTarget is null)
        {
            throw new IOException($"{link} is in the way of the simulator's port.");
        }

        Plug();
        cable.Unplugged += Unlink;
        cable.Replugged += Replug;
    }

    public string Port { get; }

    /// <summary>The cable is to be disposed first, so that it raises no more events.</summary>
    public void Dispose()
    {
        Unlink();
        _ptys.ForEach(pty => pty.Dispose());
    }

    private void Unlink()
    {
        if (new FileInfo(Port).LinkTarget is not null)
        {
            File.Delete(Port);
        }
    }

    private void Replug()
    {
        try
        {
            Plug();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Its folder has gone. To the host, the cable was never put back.
        }
    }

    private void Plug()
    {
        _ptys.ElementAtOrDefault(^2)?.Pull();
        if (_ptys.Count == MostKept)
        {
            _ptys[0].Dispose();
            _ptys.RemoveAt(0);
        }

        var current = new Pty(_cable);
        _ptys.Add(current);
        _cable.TryPlug(current);
        Unlink();
        File.CreateSymbolicLink(Port, current.Path);
    }
}
