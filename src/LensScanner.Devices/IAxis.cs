namespace LensScanner.Devices;

/// <summary>A linear axis. Positions are in mm on the bench's scale, after the rig file's offset and sign.</summary>
internal interface IAxis
{
    /// <summary>Homes the axis if its controller does not know where it is.</summary>
    Task ReferenceAsync(CancellationToken cancellation);

    /// <summary>Moves, and returns only when the axis is truly still. Cancelling stops the motion.</summary>
    /// <returns>The position that the controller reports, which may differ from the target by part of a step.</returns>
    Task<double> MoveToAsync(double position, CancellationToken cancellation);

    /// <summary>Asks the controller where it is. Throws if it has lost its reference since the last move.</summary>
    Task<double> ReadPositionAsync(CancellationToken cancellation);

    /// <summary>Stops any motion. May be called while another call is under way.</summary>
    Task StopAsync(CancellationToken cancellation);
}
