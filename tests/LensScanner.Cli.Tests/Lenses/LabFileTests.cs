using LensScanner.Cli.Lenses;

namespace LensScanner.Cli.Tests.Lenses;

public sealed class LabFileTests : IDisposable
{
    private readonly ScratchFolder _data = new();

    public void Dispose() => _data.Dispose();

    [Fact]
    public void A_lab_file_in_a_code_page_is_refused_and_one_in_UTF_16_is_read()
    {
        const string Lab = """{ "name": "Prüflabor" }""";
        File.WriteAllText(_data.PathOf("old.json"), Lab, System.Text.Encoding.Latin1);
        File.WriteAllText(_data.PathOf("wide.json"), Lab, System.Text.Encoding.Unicode);

        Assert.Contains("save it as UTF-8", Assert.Throws<Metrology.BadInputException>(() => LabFiles.ReadLaboratory(_data.PathOf("old.json"))).Message);
        Assert.Equal("Prüflabor", LabFiles.ReadLaboratory(_data.PathOf("wide.json")).Name);
    }
}
