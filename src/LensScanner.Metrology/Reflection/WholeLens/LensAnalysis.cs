using LensScanner.Metrology.Fitting;

namespace LensScanner.Metrology.Reflection;

/// <summary>All that goes into the fit of one scan.</summary>
internal sealed record LensScan(Readings Readings, Geometry Geometry, SurfaceOptions Options, StatedLens Lens)
{
    /// <param name="faces">Which reflection is the front's, where more than these readings has decided that.</param>
    public SurfaceResult Fit(FaceChoice? faces = null) => LensAnalysis.Fit(Readings, Geometry, Options, Lens, faces);
}

/// <summary>A lens as it comes: with one reflection or two, on its seat, and scanned near its vertex or not.</summary>
internal static class LensAnalysis
{
    /// <param name="faces">Which reflection is the front's, where more than these readings has decided that.</param>
    /// <exception cref="BadInputException">The readings cannot give a result.</exception>
    public static SurfaceResult Fit(Readings readings, Geometry geometry, SurfaceOptions options, StatedLens lens, FaceChoice? faces = null)
    {
        lens.Check();
        SurfaceChecks.Require(readings, geometry, options);
        var scan = new LensScan(readings.Other is { Count: 0 } ? readings with { Other = null } : readings, geometry, options, lens);
        if (scan.Readings.Other is null)
        {
            return OneWay(scan, null);
        }

        faces ??= FaceChooser.Choose(readings, Seating.Of(geometry, lens, readings), options, lens);
        if (faces.Ground == FaceGround.Open || faces.IsAssumed)
        {
            faces = faces with { OtherReading = ReadingOf(scan, !faces.IsSwapped) };
        }

        return OneWay(scan, faces);
    }

    private static OtherReading? ReadingOf(LensScan scan, bool isSwapped)
    {
        try
        {
            var result = OneWay(scan, new FaceChoice(isSwapped, FaceGround.Stated));
            return new(result.Curvature, result.Lens?.BackCurvature, result.Lens?.Power);
        }
        catch (BadInputException)
        {
            // The warning then says that the other reflection gives no radius.
            return null;
        }
    }

    private static SurfaceResult OneWay(LensScan scan, FaceChoice? faces)
    {
        var (_, _, options, lens) = scan;
        var readings = faces?.IsSwapped == true ? scan.Readings.Swapped() : scan.Readings;
        var geometry = Seating.Of(scan.Geometry, lens, readings);
        var fit = LensFit.OfFront(readings, geometry, options);
        List<Warning> remarks = [.. LensWarnings.OfReflections(scan.Readings, faces)];
        var material = lens.Material();
        var wantsPower = material is not null && lens.Thickness is not null;
        var isOnFlat = geometry.Seat == Seat.Flat && lens.Thickness is not null;
        var thickness = (wantsPower && readings.Other is not null) || isOnFlat ? lens.StatedThickness(remarks) : null;
        if (thickness is not null && options.Method == SurfaceMethod.Exact && readings.Other?.Count >= LensFit.LeastBackPoints)
        {
            try
            {
                fit = fit.WithBack(thickness.Value, material?.Index ?? LensFit.AnyIndex, lens.BackShape);
            }
            catch (FitException)
            {
                remarks.Add(LensWarnings.NoBackFits);
            }
        }
        else if (LensWarnings.NoPower(lens, readings, options, isOnFlat) is { } why)
        {
            remarks.Add(why);
        }

        // A back that does not fit must not pull the front, whose own curve is enough.
        var backScatter = BackScatter(fit);
        var result = wantsPower && fit.Whole is not null ? new LensResult(fit, material!, backScatter ?? Widening(fit.Whole)) : null;
        remarks.AddRange(result is null ? [] : [.. material!.Warnings, .. LensWarnings.OfBack(result, fit.Whole!, backScatter)]);
        remarks.AddRange(fit.Across?.Warnings(fit.Front.Curvature.StandardUncertainty) ?? []);
        remarks.AddRange(Seating.Warnings(geometry, lens, backScatter is null ? fit.Whole : null));
        remarks.AddRange(lens.Design?.Warnings(lens, fit.Front.Curvature) ?? []);

        var front = fit.Front;
        var (problem, estimate) = fit.Whole is not null && backScatter is null ? (fit.Problem!, OfFront(fit)) : (front.Problem, front.Estimate);
        return new SurfaceResult(front.AllReadings, front.Readings, front.Excluded, front.Geometry, options, problem, estimate)
        {
            Lens = result,
            Source = scan,
            Faces = faces,
            Remarks = remarks,
        };
    }

    private static double Widening(FitResult fit) => Residuals.ScatterIsTooLarge(fit.ChiSquared, fit.DegreesOfFreedom) ? fit.ScatterRatio : 1;

    /// <summary>How many times as much as they should the back's spots scatter, if that is clearly more than the front's do.</summary>
    private static double? BackScatter(LensFit fit)
    {
        if (fit.Whole is null)
        {
            return null;
        }

        var front = fit.Front;
        var frontVariance = front.ScaledRadius is null ? 1 : front.ChiSquared / front.DegreesOfFreedom;
        var gain = fit.Whole.ChiSquared - front.ChiSquared;
        var added = fit.Whole.DegreesOfFreedom - front.DegreesOfFreedom;
        return FitResult.ChanceOf(gain / frontVariance, added) < Residuals.RareFalseAlarm ? Math.Sqrt(gain / added) : null;
    }

    /// <summary>The whole fit, with the residuals of the front's points alone.</summary>
    private static Estimate OfFront(LensFit fit)
    {
        var estimate = Estimate.Of(fit.Whole!);
        return estimate with { Residuals = [.. estimate.Residuals[..^1].Select(screen => screen.Take(fit.Front.Readings.Count).ToArray())] };
    }
}
