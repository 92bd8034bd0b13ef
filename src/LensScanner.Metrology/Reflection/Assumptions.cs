using static LensScanner.Metrology.Uncertainty.Rounding;

namespace LensScanner.Metrology.Reflection;

/// <summary>Says what was taken for each uncertainty that nobody stated.</summary>
internal static class Assumptions
{
    private const string Code = "assumed";

    /// <summary>The terms whose effect on R is quoted when they are taken as exact.</summary>
    public static readonly Term[] Lengths = [Term.Distance, Term.VertexShift, Term.Separation, Term.Centre, Term.Zero];

    public static IEnumerable<Warning> Of(SurfaceResult result)
    {
        var (readings, geometry) = (result.AllReadings, result.Geometry);
        if (result.SpotUncertaintyIsEstimated)
        {
            var (name, unit) = readings.AreSlopes ? (SlopeProfile.Name, SlopeProfile.Unit) : ("b", "mm");
            yield return new(Code, $"u({name}) was not stated, so it is estimated from the scatter as {Significant(result.Readings.UB!.Value[0])} {unit}, "
                + "and χ² cannot test the model.");
        }

        if (readings.UH is null)
        {
            yield return new(Code, "u(h) was not stated, so each h is taken as exact.");
        }

        foreach (var term in Lengths.Where(term => geometry[term].Uncertainty is null && (term != Term.Separation || readings.Second is not null)))
        {
            var effect = 0.1 * Math.Abs(result.Estimate.Sensitivities[(int)term]) * Math.Pow(result.Radius.Value, 2);
            yield return new(Code, $"No uncertainty was stated for the {term.Name()}, so it is taken as exactly {Trimmed(geometry[term].Value)} mm"
                + (effect > 0 && !result.IsFlat ? $"; an error of 0.1 mm would move R by {Significant(effect)} mm." : "."));
        }

        Term[] others = [Term.StageScale, Term.DetectorScale, Term.FarScale, Term.ScreenTilt, Term.Expansion];
        var unstated = others.Where(term => geometry[term].Uncertainty is null).Select(term => term.Name())
            .Concat(readings.UAngle is null ? ["beam angle"] : [])
            .Concat(geometry.UnstatedMaps.Except(geometry.MapsInForce.Select(map => map.Kind)).Select(ErrorMap.NameOf)).ToList();
        if (unstated.Count > 0)
        {
            yield return new(Code, $"No uncertainty was stated for these errors, so they are assumed to be zero: {string.Join(", ", unstated)}.");
        }

        foreach (var term in SecondTries.Loosened(result.Problem, geometry, new SurfaceOptions { Model = result.Model }))
        {
            var (value, uncertainty) = (result.Problem[term].Value, result.Problem[term].Uncertainty);
            yield return new(Code, $"The surface is too flat to show its {term.Name()}, which is taken as {Like(value, uncertainty)} with u = {Significant(uncertainty)}.");
        }

        if (result.Model == SurfaceModel.Asphere && result.Problem[Term.Conic] is { IsKnown: true } conic)
        {
            var taken = conic.Value == 0 ? "a sphere's 0" : $"the best conic's {Significant(conic.Value, 3)}";
            yield return new(Code, $"The coefficients are nearly interchangeable with the conic constant, so it is taken to be {taken} "
                + $"with u = {Trimmed(conic.Uncertainty)}. To compare the coefficients with a design, fix it at the design's value with --conic.");
        }
    }
}
