using System.Net;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace LensScanner.Cli.Tests.Lenses;

public sealed class CorrectionTests : IDisposable
{
    /// <summary>A bare lens with R = 50 and −100 mm, which is 6 mm thick and has n = 1.5.</summary>
    private const string Rig = """
        { "screen": { "distance": 100, "u": 0.02 }, "beam": { "wavelength": 650 }, "scan": { "settle": 0, "from": -8, "to": 8, "points": 12 },
          "stage": { "driver": "grbl", "port": "simulated", "axis": "X", "min": -15, "max": 15, "u": 0.001 },
          "carriage": { "driver": "grbl", "port": "simulated", "axis": "Y", "min": -90, "max": 90, "u": 0.001 },
          "detector": { "driver": "conex-psd", "port": "simulated", "u": 0.01 },
          "simulation": { "seed": 1, "speedUp": 1000,
            "lens": { "radius": 50, "aperture": 26, "thickness": 6, "index": 1.5, "finish": "bare", "back": { "radius": -100 } } } }
        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_correction_keeps_the_results_states_each_change_and_its_reason_and_leaves_the_original_as_it_was()
    {
        var first = await PrismAsync("--customer", "Acme", "--conditions", "20 degC");
        var stored = Directory.GetFiles(Path.GetDirectoryName((string)first["page"]!)!).ToDictionary(path => path, File.ReadAllText);

        var second = await JsonAsync("certificate", "correct", "last", "--customer", "Acme <Ltd> $1", "--item", "P-7", "--reason", "The name was cut short");

        Assert.True(JsonNode.DeepEquals(first["lenses"], second["lenses"]));
        Assert.Equal(["Customer: Acme > Acme <Ltd> $1", "Item: Prism > P-7"], Changes(second));
        var page = File.ReadAllText((string)second["page"]!);
        Assert.All(
            [$"<h1>Calibration certificate {second["number"]}</h1>", $"\"Certificate {second["number"]}\"", $"replaces certificate {first["number"]}", "The name was cut short",
                "<dt>Customer</dt><dd>Acme &lt;Ltd&gt; $1</dd>", "20 degC", "Not stated: the laboratory&#39;s name, its address, the signatory, the date of"],
            expected => Assert.Contains(expected, page, StringComparison.Ordinal));
        Assert.Equal((string)first["number"]!, Value(second, "replacedUniqueIdentifier"));
        Assert.Equal((string)second["number"]!, Value(second, "uniqueIdentifier"));
        Assert.Equal((string)second["number"]!, (string?)(await JsonAsync("certificate", "show", (string)first["number"]!))["replacedBy"]);
        Assert.Contains("REPLACED", (await CommandLine.RunAsync("certificate", "show", (string)first["number"]!, "--data", _folder.Root)).Out, StringComparison.Ordinal);
        Assert.All(stored, file => Assert.Equal(file.Value, File.ReadAllText(file.Key)));

        var third = await JsonAsync("certificate", "correct", "last", "--conditions", "21 degC", "--reason", "Misread");
        Assert.Equal(["Ambient conditions: 20 degC > 21 degC"], Changes(third));
        Assert.All(["page", "dcc"], file => Assert.DoesNotContain("cut short", File.ReadAllText((string)third[file]!), StringComparison.Ordinal));
        DccSchema.AssertValid((string)third["dcc"]!);
    }

    [Fact]
    public async Task Replacing_by_new_values_starts_from_the_original_and_states_what_changed()
    {
        await PrismAsync("--customer", "Acme");
        var second = await JsonAsync("power", "--apex", "6", "--u-apex", "0.01", "--n", "1.5", "--u-n", "0", "--certificate", "--replaces", "last", "--reason", "Wrong prism");

        // 100·tan(asin(1.5·sin A) − A) is 4.387 for 5° and 5.277 for 6°.
        Assert.Matches(@"^Power: 4\.38\d+ ± .* > 5\.27\d+ ± ", Assert.Single(Changes(second)));
        Assert.Equal("Acme", (string?)second["customer"]);
        DccSchema.AssertValid((string)second["dcc"]!);
    }

    [Fact]
    public async Task Of_several_corrections_at_once_only_one_is_issued()
    {
        var number = (string)(await PrismAsync())["number"]!;
        var runs = await Task.WhenAll(Enumerable.Range(0, 6).Select(attempt => Task.Factory.StartNew(
            () => CommandLine.RunAsync("certificate", "correct", number, "--customer", $"No. {attempt}", "--reason", "A race", "--data", _folder.Root),
            TaskCreationOptions.LongRunning).Unwrap()));

        Assert.Single(runs, run => run.Status == 0);
        Assert.Equal(5, runs.Count(run => run.Error.Contains("already been replaced", StringComparison.Ordinal)));
        Assert.Contains("already been replaced", await RefusalAsync("power", "--apex", "5", "--n", "1.5", "--certificate", "--replaces", number), StringComparison.Ordinal);
        Assert.Equal(2, (await JsonAsync("certificate", "list"))["certificates"]!.AsArray().Count);
    }

    [Theory]
    [InlineData("the reason for the correction", "--customer", "Other")]
    [InlineData("needs its reason", "--customer", "Other", "--reason", " ")]
    [InlineData("Nothing would differ", "--customer", "Acme", "--reason", "None")]
    [InlineData("not for a single stored scan", "--tolerance", "1", "--reason", "Wider")]
    public async Task A_correction_that_cannot_be_made_is_refused(string cause, params string[] options)
    {
        await PrismAsync("--customer", "Acme");
        Assert.Contains(cause, await RefusalAsync(["certificate", "correct", "last", .. options]), StringComparison.Ordinal);
        Assert.Null((string?)(await JsonAsync("certificate", "show", "last"))["replaces"]);
    }

    [Fact]
    public async Task A_certificate_of_the_first_release_can_be_corrected()
    {
        var released = Checkout.PathOf("tests/LensScanner.EndToEnd.Tests/Released/0.1.0/data");
        foreach (var file in Directory.EnumerateFiles(Path.Combine(released, "certificates"), "*", SearchOption.AllDirectories))
        {
            var copy = _folder.PathOf(Path.GetRelativePath(released, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }

        var original = await JsonAsync("certificate", "show", "SIM-2026-0001");
        var corrected = await JsonAsync("certificate", "correct", "SIM-2026-0001", "--customer", "A new owner", "--reason", "Sold");

        Assert.EndsWith("> A new owner", Assert.Single(Changes(corrected)), StringComparison.Ordinal);
        Assert.True(JsonNode.DeepEquals(original["lenses"] ?? original["surfaces"], corrected["lenses"] ?? corrected["surfaces"]));
        Assert.Contains("<dt>Customer</dt><dd>A new owner</dd>", File.ReadAllText((string)corrected["page"]!), StringComparison.Ordinal);
        DccSchema.AssertValid((string)corrected["dcc"]!);
    }

    [Fact]
    public async Task Advice_for_the_operator_stays_in_the_record_and_off_the_page_and_the_XML()
    {
        var issued = await JsonAsync("power", "--r1", "50", "--u-r1", "6", "--r2", "inf", "--t", "3", "--n", "1.5", "--nominal", "10.2", "--tolerance", "1", "--certificate");

        foreach (var advice in new[] { "check it by Monte Carlo", "scan it or give its sag", "Lower u(r1)" })
        {
            Assert.Contains(advice, issued.ToJsonString(), StringComparison.Ordinal);
            Assert.All(["page", "dcc"], file => Assert.DoesNotContain(advice, File.ReadAllText((string)issued[file]!), StringComparison.Ordinal));
        }

        Assert.All(["page", "dcc"], file => Assert.Contains("A radius is so uncertain", File.ReadAllText((string)issued[file]!), StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_stored_scan_is_certified_as_a_whole_lens_with_its_own_verdict_and_corrected_over_HTTP()
    {
        var rig = _folder.Write("rig.json", Rig);
        var scan = await JsonAsync("scan", "--rig", rig, "--t", "6", "--u-t", "0.01", "--n", "1.5", "--u-n", "0.0001", "--nominal", "50", "--tolerance", "0.3", "--guard-band", "2");
        await using var service = await ServeInProcess.StartAsync("--rig", rig, "--data", _folder.Root);

        var first = await PostAsync($"/api/scans/{scan["id"]}/certificate", """{ "customer": "Acme" }""", HttpStatusCode.Created);
        var lens = first["lenses"]![0]!;
        Assert.Equal(["pass", "pass"], [(string)scan["verdict"]!, (string)first["verdict"]!]);
        Assert.Equal(2, (double)first["decisionRule"]!["guardBand"]!);
        Assert.All(["radius", "backRadius", "power"], key => Assert.True(JsonNode.DeepEquals(scan[key], lens[key]), key));

        // 1000·(0.75/(75 − 3) + 0.5/100), by hand.
        Assert.Equal(15.4167, (double)lens["power"]!["value"]!, (double)lens["power"]!["U"]!);
        await PostAsync($"/api/scans/{scan["id"]}/certificate", "{}", HttpStatusCode.Conflict);
        await PostAsync("/api/scans/none/certificate", "{}", HttpStatusCode.NotFound);
        await PostAsync("/api/certificates/last/corrections", """{ "customer": "B" }""", HttpStatusCode.BadRequest);

        var second = await PostAsync("/api/certificates/last/corrections", """{ "nominal": 51, "reason": "Another drawing" }""", HttpStatusCode.Created);
        Assert.Equal(["Radius, tolerance: 49.7 to 50.3 > 50.7 to 51.3", "Radius, verdict: pass > fail"], Changes(second));
        await PostAsync($"/api/certificates/{first["number"]}/corrections", """{ "customer": "B", "reason": "Again" }""", HttpStatusCode.Conflict);
        Assert.Contains($"certificate {second["number"]} has taken its place", await GetAsync($"/api/certificates/{first["number"]}/page"), StringComparison.Ordinal);
        Assert.DoesNotContain("REPLACED", await GetAsync("/api/certificates/last/page"), StringComparison.Ordinal);
        Assert.Equal([(string?)second["number"], null], JsonNode.Parse(await GetAsync("/api/certificates"))!["certificates"]!.AsArray().Select(row => (string?)row!["replacedBy"]));

        var byCommand = await JsonAsync("certificate", "scan", "last");
        Assert.True(JsonNode.DeepEquals(first["lenses"], byCommand["lenses"]));
        DccSchema.AssertValid((string)byCommand["dcc"]!);

        Task<string> GetAsync(string path) => service.Client.GetStringAsync(path);

        async Task<JsonNode> PostAsync(string path, string body, HttpStatusCode expected)
        {
            using var response = await service.Client.PostAsync(path, new StringContent(body));
            var text = await response.Content.ReadAsStringAsync();
            Assert.True(response.StatusCode == expected, text);
            return JsonNode.Parse(text)!;
        }
    }

    private static List<string> Changes(JsonNode certificate) =>
        [.. certificate["changes"]!.AsArray().Select(change => $"{change!["name"]}: {change["was"]} > {change["now"]}")];

    private static string Value(JsonNode certificate, string element) =>
        XDocument.Load((string)certificate["dcc"]!).Descendants().Single(one => one.Name.LocalName == element).Value;

    private Task<JsonNode> PrismAsync(params string[] options) => JsonAsync(["power", "--apex", "5", "--u-apex", "0.01", "--n", "1.5", "--u-n", "0", "--certificate", .. options]);

    private Task<JsonNode> JsonAsync(params string[] arguments) => CommandLine.JsonAsync([.. arguments, "--data", _folder.Root]);

    private Task<string> RefusalAsync(params string[] arguments) => CommandLine.RefusalAsync([.. arguments, "--data", _folder.Root]);
}
