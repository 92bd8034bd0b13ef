namespace LensScanner.Devices;

/// <summary>A switch for the laser. It is a convenience and never a safety interlock.</summary>
internal interface ILaser
{
    Task SwitchAsync(bool on, CancellationToken cancellation);
}
