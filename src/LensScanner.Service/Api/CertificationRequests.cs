using System.ComponentModel;
using LensScanner.Acquisition.Scanning;
using LensScanner.Devices.Rigs;
using LensScanner.Devices.Rigs.Files;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;

namespace LensScanner.Service.Api;

internal sealed record CertificationRequest : PlacedRequest
{
    [Description("The first offset from the lens's axis, in mm. Default: the rig file's.")]
    public double? From { get; init; }

    [Description("The last offset, in mm.")]
    public double? To { get; init; }

    [Description("How many points on each face.")]
    public int? Points { get; init; }

    [Description("As vertexShift, with the lens turned round.")]
    public double? BackVertexShift { get; init; }

    /// <summary>Both are checked now, so that nothing is refused with the lens half done.</summary>
    public (ScanPlan Front, ScanPlan Back) ToPlans(RigSettings rig)
    {
        var plan = ScanPlan.For(rig, From, To, Points, place: Place) with { UVertexShift = UVertexShift };
        var back = plan with { Lens = $"{Lens} back".TrimStart(), VertexShift = BackVertexShift ?? 0 };
        back.Check(rig);
        return VertexShift != 0 && BackVertexShift is null
            ? throw new BadInputException("With \"vertexShift\", give \"backVertexShift\" too, as the faces seldom sit alike.")
            : (plan with { Lens = $"{Lens} front".TrimStart(), VertexShift = VertexShift }, back);
    }
}

internal sealed record LensDetails
{
    [Description("At the centre, in mm.")]
    public required double Thickness { get; init; }

    [NotNegative]
    [Description("Its standard uncertainty.")]
    public double? UThickness { get; init; }

    [Description("A glass's name, such as N-BK7; or else give the index.")]
    public string? Glass { get; init; }

    [Description("The refractive index.")]
    public double? Index { get; init; }

    [NotNegative]
    [Description("The standard uncertainty of the index, however it is given.")]
    public double? UIndex { get; init; }

    [Description("In nm.")]
    public double? Wavelength { get; init; }

    [Description("The nominal power, in dioptres.")]
    public double? Nominal { get; init; }

    [Description("How far the power may lie from that, either way. Default: from the service's --tolerances.")]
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
        Thickness = Given.Of(Thickness, UThickness),
        Material = new(Index, Glass is null ? null : Metrology.LensPower.Glass.Named(Glass), UIndex, Wavelength),
        Nominal = Nominal,
        Tolerance = Tolerance,
    };

    public Order ToOrder() => new() { Item = Item, Customer = Customer, Conditions = Conditions };
}
