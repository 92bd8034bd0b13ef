using System.Text;
using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace LensScanner.Cli.Tests.Lenses;

public sealed class CertificateTests : IDisposable
{
    private const string Lab = """
        { // Saved by hand.
          "name": "Test lab <b>", "address": "Ulica Próbna 1", "country": "pl", "email": "lab@example.org",
          "signatory": "Head of the test lab", "traceability": "Gauge certificate T-1", }
        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_complete_certificate_says_what_17025_expects_and_keeps_text_as_text()
    {
        var json = await IssueCompleteAsync();
        var page = File.ReadAllText((string)json["page"]!);
        Assert.Empty(json["warnings"]!.AsArray());
        Assert.All(
            [(string)json["number"]!, "Test lab &lt;b&gt;", "&lt;script&gt;", "2020-03-31", "20.1 degC", "Gauge certificate T-1", "JCGM 106",
                "Head of the test lab", "5.003 &#177; 0.011 cm/m", "Spherometer", "End of certificate"],
            expected => Assert.Contains(expected, page, StringComparison.Ordinal));
        Assert.All(["<script>", "SIMULATED", "not stated"], absent => Assert.DoesNotContain(absent, page, StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_DCC_is_valid_with_everything_stated_and_with_nothing()
    {
        DccSchema.AssertValid((string)(await IssueCompleteAsync())["dcc"]!);
        DccSchema.AssertValid((string)(await IssueAsync("--r1", "inf", "--r2", "inf", "--t", "2", "--n", "1.5"))["dcc"]!);
    }

    [Fact]
    public async Task The_DCC_gives_power_in_SI_and_no_conformity_to_an_undecided_lens()
    {
        var json = await IssueAsync(Checkout.PathOf("examples/lenses/test-lenses.csv"), "--tolerance", "0.1");
        var elements = XDocument.Load((string)json["dcc"]!).Descendants().ToList();
        var plusFive = elements.Where(element => element.Name.LocalName == "measurementResult").ElementAt(7);
        var real = plusFive.Descendants().First(element => element.Name.LocalName == "real");
        Assert.Equal(["5.00", @"\metre\tothe{-1}", "0.61", "2.00", "0.95"], real.Descendants().Where(leaf => !leaf.HasElements).Select(leaf => leaf.Value));
        Assert.Equal("fail", Assert.Single(elements, element => element.Name.LocalName == "conformity").Value);
    }

    [Fact]
    public async Task The_shipped_lab_file_names_nobody_and_the_certificate_says_what_it_lacks()
    {
        var json = await IssueAsync("--apex", "5", "--n", "1.5", "--lab", Checkout.PathOf("config/lab.json"));
        Assert.Null(json["laboratory"]);
        Assert.Contains("Incomplete for ISO/IEC 17025", File.ReadAllText((string)json["page"]!), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_correction_is_a_new_certificate_and_a_changed_one_is_reported()
    {
        var first = await IssueAsync("--apex", "5", "--n", "1.5");
        var number = (string)first["number"]!;
        first["replacedBy"] = (string?)(await IssueAsync("--apex", "5.1", "--n", "1.5", "--replaces", number))["number"];
        Assert.True(JsonNode.DeepEquals(first, await CommandLine.JsonAsync("certificate", "show", number, "--data", _folder.Root)));
        Assert.Contains("replaced by", (await CommandLine.RunAsync("certificate", "list", "--data", _folder.Root)).Out, StringComparison.Ordinal);

        File.Delete((string)first["page"]!);
        File.WriteAllText((string)first["page"]!, "Pass");
        Assert.Contains("has changed", await CommandLine.RefusalAsync("certificate", "show", number, "--data", _folder.Root), StringComparison.Ordinal);
        var list = await CommandLine.RunAsync("certificate", "list", "--data", _folder.Root, "--json");
        Assert.Equal(1, list.Status);
        Assert.Equal([false, true], JsonNode.Parse(list.Out)!["certificates"]!.AsArray().Select(entry => (bool)entry!["intact"]!));
    }

    [Theory]
    [InlineData("--lab", """{ "adress": "x" }""", "did you mean \"address\"?")]
    [InlineData("--lab", """{ "country": "Poland" }""", "two-letter code")]
    [InlineData("--lab", """{ "version": 2, "logo": "x" }""", "only version 1")]
    [InlineData("--lab", "[]", "one section")]
    [InlineData("--tolerances", """{ "name": "x", "lenses": [{ "upTo": 5, "tolerance": 0 }] }""", "must be greater than 0")]
    public async Task A_bad_lab_or_tolerance_file_is_refused_and_nothing_is_issued(string option, string text, string cause)
    {
        var refusal = await CommandLine.RefusalAsync(
            "power", "--apex", "5", "--n", "1.5", "--certificate", "--data", _folder.Root, option, _folder.Write("file.json", text));
        Assert.Contains(cause, refusal, StringComparison.Ordinal);
        Assert.False(Directory.Exists(_folder.PathOf("certificates")));
    }

    private Task<JsonNode> IssueAsync(params string[] arguments) =>
        CommandLine.JsonAsync(["power", .. arguments, "--certificate", "--data", _folder.Root]);

    private Task<JsonNode> IssueCompleteAsync()
    {
        File.WriteAllText(_folder.PathOf("lab.json"), Lab, Encoding.Unicode);
        return IssueAsync(
            Checkout.PathOf("examples/lenses/mixed-set.csv"), "--lab", _folder.PathOf("lab.json"), "--item", "Set 7 \u0007",
            "--customer", "<script>", "--measured", "2020-03-31", "--conditions", "20.1 degC");
    }
}
