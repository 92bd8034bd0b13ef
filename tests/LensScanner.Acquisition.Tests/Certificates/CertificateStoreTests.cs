using LensScanner.Acquisition.Certifying;
using LensScanner.Metrology;

namespace LensScanner.Acquisition.Tests.Certificates;

public sealed class CertificateStoreTests : IDisposable
{
    private readonly ScratchFolder _data = new();

    private CertificateStore Store => new(_data.Root);

    public void Dispose() => _data.Dispose();

    [Fact]
    public void Each_year_and_the_simulator_have_a_series_of_their_own() => Assert.Equal(
        ["2030-0001", "2030-0002", "SIM-2030-0001", "2031-0001"],
        new[] { (2030, false), (2030, false), (2030, true), (2031, false) }.Select(next => Store.Add(next.Item1, next.Item2, Files).Number));

    [Fact]
    public void A_number_taken_meanwhile_is_left_to_whoever_took_it()
    {
        var mine = Store.Add(2030, false, number =>
        {
            if (number == "2030-0001")
            {
                Store.Add(2030, false, _ => Files("theirs"));
            }

            return Files(number);
        });
        Assert.Equal(("2030-0002", "2030-0002"), (mine.Number, mine.Files.Html));
        Assert.Equal("theirs", Store.Read("2030-0001").Files.Html);
        Assert.Equal(4, Directory.GetFileSystemEntries(_data.PathOf("certificates")).Length);
    }

    [Theory]
    [InlineData("certificate.html")]
    [InlineData("certificate.xml")]
    [InlineData("certificate.json")]
    public void A_changed_file_is_found_out(string name)
    {
        var path = Path.Combine(Store.Add(2030, false, Files).Folder, name);
        var text = File.ReadAllText(path);
        File.Delete(path);
        File.WriteAllText(path, text + " ");
        Assert.Contains($"{name} has changed", Refusal("2030-0001"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_deleted_certificate_is_missed_and_its_number_is_not_used_again()
    {
        Directory.Delete(Store.Add(2030, false, Files).Folder, recursive: true);
        Assert.Contains("is missing", Refusal("2030-0001"), StringComparison.Ordinal);
        Assert.Equal("2030-0002", Store.Add(2030, false, Files).Number);
    }

    [Fact]
    public void A_newer_version_is_refused()
    {
        Assert.Throws<BadInputException>(() => Store.Add(2030, false, number => Files(number) with { Json = """{"version": 2}""" }));
        Assert.Contains("version 2", Refusal("2030-0001"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_path_is_not_a_number()
    {
        Store.Add(2030, false, Files);
        Assert.StartsWith("There is no certificate", Refusal("./2030-0001"), StringComparison.Ordinal);
    }

    private static CertificateFiles Files(string page) => new(page, "<dcc/>", """{"version": 1}""");

    private string Refusal(string number) => Assert.Throws<BadInputException>(() => Store.Read(number)).Message;
}
