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
    private readonly Cable cable;
    private Pty? current;

    /// <summary>Kept open after a silent unplugging, so that the host's port goes on claiming to be open.</summary>
    private Pty? previous;

    public PtyOutlet(Cable cable, string link)
    {
        (this.cable, Port) = (cable, link);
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
        current?.Pull();
        previous?.Pull();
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
        previous?.Pull();
        (previous, current) = (current, new(cable));
        cable.TryPlug(current);
        Unlink();
        File.CreateSymbolicLink(Port, current.Path);
    }
}
