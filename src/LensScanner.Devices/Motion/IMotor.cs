namespace LensScanner.Devices.Motion;

/// <summary>One axis as its controller sees it, in mm on the controller's scale. <see cref="Axis"/> believes none of it unchecked.</summary>
internal interface IMotor : IDevice
{
    /// <summary>How far from its target a finished move may be.</summary>
    double Tolerance { get; }

    /// <summary>How far two honest positions of a resting axis may differ: nil for a stepper, a few counts for a servo.</summary>
    double Jitter { get; }

    Task<MotorStatus> PollAsync(CancellationToken cancellation);

    /// <summary>Clears the fault that an earlier run left in the controller.</summary>
    Task ClearFaultAsync(CancellationToken cancellation);

    /// <summary>May return before the axis has moved.</summary>
    Task StartHomingAsync(CancellationToken cancellation);

    /// <summary>Makes the present position the reference, for an axis that cannot home.</summary>
    Task AcceptPositionAsync(CancellationToken cancellation);

    /// <summary>May return before the axis has moved.</summary>
    Task StartMoveAsync(double target, CancellationToken cancellation);

    /// <summary>Sends one stop, without waiting for any other exchange or for the axis to brake.</summary>
    /// <param name="isUnderWay">Whether a move has yet to be seen to arrive. A controller that calls itself idle may then be wrong.</param>
    Task HaltAsync(bool isUnderWay, CancellationToken cancellation);
}

/// <param name="Fault">Something that needs a person, as the rest of a sentence about the axis: "has stalled".</param>
/// <param name="IsAtLimit">No fault by itself, because an axis may rest on its switch at home.</param>
internal readonly record struct MotorStatus(double Position, bool IsMoving, bool IsReferenced, string? Fault = null, bool IsAtLimit = false);
