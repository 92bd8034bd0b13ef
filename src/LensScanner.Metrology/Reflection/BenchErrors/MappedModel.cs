using System.Numerics.Tensors;
using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Reflection;

/// <summary>
/// Another model, on a bench with errors that repeat. The maps' coefficients follow the terms, and are fitted like them, which is what
/// correlates these errors between points. A map is read where the devices said they were, as it hardly changes within their errors.
/// </summary>
/// <param name="distance">Roughly from the screen to the lens, which turns a spot's place into the slant of its beam.</param>
internal sealed class MappedModel(SpotModel plain, IReadOnlyList<ErrorMap> maps, double distance) : SpotModel(plain.Layout)
{
    private const int StageInput = 2;

    // Then, for the front and for the back: where the carriage stood, and the spot.
    private const int FirstSpotInput = 3;

    public override IReadOnlyList<ErrorMap> Maps => maps;

    public override BackShape BackShape => plain.BackShape;

    public override SpotModel Tracing(BackShape backShape) => new MappedModel(plain.Tracing(backShape), maps, distance);

    public override FitData WithPlaces(FitData data, Readings readings)
    {
        var hasCarriage = maps.Any(map => map.Kind is MapKind.CarriagePeriodic or MapKind.CarriageLinearity or MapKind.Straightness);
        Variable[] back = data.Outputs.Count > Layout.Screens ? Places(readings.Other!.B, readings.Other.Details) : [];
        return data with { Inputs = [.. data.Inputs, new("stage", readings.H), .. Places(readings.B, readings.Details), .. back] };

        // Where the carriage's place was not recorded, it is taken to have centred the spot.
        Variable[] Places(double[] spots, SpotDetails details)
        {
            var known = Array.ConvertAll(spots, spot => double.IsNaN(spot) ? 0 : spot);
            double[] carriage = [.. known.Select((spot, i) => details.Carriage?[i] is { } place and not double.NaN ? place : hasCarriage ? spot : 0)];
            return [new("carriage", carriage), new("spot", known)];
        }
    }

    /// <summary>
    /// The bench as it is for one spot, with its maps folded into the centre and the zero. A fit on that, without maps, gives the same
    /// curvature and uncertainty in a small part of the time.
    /// </summary>
    /// <param name="bench">Has these maps, a centre and a zero.</param>
    public RigCalibration Folded(RigCalibration bench, double offset, double carriage, double spot)
    {
        var beamMoves = StageCarriesLens ? 0 : 1;
        var slant = (spot - (beamMoves * offset)) / distance;
        List<double> toCentre = [], toZero = [];
        foreach (var map in maps)
        {
            var isPosition = map.Kind is MapKind.StagePeriodic or MapKind.StageLinearity;
            var shapes = map.Kind <= MapKind.Turn ? map.Shapes([offset]) : Effects(map, [offset], [carriage], [spot]);
            var lever = map.Kind == MapKind.Turn ? distance * (1 + (slant * slant)) : 1;
            toCentre.AddRange(shapes.Select(shape => isPosition ? -shape[0] : 0));
            toZero.AddRange(shapes.Select(shape => shape[0] * (isPosition ? beamMoves : lever)));
        }

        // Each folded term is a sum of the bench's values, with these weights.
        var weights = Array.ConvertAll(bench.Terms, term => bench.Terms.Select(other => other == term ? 1.0 : 0)
            .Concat(term switch { Term.Centre => toCentre, Term.Zero => toZero, _ => Enumerable.Repeat(0.0, bench.Coefficients) }).ToArray());
        var spread = Array.ConvertAll(weights, row => Array.ConvertAll(bench.Covariance, column => TensorPrimitives.Dot(row, column)));
        return new(
            bench.Id,
            bench.Terms,
            Array.ConvertAll(weights, row => TensorPrimitives.Dot(row, bench.Values)),
            Array.ConvertAll(spread, first => Array.ConvertAll(weights, second => TensorPrimitives.Dot(first, second))));
    }

