namespace LensScanner.Devices;

/// <summary>A sound controller refuses something until its axes have homed. Preparing the rig homes them, where they can home.</summary>
internal sealed class NotHomedException(string message) : RigFaultException(message);
