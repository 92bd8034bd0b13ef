namespace LensScanner.Devices.Boards;

/// <summary>A GPIO line that is claimed as an output. Disposing releases it, and what its level is then depends on the board.</summary>
internal interface IGpioLine : IDisposable
{
    /// <summary>Its chip's name and label.</summary>
    string Chip { get; }

    /// <summary>What a user should know about this line on this board, or null.</summary>
    string? Caution { get; }

    /// <exception cref="IOException">The chip has gone, or does not answer.</exception>
    void Set(bool high);
}
