using System.Globalization;

namespace LensScanner.Metrology.Reflection;

/// <summary>Reads a singlet from the text of a Zemax .zmx file. Whatever would change the lens's shape and is not understood is refused by name.</summary>
internal sealed class ZemaxFile
{
    public const int MaxBytes = 1 << 20;

    private const int MaxNameLength = 200;

    private readonly string _source;
    private readonly List<Surface> _surfaces = [];
    private string _name = "";

    // Millimetres in the file's unit of length.
    private double _unit = 1;

    private ZemaxFile(string source) => _source = source;

    /// <param name="source">What messages call the file.</param>
    /// <exception cref="BadInputException">It holds no singlet of standard or even-asphere surfaces.</exception>
    public static LensDesign Parse(string text, string source)
    {
        if (text.Length > MaxBytes)
        {
            throw new BadInputException($"{source} is larger than 1 MiB, which is too large for the design of a single lens.");
        }

        var file = new ZemaxFile(source);
        foreach (var (index, line) in text.TrimStart('\uFEFF').ReplaceLineEndings("\n").Split('\n').Index())
        {
            if (line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) is [var key, .. var words])
            {
                file.Take(new Line(index + 1, key.ToUpperInvariant(), words));
            }
        }

        return file.Singlet();
    }

    private static string Shown(string text) => string.Concat(text.Take(MaxNameLength).Where(letter => !char.IsControl(letter)));

    private void Take(Line line)
    {
        switch (line.Key)
        {
            case "NAME":
                _name = Shown(string.Join(' ', line.Words));
                break;
            case "MODE" when Word(line) != "SEQ":
                throw Refusal(line, $"the mode is {Word(line)}, and only a sequential design can be read");
            case "UNIT":
                _unit = Word(line) switch
                {
                    "MM" => 1,
                    "CM" => 10,
                    "IN" or "INCH" => 25.4,
                    "METER" or "M" => 1000,
                    var other => throw Refusal(line, $"the unit {other} is not known"),
                };
                break;
            case "MNUM" when Number(line) > 1:
                throw Refusal(line, "it has several configurations; save only the one that you want");
            case "SURF":
                _surfaces.Add(new Surface(line, []));
                break;
            default:
                _surfaces.LastOrDefault()?.Lines.Add(line);
                break;
        }
    }

    private LensDesign Singlet()
    {
        var glasses = _surfaces.FindAll(surface => surface.Find("GLAS") is not null);
        if (glasses is not [var front] || front == _surfaces[^1])
        {
            var cause = _surfaces.Count == 0 ? "has no surfaces, so it is not a Zemax .zmx file" : Invariant($"has {glasses.Count} glasses with a face on each side, and a singlet has one");
            throw new BadInputException($"{_source} {(glasses.Count == 1 ? "ends before the lens's second face" : cause)}.");
        }

        var glass = front.Find("GLAS")!;
        if (Word(glass) == "MIRROR")
        {
            throw Refusal(glass, "the surface is a MIRROR, and only a singlet lens can be read");
        }

        // Every surface is followed by the image's, so a file that lacks it has been cut short.
        var back = _surfaces[_surfaces.IndexOf(front) + 1];
        var distance = front.Find("DISZ") ?? throw Refusal(front.Start, "the lens has no thickness (DISZ)");
        var thickness = _unit * Number(distance);
        var design = new LensDesign(_name.Length > 0 ? _name : "unnamed", FaceOf(front), FaceOf(back), thickness, Diameter(front, back), Word(glass));
        if (back == _surfaces[^1])
        {
            throw new BadInputException($"{_source} ends at the lens's second face, so it may have been cut short.");
        }

        return thickness > 0 ? design : throw Refusal(distance, "the lens's thickness must be above zero");
    }

    private FaceDesign FaceOf(Surface surface)
    {
        var type = surface.Find("TYPE") is { } named ? Word(named) : "STANDARD";
        if (type is not ("STANDARD" or "EVENASPH"))
        {
            throw Refusal(surface.Find("TYPE")!, $"the surface's type is {type}, and only STANDARD and EVENASPH can be read");
        }

        if (surface.Lines.Find(line => line.Key == "SCBD" && Enumerable.Range(3, Math.Max(0, line.Words.Length - 3)).Any(word => Number(line, word) != 0)) is { } tilted)
        {
            throw Refusal(tilted, "the surface is tilted or decentred (SCBD), which cannot be read");
        }

        // An even asphere's parameter n multiplies r to the power 2n.
        var coefficients = new double[Terms.MaxHeldCoefficients];
        foreach (var line in surface.Lines.Where(line => type == "EVENASPH" && line.Key == "PARM" && Number(line, 1) != 0))
        {
            var order = Number(line);
            if (!double.IsInteger(order) || order < 2 || order > coefficients.Length + 1)
            {
                throw Refusal(line, Invariant($"the even asphere has a term in r to the power {2 * order}, and only those from 4 to 16 can be read"));
            }

            coefficients[(int)order - 2] = Number(line, 1) / Math.Pow(_unit, (2 * order) - 1);
        }

        var curvature = surface.Find("CURV") ?? throw Refusal(surface.Start, "the surface has no curvature (CURV)");
        var conic = surface.Find("CONI") is { } stated ? Number(stated) : 0;
        return new FaceDesign(Number(curvature) / _unit, conic, coefficients[..(coefficients.AsSpan().LastIndexOfAnyExcept(0.0) + 1)]);
    }

    /// <summary>The file gives half of it: of the glass where it has that (MEMA), and else of the clear aperture.</summary>
    private double? Diameter(params Surface[] faces)
    {
        var half = faces.Select(face => face.Find("MEMA") ?? face.Find("DIAM")).Max(line => line is null ? 0 : Number(line));
        return half > 0 ? 2 * _unit * half : null;
    }

    private string Word(Line line) => line.Words is [var first, ..] ? Shown(first).ToUpperInvariant() : throw Refusal(line, $"{line.Key} has no value");

    /// <summary>Zemax writes its numbers with the decimal mark of the computer that it runs on, and never groups digits.</summary>
    private double Number(Line line, int word = 0)
    {
        var text = line.Words.ElementAtOrDefault(word) ?? "";
        return double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : throw Refusal(line, $"{line.Key} has '{Shown(text)}' where a finite number is expected");
    }

    private BadInputException Refusal(Line line, string cause) => new(Invariant($"{_source}, line {line.Number}: {cause}."));

    private sealed record Line(int Number, string Key, string[] Words);

    private sealed record Surface(Line Start, List<Line> Lines)
    {
        public Line? Find(string key) => Lines.Find(line => line.Key == key);
    }
}
