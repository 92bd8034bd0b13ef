using System.Numerics;
using System.Runtime.CompilerServices;
using LensScanner.Metrology.Fitting;
using Lane = System.Numerics.Vector<double>;

namespace LensScanner.Metrology.Reflection;

/// <summary>
/// Where the beam comes back: b = h + tan 2α · (d + z(h)), with tan α = z′(h) (Więcek et al. 2024, eq. 1), on a bench with
/// the errors of <see cref="Geometry"/>. It covers one face, scanned through its vertex, and has exact slopes; for more, see
/// <see cref="TracedModel"/>.
/// </summary>
internal sealed class ReflectionModel(bool stageCarriesLens, bool secondIsStep, bool hasFarScale, int screens = 1)
    : SpotModel(new Layout(screens, stageCarriesLens, secondIsStep, hasFarScale))
{
    public override void Evaluate(ReadOnlySpan<double> parameters, ModelBlock block)
    {
        for (var screen = 0; screen < block.OutputCount; screen++)
        {
            EvaluateScreen(parameters, block, screen);
        }

        if (block.OutputCount == 2 && SecondIsStep)
        {
            Subtract(block.Outputs[1], block.Outputs[0], block.Lanes);
            Subtract(block.InputSlopes[1], block.InputSlopes[0], block.Lanes);
            Subtract(block.ParameterSlopes[1], block.ParameterSlopes[0], block.Lanes);
        }
    }

    private static void Subtract(Lane[][] targets, Lane[][] columns, int lanes)
    {
        for (var i = 0; i < targets.Length; i++)
        {
            Subtract(targets[i], columns[i], Math.Min(lanes, targets[i].Length));
        }
    }

    private static void Subtract(Lane[] target, Lane[] column, int lanes) => Columns.AddScaled(target, -1, column, lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Set(Lane[] column, int lane, Lane value)
    {
        if ((uint)lane < (uint)column.Length)
        {
            column[lane] = value;
        }
    }

    [MethodImpl(Columns.Hot)]
    private void EvaluateScreen(ReadOnlySpan<double> p, ModelBlock block, int screen)
    {
        var shape = new SurfaceShape(p);
        var isFar = screen == 1;
        var (curvature, centre, tilt) = (p[(int)Term.Curvature], p[(int)Term.Centre], p[(int)Term.ScreenTilt]);
        var distance = p[(int)Term.Distance] + p[(int)Term.VertexShift] + (isFar ? p[(int)Term.Separation] : 0);
        var scaleTerm = isFar && Layout.HasFarScale ? Term.FarScale : Term.DetectorScale;
        var (stageScale, perScale) = (1 + p[(int)Term.StageScale], 1 / (1 + p[(int)scaleTerm]));
        var (growth, perGrowth) = (1 + p[(int)Term.Expansion], 1 / (1 + p[(int)Term.Expansion]));
        var (beamMoves, secant) = (StageCarriesLens ? 0.0 : 1.0, 1 + (tilt * tilt / 2));

        // A step is a difference of two spots, in which the near detector's zero cancels.
        var (nearZero, farZero) = (!isFar || SecondIsStep ? 1.0 : 0, isFar ? 1.0 : 0);
        var zero = new Lane((nearZero * p[(int)Term.Zero]) + (farZero * p[(int)Term.FarZero]));
        var slopes = block.ParameterSlopes[screen];
        var needsMore = false;
        var coefficients = 0;
        for (var term = 1; term < slopes.Length; term++)
        {
            needsMore |= slopes[term].Length > 0;
            coefficients = slopes[term].Length > 0 && term is >= (int)Term.A4 and <= (int)Term.A16 ? term - (int)Term.A4 + 1 : coefficients;
        }

        Lane[] readings = block.Inputs[OffsetInput], angles = block.Inputs[AngleInput], spots = block.Outputs[screen];
        Lane[] offsetSlopes = block.InputSlopes[screen][OffsetInput], angleSlopes = block.InputSlopes[screen][AngleInput];
        var curvatureSlopes = slopes[(int)Term.Curvature];
        var perStageScale = 1 / stageScale;
        var lanes = block.Lanes;
        for (var i = 0; i < lanes; i++)
        {
            // h is from the lens's axis. The lens is described at 20 °C, where the same place is at h·growth.
            var h = stageScale * (readings[i] - new Lane(centre));
            var onLens = growth * h;
            var surface = shape.At(onLens);
            var (z, m) = (perGrowth * surface.Sag, surface.Slope);

            // t = tan(2α + ε). The beam returns only while its cosine is positive, which is for α < 45°.
            var (sine, cosine) = (2 * m, Lane.One - (m * m));
            (sine, cosine) = (sine + (angles[i] * cosine), cosine - (angles[i] * sine));
            var t = Vector.ConditionalSelect(Vector.GreaterThan(cosine, Lane.Zero), sine / cosine, new Lane(double.NaN));

            // Along a screen that is tilted about the lens's axis.
            var slant = tilt == 0 ? Lane.One : Lane.One / (Lane.One - (tilt * t));
            var (stretch, path) = (secant * perScale * slant, new Lane(distance) + z);
            var fromAxis = stretch * ((beamMoves * h) + (t * path));
            var axis = new Lane(beamMoves * perScale * stageScale * centre);
            spots[i] = zero + axis + fromAxis;

            var byAngle = ((stretch * path) + (tilt * slant * fromAxis)) * (Lane.One + (t * t));
            var (bySlope, bySag) = (2 * byAngle / (Lane.One + (m * m)), stretch * t);
            var byH = (beamMoves * stretch) + (bySag * m) + (growth * bySlope * surface.Bend);
            var (square, perRootCubed) = (onLens * onLens, surface.PerRoot * surface.PerRoot * surface.PerRoot);
            var sagByCurvature = perGrowth * square * surface.PerRoot * surface.PerOnePlusRoot;
            Set(offsetSlopes, i, stageScale * byH);
            Set(curvatureSlopes, i, (bySag * sagByCurvature) + (bySlope * onLens * perRootCubed));
            if (angleSlopes.Length > 0)
            {
                angleSlopes[i] = byAngle / (Lane.One + (angles[i] * angles[i]));
            }

            if (!needsMore)
            {
                continue;
            }

            var conicFactor = curvature * curvature * curvature / 2 * square;
            Set(slopes[(int)Term.Conic], i, conicFactor * ((bySag * sagByCurvature * surface.PerOnePlusRoot) + (bySlope * onLens * perRootCubed)));
            var oddPower = square * onLens;
            for (var n = 0; n < coefficients; n++, oddPower *= square)
            {
                Set(slopes[(int)Term.A4 + n], i, oddPower * ((perGrowth * bySag * onLens) + ((4.0 + (2 * n)) * bySlope)));
            }

            Set(slopes[(int)Term.Distance], i, bySag);
            Set(slopes[(int)Term.VertexShift], i, bySag);
            Set(slopes[(int)Term.Separation], i, isFar ? bySag : Lane.Zero);
            Set(slopes[(int)Term.Centre], i, stageScale * (new Lane(beamMoves * perScale) - byH));
            Set(slopes[(int)Term.Zero], i, new Lane(nearZero));
            Set(slopes[(int)Term.FarZero], i, new Lane(farZero));
            Set(slopes[(int)Term.StageScale], i, perStageScale * ((byH * h) + axis));
            Set(slopes[(int)(scaleTerm == Term.FarScale ? Term.DetectorScale : Term.FarScale)], i, Lane.Zero);
            Set(slopes[(int)scaleTerm], i, -perScale * (axis + fromAxis));
            Set(slopes[(int)Term.ScreenTilt], i, fromAxis * ((t * slant) + new Lane(tilt / secant)));
            Set(slopes[(int)Term.Expansion], i, (bySlope * surface.Bend * h) + (perGrowth * bySag * ((m * h) - z)));
        }
    }
}
