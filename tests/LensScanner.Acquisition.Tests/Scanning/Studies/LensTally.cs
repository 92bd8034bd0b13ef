namespace LensScanner.Acquisition.Tests.Scanning.Studies;

/// <summary>How the scans of many unknown lenses compare with their truth.</summary>
internal sealed record LensTally(IReadOnlyList<LensOutcome> All)
{
    /// <summary>In U. An error beyond this must come with a warning that names its cause.</summary>
    public const double GrossError = 3;

    /// <summary>The lenses whose reflections were both measured, or that had one. Some of them have two readings.</summary>
    public IEnumerable<LensOutcome> Measured => All.Where(lens => lens.Result is not null && !lens.Has("back-face"));

    /// <summary>Those of them for which nothing told which spot is the front's, so that the result gives both readings.</summary>
    public IEnumerable<LensOutcome> Open => Measured.Where(lens => lens.Has("front-open"));

    public IEnumerable<LensOutcome> Blended => All.Where(lens => lens.Has("back-face"));

    public IEnumerable<LensOutcome> Failed => All.Where(lens => lens.Result is null);

    /// <summary>The part of the measured lenses whose U holds the truth. For an open one, that of either reading counts.</summary>
    public double Covered => Measured.Average(lens => ErrorOf(lens) <= 1 ? 1.0 : 0);

    /// <summary>The same, of those with one reading.</summary>
    public double CoveredOfDecided => All.Where(lens => lens.IsMeasured).Average(lens => lens.Error <= 1 ? 1.0 : 0);

    public IEnumerable<LensOutcome> Gross => Measured.Where(lens => ErrorOf(lens) > GrossError);

    /// <summary>Gross errors whose cause no warning names. The faces taken the wrong way round, and a blend taken for one spot, have one each.</summary>
    public IEnumerable<LensOutcome> Silent => Gross.Where(lens => !(lens.Has("front-assumed") && lens.OtherError <= GrossError) && !lens.Has("back-face-assumed"));

    public static async Task<LensTally> OfAsync(AnyLensCase bench, int lenses)
    {
        var all = new LensOutcome[lenses];
        await Parallel.ForAsync(0, lenses, async (seed, _) => all[seed] = await bench.ScanAsync(seed));
        return new LensTally(all);
    }

    private static double ErrorOf(LensOutcome lens) => lens.Has("front-open") ? Math.Min(lens.Error, lens.OtherError ?? lens.Error) : lens.Error;
}
