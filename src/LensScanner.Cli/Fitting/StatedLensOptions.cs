using System.CommandLine;
using LensScanner.Cli.Lenses;
using LensScanner.Cli.Shell;
using LensScanner.Devices.Rigs;
using LensScanner.Documents.Surfaces;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;
using LensScanner.Metrology.Reflection;
using static LensScanner.Cli.Shell.CommonOptions;

namespace LensScanner.Cli.Fitting;

/// <summary>What <c>fit</c> is told of the lens, which with a column b_back gives its back radius and its power.</summary>
internal static class StatedLensOptions
{
    private static readonly Option<double?> Thickness = Positive("--t", "The centre thickness, in mm.");
    private static readonly Option<double?> UThickness = Uncertainty("--u-t", "Its standard uncertainty.");
    private static readonly Option<double?> Index = Positive("--n", "The refractive index at the laser's wavelength.");
    private static readonly Option<double?> UIndex = Uncertainty("--u-n", "The standard uncertainty of the index, whether given as a number or as a glass.");
    private static readonly Option<string> GlassName = Text("--glass", "NAME", "Instead of --n: a glass or plastic, such as N-BK7.");
    private static readonly Option<string> Wavelength = Text("--wavelength", "X", "For a named glass: the wavelength at which to report the power, in nm, or d or e. Default: d.");
    private static readonly Option<double?> Laser = Positive("--laser-wavelength", "For a named glass: the laser's wavelength in nm. Default: from the rig file.");
    private static readonly Option<double?> Diameter = Positive("--diameter", "The lens diameter in mm, for a concave back on a flat seat.");
    private static readonly Option<double?> Nominal = Number("--nominal", "The nominal front radius. It helps to identify the front face's reflection.");

    public static Option<string> Design { get; } = Text("--design", "FILE", "A singlet's Zemax .zmx file. It gives the model, the lens and its nominal values.");

    public static Option<bool> Turned { get; } = new("--turned") { Description = "The design's second face is the one toward the beam." };

    public static Option[] All => [Design, Turned, Thickness, UThickness, Index, UIndex, GlassName, Wavelength, Laser, Diameter, Nominal];

    public static LensDesign? ReadDesign(CommandContext context) => LensDesign.Mounted(context.Get(Design) is { } path ? DesignFile.Read(path).Design : null, context.Get(Turned));

    public static StatedLens Read(CommandContext context, RigSettings? rig) => new()
    {
        Thickness = context.Get(Thickness),
        UThickness = context.Get(UThickness),
        Index = context.Get(Index),
        UIndex = context.Get(UIndex),
        Glass = context.Get(GlassName) is { } name ? Glass.Named(name) : null,
        Wavelength = context.Get(Wavelength) is { } line ? ParseWavelength(line) : null,
        LaserWavelength = context.Get(Laser) ?? rig?.Beam.Wavelength,
        Diameter = context.Get(Diameter),
        NominalRadius = context.Get(Nominal),
    };

    private static double ParseWavelength(string text) =>
        LensEntry.SpectralLine(text) ?? ParseNumber(text) ?? throw new BadInputException($"{Wavelength.Name} is '{text}', but must be a wavelength in nm, or d or e.");
}
