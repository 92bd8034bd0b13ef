namespace LensScanner.Metrology.LensPower;

/// <summary>The common materials of lenses. Every figure is by way of the refractiveindex.info database (CC0), at commit ff11b58.</summary>
internal static class GlassCatalogue
{
    /// <summary>Assumed, as a plastic's index changes with its grade, its moulding and the water in it.</summary>
    private const double PlasticIndexUncertainty = 0.002;

    public static IReadOnlyList<Glass> All { get; } =
    [
        // SCHOTT's terms, at 20 °C.
        new("N-BK7", [1.03961212, 0.231792344, 1.01046945, 0.00600069867, 0.0200179144, 103.560653]) { Aliases = ["BK7"] },
        new("N-K5", [1.08511833, 0.199562005, 0.930511663, 0.00661099503, 0.024110866, 111.982777]),
        new("N-BAK1", [1.12365662, 0.309276848, 0.881511957, 0.00644742752, 0.0222284402, 107.297751]),
        new("N-BAK4", [1.28834642, 0.132817724, 0.945395373, 0.00779980626, 0.0315631177, 105.965875]),
        new("N-BAF10", [1.5851495, 0.143559385, 1.08521269, 0.00926681282, 0.0424489805, 105.613573]),
        new("N-SK16", [1.34317774, 0.241144399, 0.994317969, 0.00704687339, 0.0229005, 92.7508526]),
        new("N-LAK22", [1.14229781, 0.535138441, 1.04088385, 0.00585778594, 0.0198546147, 100.834017]),
        new("F2", [1.34533359, 0.209073176, 0.937357162, 0.00997743871, 0.0470450767, 111.886764]),
        new("N-SF5", [1.52481889, 0.187085527, 1.42729015, 0.011254756, 0.0588995392, 129.141675]) { Range = (370, 2300) },
        new("N-SF6", [1.77931763, 0.338149866, 2.08734474, 0.0133714182, 0.0617533621, 174.01759]) { Range = (370, 2300) },
        new("N-SF10", [1.62153902, 0.256287842, 1.64447552, 0.0122241457, 0.0595736775, 147.468793]) { Range = (380, 2300) },
        new("N-SF11", [1.73759695, 0.313747346, 1.89878101, 0.013188707, 0.0623068142, 155.23629]) { Range = (370, 2300) },
        new("N-LASF9", [2.00029547, 0.298926886, 1.80691843, 0.0121426017, 0.0538736236, 156.530829]) { Range = (365, 2300) },

        // Fitted here to the eight indices of SCHOTT's data sheet of 1993, which it meets to 4e-5. Those end at 656 nm; the red diodes lie just past that.
        new("B270", [1.2834166, 0, 0.6, 0.00996681, 0, 100]) { Range = (435, 700) },

        // Malitson, J. Opt. Soc. Am. 55, 1205 (1965), and Appl. Opt. 2, 1103 (1963). He lists the roots of C.
        new("fused silica", [0.6961663, 0.4079426, 0.8974794, Square(0.0684043), Square(0.1162414), Square(9.896161)]) { Aliases = ["F_SILICA", "silica", "UVFS"] },
        new("CaF2", [0.5675888, 0.4710914, 3.8484723, Square(0.050263605), Square(0.1003909), Square(34.649040)]),

        // The database's fits to Sultanova, Kasarova and Nikolov, Acta Phys. Pol. A 116, 585 (2009), at 20 °C.
        Plastic("PMMA", 1.1819, 0.011313, "acrylic"),
        Plastic("polycarbonate", 1.4182, 0.021304, "POLYCARB", "PC"),
        Plastic("polystyrene", 1.4435, 0.020216, "POLYSTYR", "PS"),
        Plastic("Zeonex E48R", 1.2969, 0.011721, "E48R"),
    ];

    /// <summary>The materials that an index suits, nearest first.</summary>
    /// <param name="wavelength">In nm.</param>
    public static IEnumerable<Glass> Suiting(double index, double uncertainty, double wavelength) =>
        All.Where(glass => glass.Covers(wavelength) && Math.Abs(glass.IndexAt(wavelength) - index) < 3 * double.Hypot(uncertainty, glass.IndexUncertainty))
            .OrderBy(glass => Math.Abs(glass.IndexAt(wavelength) - index));

    private static double Square(double value) => value * value;

    private static Glass Plastic(string name, double b, double c, params string[] aliases) =>
        new(name, [b, 0, 0, c, 0, 0]) { Aliases = aliases, Range = (436, 1052), IndexUncertainty = PlasticIndexUncertainty };
}
