using LensScanner.Documents.Tables;
using LensScanner.Metrology;
using LensScanner.Metrology.Fitting;
using LensScanner.Metrology.Reflection;

namespace LensScanner.Documents.Surfaces;

/// <summary>Reads the table that <c>fit</c> takes: h and b; or h, b1 and either b2 or b_far; b_back; or h and slope; and any of their uncertainties.</summary>
internal static class ReadingsTable
{
    /// <summary>In rad. No deflectometer sees a steeper surface.</summary>
    private const double SteepestSlope = 1;

    /// <summary>A column of uncertainties is used as it is, and the value given here only for its empty cells or in its absence.</summary>
    public static (Readings Readings, ColumnsAnswer Columns) Read(string path, double? uH, double? uB, double? uAngle, List<Warning> warnings, double? uSlope = null)
    {
        var table = TableReader.Read(path, "h", "b", "b1", "b2", "b_far", "b_back", "u_h", "u_b", "x", "slope");
        var readings = Read(table, uH, uB, uAngle, uSlope, warnings);
        return (readings, table.Use.Report(warnings));
    }

    private static Readings Read(Table table, double? uH, double? uB, double? uAngle, double? uSlope, List<Warning> warnings)
    {
        var step = table.Find("b2");
        var far = table.Find("b_far");
        if ((step is not null && far is not null) || (table.Find("b") is not null && table.Find("b1") is not null))
        {
            throw new BadInputException($"{table.Source} must have one of the columns b and b1, and at most one of b2 and b_far.");
        }

        if (table.Find("simulated")?.Texts().Contains("true") == true)
        {
            warnings.Add(new("simulated", $"The points in {table.Source} are simulated, and say nothing about a real lens."));
        }

        if (table.Find("b", "b1") is null && table.Find("slope") is { } slope)
        {
            var along = table.Require("h", "x").Lengths();
            var angles = slope.Angles();
            if (Array.FindIndex(angles, angle => Math.Abs(angle) >= SteepestSlope) is >= 0 and var steep)
            {
                throw new BadInputException(Invariant($"{table.Place(steep)}: a slope of {angles[steep]} rad is too steep; give its unit in the header, as in 'slope [µrad]'."));
            }

            return SlopeProfile.Readings(along, angles, Uncertainties(table.FindUncertainty(["slope"]), uSlope, along, isAngle: true)) with
            {
                UH = Uncertainties(table.FindUncertainty(["h", "x"]), uH, along),
                PlaceOf = point => Invariant($"{table.Place(point)}, point {point + 1}"),
            };
        }

        // With two reflections, either may be missing at a point.
        var back = table.Find("b_back")?.Lengths(Allow.Empty);
        var gaps = back is null ? Allow.None : Allow.Empty;
        var offsets = table.Require("h").Lengths();
        var spots = table.Require("b", "b1").Lengths(gaps);
        var details = Details("");
        var second = (step ?? far)?.Lengths(gaps);
        var readings = new Readings(offsets, spots)
        {
            Details = details,
            IsBlended = table.Find("blended")?.Texts().Contains("true") == true,
            Second = second,
            SecondIsStep = step is not null,
            UH = Uncertainties(table.FindUncertainty(["h"]), uH, offsets),
            UB = Uncertainties(table.FindUncertainty(["b1", "b"]), uB, spots),
            USecond = second is null ? null : Uncertainties(table.FindUncertainty([step is null ? "b_far" : "b2", "b"]), uB, spots, of: second),
            UAngle = Uncertainties(table.Find("u_angle"), uAngle, offsets, isAngle: true, of: []),
            PlaceOf = point => Invariant($"{table.Place(point)}, point {point + 1}"),
        };
        if (back is null || Array.TrueForAll(back, double.IsNaN))
        {
            return readings;
        }

        // A scan's export has the light of each spot, and calls the fainter one b_back whichever face it is from.
        var other = new OtherSpots(back)
        {
            U = Uncertainties(table.FindUncertainty(["b_back", "b1", "b"]), uB, back),
            Details = Details("_back"),
            IsStatedBack = details.Light is null,
        };
        return readings with { Other = other };

        SpotDetails Details(string suffix) => new()
        {
            Across = table.Find($"y{suffix}")?.Lengths(Allow.Empty),
            Light = table.Find($"light{suffix}")?.Numbers(Allow.Empty | Allow.Fraction),
            Carriage = table.Find($"carriage{suffix}")?.Lengths(Allow.Empty),
        };

        // A column in per cent is of the measured values, or of others that are given. An empty list allows no such column.
        Series? Uncertainties(Column? column, double? given, double[] measured, bool isAngle = false, double[]? of = null)
        {
            var values = column is { Unit: "%" } && of is not [] ? column.PerCentOf(Array.ConvertAll(of ?? measured, value => double.IsNaN(value) ? 0 : value))
                : isAngle ? column?.Angles(Allow.Empty)
                : column?.Lengths(Allow.Empty);
            if (values is null || Array.TrueForAll(values, double.IsNaN))
            {
                return given;
            }

            var empty = Enumerable.Range(0, values.Length).FirstOrDefault(row => double.IsNaN(values[row]) && !double.IsNaN(measured[row]), -1);
            Warning unused = new("option-unused", $"The column {column!.Name} is used, and not the value given for it.");
            if (empty < 0 && given is not null && !warnings.Contains(unused))
            {
                warnings.Add(unused);
            }

            return empty < 0 ? values
                : given is { } fill ? Array.ConvertAll(values, value => double.IsNaN(value) ? fill : value)
                : throw new BadInputException($"{table.Place(empty)}: {column.Name} is empty; fill it in, or give its option for the empty cells.");
        }
    }
}
