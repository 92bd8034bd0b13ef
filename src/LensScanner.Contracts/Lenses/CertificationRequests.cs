using System.ComponentModel;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;

namespace LensScanner.Contracts;

internal sealed record CertificationRequest : PlacedRequest
{
    [Description("The first offset from the lens axis, in mm. Default: from the rig file.")]
    public double? From { get; init; }

    [Description("The last offset, in mm.")]
    public double? To { get; init; }

    [Description("How many points on each face.")]
    public int? Points { get; init; }

    [Description("As vertexShift, with the lens turned round.")]
    public double? BackVertexShift { get; init; }

    [Description("Scan only the front. Measure the back face from its reflection through the glass.")]
    public bool OneScan { get; init; }

    [Description("The lens diameter in mm, which limits the search for its edges.")]
    public double? Diameter { get; init; }

    [Description("The centre thickness in mm, which a rig with a flat seat needs before it scans.")]
    public double? Thickness { get; init; }

    [Description("Its standard uncertainty.")]
    public double? UThickness { get; init; }
}

internal sealed record LensDetails : IRequest
{
    [Description("At the centre, in mm.")]
    public required double Thickness { get; init; }

    [Description("Its standard uncertainty.")]
    public double? UThickness { get; init; }

    [Description("A glass's name, such as N-BK7; or else give the index. With neither, a scan of each side of a bare lens measures it.")]
    public string? Glass { get; init; }

    [Description("The refractive index.")]
    public double? Index { get; init; }

    [Description("The standard uncertainty of the index, whether given as a number or as a glass.")]
    public double? UIndex { get; init; }

    [Description("In nm.")]
    public double? Wavelength { get; init; }

    [Description("The nominal power, in dioptres.")]
    public double? Nominal { get; init; }

    [Description("The ± tolerance on the nominal power. Default: from the service's --tolerances.")]
    public double? Tolerance { get; init; }

    [Description("The item's maker and serial number.")]
    public string? Item { get; init; }

    [Description("The customer's name and address.")]
    public string? Customer { get; init; }

    [Description("Conditions that the sensors do not record.")]
    public string? Conditions { get; init; }

    public LensDescription Describe(string name) => new()
    {
        Name = name,
        Thickness = Given.Of(Thickness, NotNegative(UThickness, "uThickness")),
        Material = new(Index, Glass is null ? null : Metrology.LensPower.Glass.Named(Glass), NotNegative(UIndex, "uIndex"), Wavelength),
        Nominal = Nominal,
        Tolerance = Tolerance,
    };

    public Order ToOrder() => new() { Item = Item, Customer = Customer, Conditions = Conditions };

    private static double? NotNegative(double? u, string key) => u < 0 ? throw new BadInputException($"The request's \"{key}\" cannot be negative.") : u;
}
