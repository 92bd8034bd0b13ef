using LensScanner.Acquisition.Storage;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;

namespace LensScanner.Acquisition.Certifying;

/// <summary>Issues, lists and reads the certificates of one data folder, for the command line and the service alike.</summary>
/// <param name="render">Draws a certificate's files.</param>
internal sealed class CertificateDesk(string dataFolder, TimeProvider clock, Func<Certificate, CertificateFiles> render)
{
    private readonly CertificateStore _store = new(dataFolder);

    /// <summary>A completed run, as a face of a lens.</summary>
    public StoredScan Scan(string id)
    {
        using var runs = RunStore.OpenIfThere(dataFolder)
            ?? throw new BadInputException($"There is no run '{id}', as {dataFolder} holds no runs; name the folder with --data.");
        return StoredScan.Load(runs, id, clock.LocalTimeZone);
    }

    /// <summary>A lens from a scan of each face, each made with that face toward the beam. Nothing is stored.</summary>
    /// <param name="backScan">Null to take the back from its reflection in the front's scan.</param>
    /// <param name="lens">The rest of what is known: thickness, material, and any name, nominal power and tolerance.</param>
    public Assessment Assess(string frontScan, string? backScan, LensDescription lens, ToleranceScheme scheme) =>
        new LensAssessor(scheme).Assess(lens with { Front = Scan(frontScan), Back = backScan is null ? null : Scan(backScan) });

    /// <summary>Refuses an order that <see cref="Issue"/> would refuse, for a caller that has yet to measure.</summary>
    public void Check(Order order)
    {
        if (order.Replaces is { } replaced && !_store.Numbers().Contains(replaced))
        {
            throw new BadInputException($"There is no certificate '{replaced}' to replace.");
        }

        if (order.Measured > DateOnly.FromDateTime(clock.GetLocalNow().Date))
        {
            throw new BadInputException("The date of measurement lies in the future.");
        }
    }

    public IssuedCertificate Issue(IReadOnlyList<Assessment> items, ToleranceScheme scheme, Laboratory lab, Order order)
    {
        Check(order);
        var scans = items.SelectMany(item => item.Scans).Cast<StoredScan>().Select(scan => scan.Record).DistinctBy(scan => scan.Id);
        var draft = new Certificate("", clock.GetLocalNow(), lab, order, scheme, items, [.. scans]);
        if (draft.IsSimulated && order.Replaces?.StartsWith(CertificateStore.SimulatedPrefix, StringComparison.Ordinal) == false)
        {
            throw new BadInputException($"A simulated certificate cannot replace {order.Replaces}, which is a real one.");
        }

        return _store.Add(draft.Issued.Year, draft.IsSimulated, number => render(draft with { Number = number }));
    }

    /// <exception cref="BadInputException">There is no such certificate, or it no longer matches its checksums.</exception>
    public IssuedCertificate Read(string number) => _store.Read(number);

    public bool Has(string number) => _store.Numbers().Contains(number, StringComparer.OrdinalIgnoreCase);

    /// <summary>Checks each against its checksums.</summary>
    public CertificateList List() => new([.. _store.Numbers().Select(Summary)]);

    /// <summary>The number of an intact certificate that rests on these scans and no others.</summary>
    public string? IssuedFrom(params string[] scans) => _store.Numbers().LastOrDefault(number =>
    {
        try
        {
            return Read(number).Record.Scans.Order().SequenceEqual(scans.Order());
        }
        catch (BadInputException)
        {
            return false;
        }
    });

    private CertificateSummary Summary(string number)
    {
        try
        {
            return CertificateSummary.Of(Read(number).Record);
        }
        catch (BadInputException error)
        {
            return new(number, Intact: false) { Problem = error.Message };
        }
    }
}
