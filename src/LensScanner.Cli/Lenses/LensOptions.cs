using System.CommandLine;
using System.Globalization;
using LensScanner.Acquisition.Certifying;
using LensScanner.Cli.Shell;
using LensScanner.Documents.Certificates;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;

namespace LensScanner.Cli.Lenses;

/// <summary>The options that describe a lens, its tolerances and its certificate.</summary>
internal static class LensOptions
{
    private static readonly Dictionary<LensField, Option<string>> Fields = LensField.All.ToDictionary(
        field => field, field => CommonOptions.Text(field.OptionName, field.Kind == FieldKind.Text ? "TEXT" : "X", field.Help));

    public static readonly Option<string> Lab = CommonOptions.Text("--lab", "FILE", $"The lab's details. Default: {LabFiles.DefaultLabFile}");
    public static readonly Option<string> Item = CommonOptions.Text("--item", "TEXT", "For the certificate: the item's maker and serial number.");
    public static readonly Option<string> Customer = CommonOptions.Text("--customer", "TEXT", "For the certificate: name and address.");
    public static readonly Option<string> Conditions = CommonOptions.Text("--conditions", "TEXT", "For the certificate: temperature and so on.");
    public static readonly Option<string> Reason = CommonOptions.Text("--reason", "TEXT", "For a correction: why it is made. The customer reads it.");
    private static readonly Option<string> Measured = CommonOptions.Text("--measured", "YYYY-MM-DD", "For the certificate: the day of measurement.");
    private static readonly Option<string> Replaces = CommonOptions.Text("--replaces", "NUMBER", "The certificate that this one corrects, or 'last'.");

    public static Option<string> Tolerances { get; } = CommonOptions.Text("--tolerances", "FILE", "Tolerances by nominal power.");

    public static Option<double?> GuardBand { get; } = CommonOptions.Number("--guard-band", "The guard band, as a multiple of U. Default: 1.");

    public static IReadOnlyList<Option<string>> ForCertificate { get; } = [Lab, Item, Customer, Conditions, Measured, Replaces, Reason];

    public static Command With(this Command command, IEnumerable<Option> options)
    {
        options.ToList().ForEach(command.Add);
        return command;
    }

    /// <param name="names">The fields wanted, or none for all of them.</param>
    public static IEnumerable<Option> For(params string[] names) =>
        LensField.All.Where(field => names.Length == 0 || names.Contains(field.Name)).Select(field => Fields[field]);

    public static LensEntry Entry(CommandContext context)
    {
        var entry = new LensEntry(Place: null);
        foreach (var (field, option) in Fields)
        {
            if (context.Get(option) is { } text)
            {
                Enter(entry, field, text, field.OptionName);
            }
        }

        return entry;
    }

    /// <param name="source">What a complaint calls the text.</param>
    public static void Enter(LensEntry entry, LensField field, string text, string source)
    {
        if (field.Kind == FieldKind.Text)
        {
            entry.Texts[field.Name] = text.Trim();
            return;
        }

        var numbers = field.Kind == FieldKind.Wavelength && LensEntry.SpectralLine(text) is { } line ? [line] : LensEntry.ParseList(text);
        entry.Numbers[field.Name] = numbers is not null && (field.Kind == FieldKind.Radius || numbers.All(double.IsFinite))
            ? numbers
            : throw new BadInputException($"{source} is '{text}', but must be a number with a decimal point, such as 0.5.");
    }

    public static CertificateDesk Desk(CommandContext context) => new(context.DataFolder, context.Terminal.Clock, CertificateDocuments.Render);

    public static ToleranceScheme Scheme(CommandContext context)
    {
        var scheme = context.Get(Tolerances) is { } path ? LabFiles.ReadTolerances(path) : new(new DecisionRule());
        return context.Get(GuardBand) is { } width ? scheme with { Rule = new(width) } : scheme;
    }

    public static Laboratory Laboratory(CommandContext context) => LabFiles.ReadLaboratory(context.Get(Lab));

    public static Order Order(CommandContext context) => new()
    {
        Item = context.Get(Item),
        Customer = context.Get(Customer),
        Conditions = context.Get(Conditions),
        Replaces = context.Get(Replaces),
        Reason = context.Get(Reason),
        Measured = context.Get(Measured) is not { } text ? null
            : DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var day) ? day
            : throw new BadInputException($"--measured is '{text}', but must be a date such as 2026-03-31."),
    };
}
