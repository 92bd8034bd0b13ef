using LensScanner.Devices.Sensors;
using LensScanner.Metrology;
using LensScanner.Metrology.Calibration;

namespace LensScanner.Acquisition.Flow;

/// <summary>Hands a meter's captured points to the fitter of <c>transducer fit</c> or <c>transducer adjust</c>.</summary>
internal sealed class CaptureFitter(FlowMeter meter)
{
    private const string Source = "The table of captured points";

    /// <summary>
    /// An influence is fitted if it spans this part of its absolute value, such as 9 K or 3 kPa. Over less, its effect of half that on
    /// the flow is hardly told from the points' scatter.
    /// </summary>
    private const double LeastVariation = 0.03;

    /// <summary>How far an influence that was not fitted may stray, as a part of its absolute value. The flow changes by about 0.15 %.</summary>
    private const double AllowedDrift = 0.003;

    /// <summary>A point is suspect if it is this many U from the model of the others. Good points stay well within it.</summary>
    private const double SuspectDistance = 3;

    /// <summary>With fewer, the others cannot outvote a point.</summary>
    private const int LeastPointsToSuspect = 5;

    /// <summary>Each costs a fit, so of a long table only those with the largest residuals are tried.</summary>
    private const int MostPointsTried = 16;

    private readonly List<CapturedPoint> _points = meter.Captures();
    private readonly IReadOnlyList<SensorReading> _readings = meter.Readings;

    /// <exception cref="BadInputException">The points do not give a model.</exception>
    public CaptureFit Run(FlowFitRequest request)
    {
        if (_points.Count == 0)
        {
            throw new BadInputException("No points have been captured.");
        }

        var result = request.Method == FlowFitMethod.Adjust ? Adjust(request) : Fit(request);

        // The fitter's own remark on an outlier would name the same point again.
        return result.Suspect is not { } suspect ? result : result with
        {
            Warnings =
            [
                new("outlier", $"{result.Samples.Place(suspect)} lies far from the curve through the other points. Remove it, or capture it again."),
                .. result.Warnings.Where(warning => warning.Code != "outlier"),
            ],
        };
    }

    private static int? FindSuspect(Samples samples, Characteristic ofAll, Func<Samples, Characteristic> model)
    {
        if (samples.Count < LeastPointsToSuspect)
        {
            return null;
        }

        var all = Enumerable.Range(0, samples.Count).ToList();
        var worst = all.OrderByDescending(point => Distance(ofAll, point)).Take(MostPointsTried)
            .Select(point => (Point: point, Distance: DistanceFromOthers(point))).MaxBy(tried => tried.Distance);
        return worst.Distance > SuspectDistance ? worst.Point : null;

        double Distance(Characteristic from, int point)
        {
            var expected = from.QuantityAt(samples.Point(point));
            return Math.Abs(samples.Output.Values[point] - expected.Value) / expected.ExpandedUncertainty;
        }

        double DistanceFromOthers(int point)
        {
            try
            {
                return Distance(model(samples.Subset(all.FindAll(other => other != point))), point);
            }
            catch (BadInputException)
            {
                // The others give no model without it.
                return 0;
            }
        }
    }

    /// <summary>The density of the air goes with these. Null for a reading of another kind.</summary>
    private static UnitConversion? ToAbsolute(SensorReading reading) => reading.Settings.Of switch
    {
        Channel.Temperature => UnitConversion.Between(reading.Unit, "K"),
        Channel.Pressure => UnitConversion.Between(reading.Unit, "Pa"),
        _ => null,
    };

    private CaptureFit Adjust(FlowFitRequest request)
    {
        if (request.Inputs is not null || request.UReference is not null)
        {
            throw new BadInputException("An adjustment keeps its type's inputs and reference uncertainty, so neither can be given.");
        }

        var model = meter.Models.Adjustable
            ?? throw new BadInputException("There is no model to adjust: the rig has none, or an assembly. Fit a new one to the points.");
        var type = model.Transducer.Characteristics[0] with { Synthetic = meter.IsSimulated };
        var samples = ToSamples([.. type.Inputs.Select(input => Column(input.Name, input.Unit))], type.Output.Name, type.Output.Unit);
        var adjustment = UnitAdjustment.Fit(type, samples);
        return new(adjustment.Unit, samples, adjustment.Warnings)
        {
            Adjustment = adjustment,
            Points = _points,
            Conditions = model.Conditions,
            Suspect = FindSuspect(samples, adjustment.Unit, others => UnitAdjustment.Fit(type, others).Unit),
        };
    }

