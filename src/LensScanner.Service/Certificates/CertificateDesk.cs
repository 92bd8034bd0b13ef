using System.Text.Json.Nodes;
using LensScanner.Acquisition.Certificates;
using LensScanner.Documents.Certificates;
using LensScanner.Documents.Json;
using LensScanner.Metrology;
using LensScanner.Metrology.LensPower;

namespace LensScanner.Service.Certificates;

/// <summary>Issues, lists and reads the certificates of one data folder, for the command line and the service alike.</summary>
internal sealed class CertificateDesk(string dataFolder, TimeProvider clock)
{
    private readonly CertificateStore _store = new(dataFolder);

    public IssuedCertificate Issue(IReadOnlyList<Assessment> items, ToleranceScheme scheme, Laboratory lab, Order order)
    {
        if (order.Replaces is { } replaced && !_store.Numbers().Contains(replaced))
        {
            throw new BadInputException($"There is no certificate '{replaced}' to replace.");
        }

        var draft = new Certificate("", clock.GetLocalNow(), lab, order, scheme, items, []);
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
