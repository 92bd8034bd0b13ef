namespace LensScanner.Devices;

/// <summary>The rig failed. The message is one sentence, for the user, that names the device and the cause.</summary>
internal class RigFaultException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>
    /// Whether <see cref="Rigs.IRig.PrepareAsync"/> can be expected to put things right, as after a lost link or a
    /// reboot. A stall or a tripped limit switch needs a person.
    /// </summary>
    public bool IsRecoverable { get; init; }

    /// <summary>Whether a link could not be made in the time that it is given. Trying again at once is no use, but waiting may be.</summary>
    public bool IsOutOfReach { get; init; }

    /// <summary>Whether an axis stalled, met a limit switch or never came to rest. Nothing may move until a person has looked.</summary>
    public bool IsMechanical { get; init; }
}
