using System.Security.Cryptography;
using System.Text.Json;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Sensors;
using LensScanner.Metrology;
using LensScanner.Metrology.Calibration;

namespace LensScanner.Acquisition.Flow;

/// <summary>A model to and from the text of its file.</summary>
internal sealed record ModelFormat(Func<Transducer, string> Write, Func<string, Transducer> Read);

/// <summary>That a model was put to use in place of the rig file's, or was given up for it again.</summary>
/// <param name="Model">The text of its file. Null for the rig file's.</param>
/// <param name="Basis">A fingerprint of the rig file's model and sensors at the time.</param>
internal sealed record ModelChoice(DateTimeOffset Time, FlowModelSource Source, string? Description, string? Model, IReadOnlyList<InputScale> Conditions, string Basis);

/// <summary>
/// Which model gives the flow: the rig file's, or one that was put to use since. The choice is stored. It lapses when the rig file's
/// model or sensors change, so that an edit of the file is never passed over, and a calibration never meets another sensor.
/// </summary>
internal sealed class ModelKeeper
{
    private readonly FlowStore _store;
    private readonly IReadOnlyList<SensorSettings> _sensors;
    private readonly FlowSettings _settings;
    private readonly ModelFormat? _format;
    private readonly string _basis;
    private readonly Lock _gate = new();

    public ModelKeeper(FlowStore store, FlowModel? ofRigFile, IReadOnlyList<SensorSettings> sensors, FlowSettings settings, ModelFormat? format)
    {
        _store = store;
        _sensors = sensors;
        _settings = settings;
        _format = format;
        OfRigFile = ofRigFile;
        Current = ofRigFile;
        _basis = Fingerprint();
        Restore();
    }

    public event Action? Changed;

    public FlowModel? OfRigFile { get; }

    public FlowModel? Current { get; private set; }

    /// <summary>Null while the rig file's model is in use.</summary>
    public ModelChoice? Choice { get; private set; }

    public IReadOnlyList<Warning> Warnings { get; private set; } = [];

    /// <summary>The type that an adjustment starts from: the rig file's model, or else the one in use. An assembly cannot be adjusted.</summary>
    public FlowModel? Adjustable => (OfRigFile ?? Current) is { Transducer.Characteristics.Count: 1 } type ? type : null;

    private ModelFormat Format => _format ?? throw new InvalidOperationException("This meter has no format for models.");

    /// <summary>The flow comes from this model from now on, also after a restart.</summary>
    /// <exception cref="RigFileException">The model takes what no sensor gives, or does not give a flow.</exception>
    public void Use(Transducer transducer, IReadOnlyList<InputScale> conditions, FlowModelSource source, string description, DateTimeOffset now)
    {
        if (transducer.Synthetic && !_store.IsSimulated)
        {
            throw new BadInputException("The model was fitted to simulated points, and cannot add to a real volume.");
        }

        var model = Wire(transducer, conditions);
        Change(new(now, source, description, Format.Write(transducer), conditions, _basis), model);
    }

    /// <summary>Goes back to the rig file's model.</summary>
    public void Revert(DateTimeOffset now) => Change(new(now, FlowModelSource.RigFile, null, null, [], _basis), OfRigFile);

    private void Change(ModelChoice choice, FlowModel? model)
    {
        lock (_gate)
        {
            _store.Add(choice);
            Current = model;
            Choice = choice.Model is null ? null : choice;
            Warnings = [];
            Changed?.Invoke();
        }
    }

    private void Restore()
    {
        if (_store.LastChoice is not { Model: { } text } choice)
        {
            return;
        }

        if (choice.Basis != _basis)
        {
            Warnings = [new("model-lapsed", Invariant(
                $"The model selected on {choice.Time:yyyy-MM-dd} no longer applies, because the rig file's model or sensors have changed since."))];
            return;
        }

        Current = Wire(Format.Read(text), choice.Conditions);
        Choice = choice;
    }

    private FlowModel Wire(Transducer transducer, IReadOnlyList<InputScale> conditions) => new(transducer, _sensors, _settings.Cutoff) { Conditions = conditions };

    /// <summary>Of what decides a flow's value. A port, a period or an uncertainty may change, and so may the room's sensors.</summary>
    private string Fingerprint()
    {
        // The simulated model is fitted at each start, so its last digits depend on the machine.
        var characteristics = _settings.Model == FlowSettings.SimulatedModel ? [] : OfRigFile?.Transducer.Characteristics ?? [];
        var coefficients = characteristics.SelectMany(one => one.Polynomial.Coefficients.Concat(one.Correction?.Coefficients ?? []));
        var readings = _sensors.Where(sensor => !sensor.Ambient || _sensors.All(other => other.Ambient)).SelectMany(sensor => sensor.Readings.Select(reading =>
            Invariant($"{reading.Name} {sensor.Driver} {reading.Of} {reading.Gain} {reading.Offset} {reading.Unit} {reading.CompensateWith}")));
        object[] parts = [OfRigFile is null, coefficients.ToArray(), readings.Order(StringComparer.Ordinal).ToArray()];
        return Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(parts)));
    }
}
