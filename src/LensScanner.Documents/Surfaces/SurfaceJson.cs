using System.Text.Json.Nodes;
using LensScanner.Documents.Json;
using LensScanner.Metrology;
using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Documents.Surfaces;

internal static class SurfaceJson
{
    /// <summary>The JSON of <c>fit</c>. With no result, every key is still there, and null or empty.</summary>
    public static JsonObject Of(SurfaceResult? result, IEnumerable<Warning> warnings) => new()
    {
        ["model"] = result?.Model.Name(),
        ["method"] = result?.Method.Name(),
        ["radius"] = result?.Radius.ToJson(),
        ["scaledRadius"] = result?.ScaledRadius?.ToJson(),
        ["curvature"] = result?.Curvature.ToJson(),
        ["flat"] = result?.IsFlat,
        ["conic"] = result?.Conic.ToJson(),
        ["coefficients"] = (result?.Coefficients ?? []).Select(coefficient => coefficient.ToJson()).ToJsonArray(),
        ["a"] = result?.ParabolaA?.ToJson(),
        ["distance"] = result?.Distance.ToJson(),
        ["centre"] = result?.Centre.ToJson(),
        ["zero"] = result?.Zero.ToJson(),
        ["chiSquared"] = ResultJson.Number(result?.ChiSquared),
        ["degreesOfFreedom"] = result?.DegreesOfFreedom,
        ["chiSquaredProbability"] = result is not { SpotUncertaintyIsEstimated: false }
            ? null
            : ResultJson.Number(FitResult.ChanceOf(result.ChiSquared, result.DegreesOfFreedom)),
        ["localRadius"] = (result?.LocalRadii() ?? []).Select(at => new JsonObject { ["h"] = at.H, ["radius"] = at.Radius.ToJson() }).ToJsonArray(),
        ["pointRadii"] = (result?.Method == SurfaceMethod.PerPoint ? result.PointRadii() : [])
            .Select(point => new JsonObject { ["h"] = point.H, ["alpha"] = point.Alpha, ["radius"] = point.Radius.ToJson() }).ToJsonArray(),
        ["excluded"] = (result?.Excluded ?? []).Select(point => JsonValue.Create(point + 1)).ToJsonArray(),
        ["budget"] = (result?.Budget ?? []).ToJson(),
        ["budgetUnit"] = result?.BudgetUnit,
        ["warnings"] = warnings.ToJson(),
    };
}
