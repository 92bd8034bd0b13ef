using System.Reflection;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace LensScanner.EndToEnd.Tests;

/// <summary>The rules of docs/architecture.md.</summary>
public sealed class ArchitectureTests
{
    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Metrology"] = [],
        ["Devices"] = [],
        ["Simulation"] = ["Devices"],
        ["Contracts"] = ["Metrology"],
        ["Acquisition"] = ["Contracts", "Devices"],
        ["Documents"] = ["Contracts"],
        ["Service"] = ["Acquisition", "Documents"],
        ["Cli"] = ["Service", "Simulation"],
    };

    [Fact]
    public void Each_project_refers_only_to_those_that_it_may()
    {
        var projects = Directory.GetDirectories(Checkout.PathOf("src")).SelectMany(folder => Directory.GetFiles(folder, "*.csproj")).ToList();
        Assert.Equal(MayUse.Keys.Order(), projects.Select(NameOf).Order());
        Assert.All(projects, project => Assert.Empty(XDocument.Load(project).Descendants("ProjectReference")
            .Select(reference => NameOf((string)reference.Attribute("Include")!)).Except(MayUse[NameOf(project)])));

        static string NameOf(string project) => Path.GetFileNameWithoutExtension(project)["LensScanner.".Length..];
    }

    [Fact]
    public void The_mathematics_has_no_files_clock_or_chance()
    {
        var sources = Directory.GetFiles(Checkout.PathOf("src/LensScanner.Metrology"), "*.cs", SearchOption.AllDirectories);
        Assert.DoesNotContain(sources, source => Regex.IsMatch(
            File.ReadAllText(source), @"\b(File|Directory|Console|DateTime|DateTimeOffset|Stopwatch|TimeProvider)\.\w|Random\.Shared|new Random\(\)"));
    }

    [Fact]
    public void Only_the_mathematics_has_public_types() =>
        Assert.DoesNotContain(
            MayUse.Keys.Except(["Metrology"]).SelectMany(name => Assembly.Load(name == "Cli" ? "lensscanner" : $"LensScanner.{name}").GetExportedTypes()),
            type => type.Name != "Program");
}
