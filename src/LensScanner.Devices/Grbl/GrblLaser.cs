namespace LensScanner.Devices.Grbl;

/// <summary>A laser on GRBL's flood coolant output, which unlike the spindle's does not depend on the motion mode.</summary>
internal sealed class GrblLaser(GrblController controller) : ILaser, IDevice
{
    public Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation) => controller.IdentifyAsync(cancellation);

    public async Task SwitchAsync(bool on, CancellationToken cancellation)
    {
        if (on)
        {
            // A controller that can home starts locked, and refuses M8. Its axes stay unreferenced here until they have homed.
            if (!controller.State.IsHomed && controller.State.Alarm is null && (await controller.ReportAsync(cancellation)).IsLocked)
            {
                await controller.SendAsync("$X", cancellation);
            }

            await controller.SendAsync("M8", cancellation);
            return;
        }

        if (!controller.HasAnswered)
        {
            return;
        }

        // M9 waits for queued motion and is refused in an alarm. A reset drops the output whatever the state.
        try
        {
            if (!controller.IsBusyOrAlarmed)
            {
                await controller.CommandLineAsync("M9", cancellation);
                return;
            }
        }
        catch (RigFaultException fault)
        {
            controller.Context.Log.Debug("Resetting to switch the laser off: {Cause}", fault.Message);
        }

        await controller.HaltAsync(evenIfIdle: true, cancellation);
    }
}
