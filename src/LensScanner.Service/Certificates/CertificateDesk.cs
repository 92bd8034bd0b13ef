using System.Text.Json.Nodes;
using LensScanner.Acquisition.Certificates;
using LensScanner.Acquisition.Storage;
using LensScanner.Documents.Certificates;
using LensScanner.Documents.Json;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;

namespace LensScanner.Service.Certificates;

/// <summary>Issues, lists and reads the certificates of one data folder, for the command line and the service alike.</summary>
internal sealed class CertificateDesk(string dataFolder, TimeProvider clock)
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
    /// <param name="lens">The rest of what is known: thickness, material, and any name, nominal power and tolerance.</param>
    public Assessment Assess(string frontScan, string backScan, LensDescription lens, ToleranceScheme scheme) =>
        new LensAssessor(scheme).Assess(lens with { Front = Scan(frontScan), Back = Scan(backScan) });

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

        return _store.Add(draft.Issued.Year, draft.IsSimulated, number =>
        {
            var certificate = draft with { Number = number };
            return new(certificate.ToHtml(), certificate.ToXml(), certificate.ToJson(CertificateStore.Version).ToIndentedText());
        });
    }

    /// <exception cref="BadInputException">There is no such certificate, or it no longer matches its checksums.</exception>
    public IssuedCertificate Read(string number) => _store.Read(number);

    /// <summary>Every certificate's number, issued, item, verdict, simulated, replaces, intact and, if it is not intact, problem.</summary>
    public JsonArray List() => _store.Numbers().Select(Summary).ToJsonArray();

    /// <summary>The number of an intact certificate that rests on these scans and no others.</summary>
    public string? IssuedFrom(params string[] scans) => _store.Numbers().LastOrDefault(number =>
    {
        try
        {
            return Read(number).Record["scans"] is JsonArray ids && ids.Select(id => (string?)id).Order().SequenceEqual(scans.Order());
        }
        catch (BadInputException)
        {
            return false;
        }
    });

    private JsonObject Summary(string number)
    {
        try
        {
            var record = Read(number).Record;
            string[] keys = ["number", "issued", "item", "verdict", "simulated", "replaces"];
            return new(keys.Select(key => KeyValuePair.Create(key, record[key]?.DeepClone()))) { ["intact"] = true };
        }
        catch (BadInputException error)
        {
            return new() { ["number"] = number, ["intact"] = false, ["problem"] = error.Message };
        }
    }
}