    private CaptureFit Fit(FlowFitRequest request)
    {
        if (request.UReference is < 0 or > 100)
        {
            throw new BadInputException("The reference's uncertainty is in per cent, from 0 to 100.");
        }

        var names = request.Inputs ?? UsualInputs();
        var samples = ToSamples([.. names.Select(name => Column(name))], "Q", "m3/s");
        var options = new CharacteristicOptions { ReferenceUncertainty = (request.UReference ?? 0) / 100 };
        var fit = CharacteristicFitter.Fit(samples, options);
        fit = fit with { Characteristic = fit.Characteristic with { Synthetic = meter.IsSimulated } };
        List<InputScale> conditions = [.. Captured().Where(reading => !names.Contains(reading.Name)).Select(Condition).OfType<InputScale>()];
        var remarks = conditions.Select(condition => new Warning("fixed-influence", Invariant(
            $"{condition.Name} is not in the model, which holds from {condition.Min:G4} to {condition.Max:G4} {condition.Unit}. Beyond that the flow is marked as extrapolated.")));
        return new(fit.Characteristic, samples, [.. fit.Warnings, .. remarks])
        {
            Fit = fit,
            Points = _points,
            Conditions = conditions,
            Suspect = FindSuspect(samples, fit.Characteristic, others => CharacteristicFitter.Fit(others, options with { ReferenceUncertainty = 0 }).Characteristic),
        };
    }

    /// <summary>The readings that the newest point has, and the rig still gives.</summary>
    private List<SensorReading> Captured() => [.. _readings.Where(reading => _points[^1].Readings.Any(captured => captured.Label == reading.Label))];

    /// <summary>The signal, and each influence that was varied.</summary>
    private List<string> UsualInputs()
    {
        var captured = Captured();
        var signal = meter.Models.Current?.Inputs[0]
            ?? captured.Find(reading => reading.Settings.Of == Channel.DifferentialPressure)?.Name
            ?? captured.Find(reading => ToAbsolute(reading) is null && reading.Settings.Of != Channel.Humidity)?.Name
            ?? throw new BadInputException("None of the captured readings is a pressure drop or an analog input; name the inputs, the signal first.");
        return [signal, .. captured.Where(reading => reading.Name != signal && WasVaried(reading)).Select(reading => reading.Name)];
    }

    private bool WasVaried(SensorReading reading)
    {
        if (ToAbsolute(reading) is not { } conversion)
        {
            return false;
        }

        var values = Array.ConvertAll(Column(reading.Name).Values, conversion.Apply);
        return values.Max() - values.Min() >= LeastVariation * values.Average();
    }

    private InputScale? Condition(SensorReading reading)
    {
        if (ToAbsolute(reading) is not { } conversion)
        {
            return null;
        }

        var values = Column(reading.Name).Values;
        var drift = AllowedDrift * conversion.Apply(values.Average()) / conversion.Factor;
        return new(reading.Name, reading.Unit, values.Min() - drift, values.Max() + drift);
    }

    /// <param name="unit">Default: the reading's own.</param>
    private SampleColumn Column(string name, string? unit = null)
    {
        var reading = _readings.FirstOrDefault(one => one.Name == name)
            ?? throw new BadInputException($"The rig has no reading {name}; it has {string.Join(", ", _readings.Select(one => one.Name))}.");
        var conversion = UnitConversion.Between(reading.Unit, unit ?? reading.Unit)!.Value;
        return new(name, unit ?? reading.Unit, [.. _points.Select(point => conversion.Apply(Mean(point)))]);

        double Mean(CapturedPoint point) => point.Readings.FirstOrDefault(captured => captured.Label == reading.Label)?.Mean
            ?? throw new BadInputException(Invariant($"Point {point.Id} was captured without {reading.Label}."));
    }

    private Samples ToSamples(List<SampleColumn> inputs, string output, string unit)
    {
        var conversion = UnitConversion.Between(FlowModel.Unit, unit)!.Value;
        return new(Source, inputs, new(output, unit, [.. _points.Select(point => conversion.Apply(point.Reference))]))
        {
            Place = place => Invariant($"Point {_points[place].Id}"),
        };
    }
}