    public override void Evaluate(ReadOnlySpan<double> parameters, ModelBlock block)
    {
        var inner = block.WithOwnInputs(2);
        block.Input(OffsetInput).CopyTo(inner.Numbers(inner.Inputs[OffsetInput]));
        block.Input(AngleInput).CopyTo(inner.Numbers(inner.Inputs[AngleInput]));
        var stage = block.Input(block.InputCount > StageInput ? StageInput : OffsetInput);
        var ofStage = new List<(int Parameter, int Input, double[] Shape)>();
        var first = Terms.Count;
        foreach (var map in maps)
        {
            if (map.Kind is MapKind.StagePeriodic or MapKind.StageLinearity or MapKind.Turn)
            {
                ofStage.AddRange(map.Shapes(stage).Select((shape, k) => (first + k, map.Kind == MapKind.Turn ? AngleInput : OffsetInput, shape)));
            }

            first += map.Count;
        }

        foreach (var (parameter, input, shape) in ofStage)
        {
            AddScaled(inner.Numbers(inner.Inputs[input]), parameters[parameter], shape);
        }

        plain.Evaluate(parameters, inner);
        for (var output = 0; output < block.OutputCount; output++)
        {
            PassOnSlopes(inner, block, output, ofStage);
            AddDetectorSide(parameters, block, output, stage);
        }
    }

    private static void AddScaled(Span<double> target, double factor, double[] values)
    {
        for (var i = 0; i < target.Length; i++)
        {
            target[i] += factor * values[i];
        }
    }

    private static void PassOnSlopes(ModelBlock inner, ModelBlock block, int output, List<(int Parameter, int Input, double[] Shape)> ofStage)
    {
        for (var input = OffsetInput; input <= AngleInput; input++)
        {
            if (block.InputSlope(output, input) is { IsEmpty: false } wanted)
            {
                inner.InputSlope(output, input).CopyTo(wanted);
            }
        }

        foreach (var (parameter, input, shape) in ofStage)
        {
            var slopes = block.ParameterSlope(output, parameter);
            var byInput = inner.InputSlope(output, input);
            for (var i = 0; i < slopes.Length; i++)
            {
                slopes[i] = byInput[i] * shape[i];
            }
        }
    }

    /// <summary>These apply to a measured spot on the near screen, and not to a predicted one or to the far screen's.</summary>
    private void AddDetectorSide(ReadOnlySpan<double> parameters, ModelBlock block, int output, ReadOnlySpan<double> stage)
    {
        var carriageInput = FirstSpotInput + (output == 0 ? 0 : 2);
        var applies = (output == 0 || output == Layout.Screens) && block.InputCount > carriageInput + 1;
        var first = Terms.Count;
        foreach (var map in maps)
        {
            if (map.Kind is not (MapKind.StagePeriodic or MapKind.StageLinearity or MapKind.Turn))
            {
                var effects = applies ? Effects(map, stage, block.Input(carriageInput), block.Input(carriageInput + 1)) : null;
                for (var k = 0; k < map.Count; k++)
                {
                    var slopes = block.ParameterSlope(output, first + k);
                    slopes.Clear();
                    if (effects is not null)
                    {
                        AddScaled(slopes, 1, effects[k]);
                        AddScaled(block.Output(output), parameters[first + k], effects[k]);
                    }
                }
            }

            first += map.Count;
        }
    }

    /// <summary>What each of a map's shapes adds to each spot.</summary>
    private double[][] Effects(ErrorMap map, ReadOnlySpan<double> stage, ReadOnlySpan<double> carriage, ReadOnlySpan<double> spots)
    {
        var places = new double[spots.Length];
        var levers = new double[spots.Length];
        for (var i = 0; i < spots.Length; i++)
        {
            places[i] = map.Kind == MapKind.DetectorLinearity ? spots[i] - carriage[i] : carriage[i];
            levers[i] = map.Kind switch
            {
                MapKind.DetectorLinearity => 1,
                MapKind.Straightness => (spots[i] - (StageCarriesLens ? 0 : stage[i])) / distance,

                // A detector that has gone too far sees the spot fall short.
                _ => -1,
            };
        }

        var shapes = map.Shapes(places);
        foreach (var shape in shapes)
        {
            TensorPrimitives.Multiply(shape, levers, shape);
        }

        return shapes;
    }
}
