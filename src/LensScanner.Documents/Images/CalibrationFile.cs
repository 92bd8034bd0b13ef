using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using LensScanner.Documents.Tables;
using LensScanner.Metrology;
using LensScanner.Metrology.Imaging;

namespace LensScanner.Documents.Images;

/// <summary>A camera calibration as versioned JSON.</summary>
internal static class CalibrationFile
{
    private const string Kind = "lensscanner-camera";
    private const int Version = 1;

    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        NewLine = "\n",
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static string ToJson(CameraCalibration calibration)
    {
        var (map, pitch, dots, residual, largest, covered) = calibration;
        var coefficients = PixelMap.CoefficientNames.Zip(map.Coefficients).ToDictionary();
        var stored = new Stored(
            Kind, Version, calibration.IsSimulated, map.Width, map.Height, pitch, dots, residual, largest, covered, coefficients, calibration.Optics);
        return JsonSerializer.Serialize(stored, Options) + "\n";
    }

    public static CameraCalibration Read(string path)
    {
        var source = InputFile.NameOf(path);
        var bytes = InputFile.Read(path, 1 << 20);
        try
        {
            return Parse(Encoding.UTF8.GetString(TextDecoding.ToUtf8(bytes, source, "a camera calibration").Span), source);
        }
        catch (JsonException error)
        {
            throw Invalid(source, error.Path is null or "$" ? "it is incomplete or not JSON" : $"it fails at {error.Path[2..]}", error);
        }
    }

    private static CameraCalibration Parse(string json, string source)
    {
        // The version first, since a newer file may differ in anything else.
        var stamp = JsonSerializer.Deserialize<Stamp>(json, Options);
        if (stamp is not { Format: Kind, Version: >= 1 })
        {
            throw Invalid(source, $"it does not give the format \"{Kind}\" and a version");
        }

        if (stamp.Version > Version)
        {
            throw new BadInputException($"{source} is of version {stamp.Version}, and this LensScanner reads up to {Version}; update it.");
        }

        var stored = JsonSerializer.Deserialize<Stored>(json, Options)!;
        var coefficients = PixelMap.CoefficientNames.Select(name =>
            stored.Coefficients.TryGetValue(name, out var value) && double.IsFinite(value)
                ? value
                : throw Invalid(source, $"it lacks the coefficient {name}"));
        var map = new PixelMap(stored.Width, stored.Height, [.. coefficients]);
        return stored is { Width: > 0, Height: > 0, Residual: >= 0 and <= double.MaxValue }
            ? new(map, stored.Pitch, stored.Dots, stored.Residual, stored.LargestResidual, stored.Covered)
            {
                IsSimulated = stored.Simulated,
                Optics = stored.Optics,
            }
            : throw Invalid(source, "its size or residual is out of range");
    }

    private static BadInputException Invalid(string source, string cause, Exception? error = null) =>
        new($"{source} is not a camera calibration ({cause}); make one with 'lensscanner camera calibrate'.", error);

    private sealed record Stamp(string? Format = null, int Version = 0);

    private sealed record Stored(
        string Format,
        int Version,
        bool Simulated,
        int Width,
        int Height,
        double Pitch,
        int Dots,
        double Residual,
        double LargestResidual,
        ScreenArea Covered,
        Dictionary<string, double> Coefficients,
        [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] IReadOnlyDictionary<string, int>? Optics = null);
}
