using LensScanner.Devices.Motion;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Wire;
using static System.FormattableString;

namespace LensScanner.Devices.Grbl;

/// <summary>One axis of a GRBL controller, in machine coordinates. Its position is a count of steps sent, not a measurement.</summary>
internal sealed class GrblMotor(GrblController controller, AxisSettings settings) : IMotor, ICoordinatedMotor
{
    /// <summary>The work offset comes with at least every 30th report, and is needed twice.</summary>
    private const int MostReportsForOffset = 100;

    private readonly int _index = GrblScale.AxisLetters.IndexOf(settings.Axis ?? "X", StringComparison.Ordinal);
    private int _acceptedAtRestart = -1;
    private (int Restarts, double Value, bool IsConfirmed) _workOffset = (-1, 0, false);

    /// <summary>Half a step, and the last digit of a report.</summary>
    public double Tolerance => 0.5 / (controller.Scale.StepsPerMm[_index] ?? Firmware.UsualStepsPerMm) + controller.Scale.Resolution;

    public double Jitter => 0;

    private GrblController Controller => controller;

    private GrblFirmware Firmware => controller.State.Firmware;

    private TimeSpan Longest => TimeSpan.FromSeconds(settings.MoveTimeout);

    public async Task<DeviceIdentity> IdentifyAsync(CancellationToken cancellation)
    {
        var identity = await controller.IdentifyAsync(cancellation);
        if (settings.Home && !controller.Scale.CanHome)
        {
            throw new RigFaultException($"{controller.Context.Subject} cannot home: {GrblErrors.HomingDisabled(Firmware)}.");
        }

        if (controller.Scale.StepsPerMm[_index] is not null || settings.Tolerance is not null)
        {
            return identity;
        }

        return identity with
        {
            Caution = Invariant($"It does not give the steps per mm of axis {GrblScale.AxisLetters[_index]}, so {Firmware.UsualStepsPerMm} ")
                + "are assumed. Check that it has this axis, and if its steps are coarser, set \"tolerance\" to one step.",
        };
    }

    public async Task<MotorStatus> PollAsync(CancellationToken cancellation)
    {
        for (var reports = 0; reports < MostReportsForOffset; reports++)
        {
            // After a limit alarm GRBL answers nothing.
            if (controller.State.Alarm is { } alarm)
            {
                return new(0, IsMoving: false, IsReferenced: false, alarm);
            }

            var report = await controller.ReportAsync(cancellation);
            if (MachinePosition(report) is { } position)
            {
                var isReferenced = settings.Home ? controller.State.IsHomed : _acceptedAtRestart == controller.State.Restarts;
                var fault = report.State is "Idle" or "Hold:0" || report.IsMoving || report.IsLocked
                    ? null
                    : $"is held in state {report.State}";
                return new(position * controller.Scale.MmPerUnit, report.IsMoving, isReferenced && !report.IsLocked, fault);
            }
        }

        throw new RigFaultException($"{controller.Context.Subject} does not report a position for axis {GrblScale.AxisLetters[_index]}.");
    }

    public Task ClearFaultAsync(CancellationToken cancellation) => controller.ClearAlarmAsync(cancellation);

    public Task StartHomingAsync(CancellationToken cancellation) => controller.HomeAsync(Longest, cancellation);

    public async Task AcceptPositionAsync(CancellationToken cancellation)
    {
        var restarts = controller.State.Restarts;
        await controller.SendAsync("$X", cancellation);
        _acceptedAtRestart = restarts;
    }

    public Task StartMoveAsync(double target, CancellationToken cancellation) => MoveAsync(WordFor(target), cancellation);

    public bool SharesControllerWith(IMotor other) => other is GrblMotor axis && axis.Controller == controller;

    public Task StartMoveTogetherAsync(double target, IMotor other, double otherTarget, CancellationToken cancellation) =>
        MoveAsync($"{WordFor(target)} {((GrblMotor)other).WordFor(otherTarget)}", cancellation);

    public Task HaltAsync(bool isUnderWay, CancellationToken cancellation) => controller.HaltAsync(evenIfIdle: isUnderWay, cancellation);

    private string WordFor(double target) => GrblScale.AxisLetters[_index] + WireText.Format(Math.Round(target, 4));

    private Task MoveAsync(string words, CancellationToken cancellation) => controller.MoveAsync($"G21 G90 G53 G0 {words}", Longest, cancellation);

    /// <summary>MPos = WPos + WCO. A garbled offset would spoil every later position, so it counts only once seen twice.</summary>
    private double? MachinePosition(GrblReport report)
    {
        if (_index < report.WorkOffset?.Length)
        {
            var value = report.WorkOffset[_index];
            _workOffset = (controller.State.Restarts, value, _workOffset.Restarts == controller.State.Restarts && _workOffset.Value == value);
        }

        return _index >= report.Position.Length ? null
            : !report.IsWorkPosition ? report.Position[_index]
            : _workOffset.IsConfirmed && _workOffset.Restarts == controller.State.Restarts ? Math.Round(report.Position[_index] + _workOffset.Value, 4)
            : null;
    }
}
