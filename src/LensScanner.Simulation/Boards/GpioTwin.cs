using System.Device.Gpio;

namespace LensScanner.Simulation.Boards;

/// <summary>A GPIO chip with outputs only.</summary>
internal sealed class GpioTwin(Action<int, PinValue> changed) : GpioDriver
{
    private readonly Dictionary<int, (PinMode Mode, PinValue Level)> _pins = [];

    protected override int PinCount => 1024;

    protected override void OpenPin(int pinNumber) => _pins[pinNumber] = (PinMode.Input, PinValue.Low);

    protected override void ClosePin(int pinNumber) => _pins.Remove(pinNumber);

    protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => mode is PinMode.Input or PinMode.Output;

    protected override PinMode GetPinMode(int pinNumber) => _pins[pinNumber].Mode;

    protected override void SetPinMode(int pinNumber, PinMode mode) => Set(pinNumber, mode, Read(pinNumber));

    protected override void SetPinMode(int pinNumber, PinMode mode, PinValue initialValue) => Set(pinNumber, mode, initialValue);

    protected override PinValue Read(int pinNumber) => _pins[pinNumber].Level;

    protected override void Write(int pinNumber, PinValue value) => Set(pinNumber, GetPinMode(pinNumber), value);

    protected override WaitForEventResult WaitForEvent(int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) =>
        throw new NotSupportedException("The simulated chip has no inputs.");

    protected override void AddCallbackForPinValueChangedEvent(int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) =>
        throw new NotSupportedException("The simulated chip has no inputs.");

    protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) =>
        throw new NotSupportedException("The simulated chip has no inputs.");

    private void Set(int pin, PinMode mode, PinValue level)
    {
        _pins[pin] = (mode, level);
        if (mode == PinMode.Output)
        {
            changed(pin, level);
        }
    }
}
